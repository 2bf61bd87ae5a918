package dev.dunlin.internal.search.match;

import dev.dunlin.internal.search.match.TypedFormula.Fit;
import dev.dunlin.internal.search.match.TypedFormula.Link;
import dev.dunlin.internal.search.match.TypedFormula.Need;
import dev.dunlin.internal.search.match.TypedFormula.Source;
import dev.dunlin.internal.search.match.TypedFormula.Word;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The most that each piece of a {@link TypedFormula} can give a document that has only the parts which are still alive. */
final class TypedBounds {
    /** Covers the rounding of counts and scores to floats. */
    private static final double SLACK = 1e-5;

    final TypedFormula formula;

    /** Null where the segment lacks a part, or the documents in question do. */
    final @Nullable Matcher[] parts;

    final double[] fits;
    final double[] words;
    final double[] pairs;
    double bestFit;
    double allWords;
    double total;

    /** Whether any such document can be a match. */
    boolean canMatch;

    TypedBounds(TypedFormula formula, @Nullable Matcher[] parts) {
        this.formula = formula;
        this.parts = parts;
        fits = new double[formula.fits().size()];
        words = new double[formula.words().size()];
        pairs = new double[formula.pairs().size()];
        update();
    }

    /** Call it after taking a part away. */
    void update() {
        bestFit = 0;
        for (int i = 0; i < fits.length; i++) {
            fits[i] = bound(formula.fits().get(i));
            bestFit = Math.max(bestFit, fits[i]);
        }
        total = bestFit;
        allWords = formula.allWords();
        boolean hasRequired = true;
        canMatch = false;
        for (int i = 0; i < words.length; i++) {
            Word word = formula.words().get(i);
            words[i] = bound(word);
            total += words[i];
            canMatch |= words[i] > 0 && word.need() != Need.NONE;
            hasRequired &= words[i] > 0 || word.need() != Need.REQUIRED;
            allWords = has(word, true) || word.need() == Need.NONE ? allWords : 0;
        }
        canMatch &= hasRequired;
        total += allWords;
        for (int i = 0; i < pairs.length; i++) {
            pairs[i] = 0;
            for (Link link : formula.pairs().get(i).links()) {
                pairs[i] = Math.max(pairs[i], isAlive(link) ? link.weight() : 0);
            }
            total += pairs[i];
        }
    }

    /** Returns whether the documents in question can earn no points, so that all are ranked by their fractions. */
    boolean isUntiered() {
        return formula.allWords() > 0 && allWords == 0;
    }

    boolean isAlive(Link link) {
        return parts[link.part()] != null && parts[link.first()] != null && parts[link.second()] != null;
    }

    private double bound(Fit fit) {
        double qualities = 0;
        for (List<Source> sources : fit.words()) {
            double best = 0;
            for (Source source : sources) {
                best = Math.max(best, parts[source.part()] == null ? 0 : source.quality());
            }
            if (best == 0) {
                return 0;
            }
            qualities += best;
        }
        return fit.score(qualities, fit.length());
    }

    /** It is above 0 if any source is alive. */
    private double bound(Word word) {
        if (!has(word, false)) {
            return 0;
        }
        double score = word.score(Math.max(summedCount(word), fixedCount(word)));
        return Math.max(Float.MIN_NORMAL, score + (has(word, true) ? word.points() : 0));
    }

    private boolean has(Word word, boolean trusted) {
        for (Source source : word.sources()) {
            if (parts[source.part()] != null && (source.trusted() || !trusted)) {
                return true;
            }
        }
        return false;
    }

    private double summedCount(Word word) {
        double sum = 0;
        for (Source source : word.sources()) {
            Matcher part = parts[source.part()];
            sum += part != null && source.count() == 0 ? part.maxScore * (1 + SLACK) : 0;
        }
        return sum;
    }

    private double fixedCount(Word word) {
        double highest = 0;
        for (Source source : word.sources()) {
            highest = Math.max(highest, parts[source.part()] == null ? 0 : source.count());
        }
        return highest;
    }

    /** Returns a normalized count that a document needs from one source of a word, or it stays under the floor. */
    double countNeeded(Word word, Source source, double floor) {
        double summed = summedCount(word);
        double fixed = fixedCount(word);
        double saturation = (word.score(Math.max(summed, fixed)) - (total - floor)) / word.weight() - SLACK;
        if (source.count() > 0 || !(saturation > 0)) {
            return 0;
        }
        double needed = Math.min(saturation, 0.999) / (1 - Math.min(saturation, 0.999));
        return needed <= fixed
                ? 0
                : Math.max(0, needed - (summed - Objects.requireNonNull(parts[source.part()]).maxScore));
    }
}
