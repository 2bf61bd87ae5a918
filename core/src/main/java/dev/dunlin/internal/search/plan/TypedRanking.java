package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.match.TypedFormula;
import dev.dunlin.internal.search.match.TypedFormula.Fit;
import dev.dunlin.internal.search.match.TypedFormula.Link;
import dev.dunlin.internal.search.match.TypedFormula.Need;
import dev.dunlin.internal.search.match.TypedFormula.Pair;
import dev.dunlin.internal.search.match.TypedFormula.Source;
import dev.dunlin.internal.search.plan.TypedSources.Entry;
import dev.dunlin.internal.search.query.TypedText;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides how typed words score. The whole part of a score is a tier: the words that the document has, and then its stop
 * words. A doubtful typo does not count there. The fraction ranks within a tier: how well the words fit one
 * short field, their BM25F, and how near they stand.
 */
final class TypedRanking {
    /** What the best fit is worth, beside the highest BM25F of all the words. */
    private static final float FIT = 4;

    /** The same for words that stand as they were typed: in a short field, and in prose or for a description. */
    private static final float NEAR_IN_NAME = 1.5f;

    private static final float NEAR_IN_PROSE = 0.15f;

    /** Keeps the fraction under 1. */
    private static final float UNIT = 0.99f / (1 + FIT + NEAR_IN_NAME);

    private static final int SLOP = 12;

    /** Where there is prose, more words than these are a description, in which one rare word may tell more than two others. */
    private static final int TIERED_WORDS = 3;

    /** So many terms of a word are tried beside its neighbour. */
    private static final int LINKED = 3;

    /** A phrase takes much memory, so of very many fields only the most important have their words' nearness counted. */
    private static final int LINKED_FIELDS = 32;

    /** The same for a long text: its pairs times those fields. */
    private static final int LINKED_PAIRS = 160;

    private final Planning planning;
    private final TextPlanner text;
    private final List<TypedField> fields;
    private final TypedText typed;
    private final List<Plan> parts;

    /** In the order of the text. A word that is repeated is the same object each time. */
    private final List<TypedSources> inText;

    /** Each word once, the rarest first. */
    private final List<TypedSources> words;

    private final List<Fit> fits = new ArrayList<>();
    private final List<@Nullable FieldStatistics> fitFields = new ArrayList<>();
    private final double totalWeight;

    TypedRanking(
            Planning planning,
            TextPlanner text,
            List<TypedField> fields,
            TypedText typed,
            List<TypedSources> inText,
            List<Plan> parts) {
        this.planning = planning;
        this.text = text;
        this.fields = fields;
        this.typed = typed;
        this.inText = inText;
        this.parts = parts;
        words = inText.stream()
                .distinct()
                .sorted(Comparator.comparingLong(each -> each.word.frequency()))
                .toList();
        totalWeight = inText.stream().mapToDouble(TypedRanking::weightOf).sum();
    }

    /** A word that no text has weighs little, or it would flatten the differences between the others. */
    private static double weightOf(TypedSources sources) {
        return sources.word.frequency() == 0 ? 1 : sources.word.inverseFrequency();
    }

    /** Lets each of some plans stand for all the words, as a field that holds just them. */
    void addWholeValues(List<Plan> values, float importance) {
        if (!values.isEmpty()) {
            List<List<Source>> sources = words.stream()
                    .map(word -> values.stream()
                            .map(value -> word.addValue(value, true))
                            .toList())
                    .toList();
            fits.add(new Fit(sources, 0, UNIT * FIT * importance));
            fitFields.add(null);
        }
    }

    /** Returns the plan, given whether a match needs all the words. */
    Plan plan(boolean allWords) {
        List<TypedSources> major =
                words.stream().filter(each -> !each.word.word.minor()).toList();
        List<TypedSources> minor = words.stream()
                .filter(each -> each.word.word.minor() && isKeptEverywhere(each))
                .toList();
        boolean tiered = major.size() <= TIERED_WORDS || fields.stream().allMatch(TypedField::isShort);
        List<TypedFormula.Word> scored = new ArrayList<>();
        for (TypedSources each : words) {
            boolean isMajor = !each.word.word.minor();
            boolean counts = isMajor || minor.contains(each);
            scored.add(new TypedFormula.Word(
                    each.sources(),
                    allWords && counts ? Need.REQUIRED : isMajor || major.isEmpty() ? Need.SUFFICIENT : Need.NONE,
                    !tiered ? 0 : isMajor ? minor.size() + 1 : counts ? 1 : 0,
                    (float) (UNIT * Collections.frequency(inText, each) * weightOf(each) / totalWeight),
                    each.word.frequency()));
        }
        fields.stream().filter(TypedField::isShort).forEach(this::addFit);
        TypedFormula formula =
                new TypedFormula(scored, fits, planning.scoring ? pairs(tiered) : List.of(), tiered ? 0 : 1);
        return new TypedPlan(
                formula,
                parts,
                fitFields,
                words.stream().map(each -> Printable.quote(each.word.spelling)).toList());
    }

    /** A document cannot be asked for a stop word that one of its fields would have dropped. */
    private boolean isKeptEverywhere(TypedSources sources) {
        return fields.stream().allMatch(field -> isKeptIn(sources, field));
    }

    private static boolean isKeptIn(TypedSources sources, TypedField field) {
        return sources.word.word.terms().containsKey(field.analyzer());
    }

    /** A word that no field has does not spoil the fit. */
    private void addFit(TypedField field) {
        List<List<Source>> sources = new ArrayList<>();
        int length = 0;
        for (TypedSources each : words) {
            List<Source> inField =
                    each.trustedIn(field).stream().map(Entry::source).toList();
            if (!inField.isEmpty() && (isKeptIn(each, field) || each.word.word.unfinished())) {
                sources.add(inField);
                length += Collections.frequency(inText, each);
            } else if (isKeptIn(each, field) && each.word.frequency() > 0) {
                return;
            }
        }
        if (length > 0) {
            fits.add(new Fit(sources, length, UNIT * FIT * field.importance()));
            fitFields.add(planning.snapshot.fields().get(field.number()));
        }
    }

    /** Stop words are near everything, so pairs pass over them where there are other words. */
    private List<Pair> pairs(boolean tiered) {
        boolean withMinor =
                inText.stream().filter(each -> !each.word.word.minor()).count() < 2;
        int[] places = IntStream.range(0, Math.min(inText.size(), TypedPlanner.CAREFUL_WORDS))
                .filter(place -> withMinor || !inText.get(place).word.word.minor())
                .toArray();
        double[] weights = new double[Math.max(0, places.length - 1)];
        Arrays.setAll(weights, i -> weightOf(inText.get(places[i])) + weightOf(inText.get(places[i + 1])));
        double unit =
                UNIT / Arrays.stream(weights).sum() * Math.min(1, TypedPlanner.CAREFUL_WORDS / (double) inText.size());
        List<TypedField> main = fields.stream()
                .sorted(TypedField.BY_IMPORTANCE)
                .limit(Math.min(LINKED_FIELDS, LINKED_PAIRS / Math.max(1, weights.length)))
                .toList();
        List<Pair> pairs = new ArrayList<>();
        for (int i = 0; i < weights.length; i++) {
            List<Link> links = new ArrayList<>();
            for (TypedField field : main) {
                float worth = tiered && field.isShort() ? NEAR_IN_NAME * field.importance() : NEAR_IN_PROSE;
                addLinks(field, places[i], places[i + 1], unit * weights[i] * worth, links);
            }
            links.sort(Comparator.comparingDouble(link -> -link.weight()));
            pairs.add(new Pair(words.indexOf(inText.get(places[i])), words.indexOf(inText.get(places[i + 1])), links));
        }
        return pairs;
    }

    /** Links each word's likeliest term to the other's likely ones. */
    private void addLinks(TypedField field, int first, int second, double weight, List<Link> links) {
        Token from = typed.words().get(first).terms().get(field.analyzer());
        Token to = typed.words().get(second).terms().get(field.analyzer());
        if (from == null
                || to == null
                || from.position() >= to.position()
                || !planning.snapshot.schema().hasPositions(field.name())) {
            return;
        }
        List<Entry> firsts = linked(first, field);
        List<Entry> seconds = linked(second, field);
        for (int i = 0; i < firsts.size(); i++) {
            for (int j = 0; j < seconds.size() && (i == 0 || j == 0); j++) {
                Source one = firsts.get(i).source();
                Source other = seconds.get(j).source();
                Phrase phrase = new Phrase(
                        List.of(termOf(firsts.get(i)), termOf(seconds.get(j))),
                        List.of(0, to.position() - from.position()));
                Plan near = text.planUnscored(field.number(), phrase, SLOP);
                if (near != null) {
                    links.add(new Link(parts.size(), one.part(), other.part(), (float)
                            (weight * one.quality() * other.quality())));
                    parts.add(near);
                }
            }
        }
    }

    private List<Entry> linked(int place, TypedField field) {
        return inText.get(place).trustedIn(field).stream()
                .filter(entry -> entry.term() != null && entry.term().kind != WordForm.Kind.JOINED)
                .limit(LINKED)
                .toList();
    }

    private static String termOf(Entry entry) {
        return Objects.requireNonNull(entry.term()).text;
    }
}
