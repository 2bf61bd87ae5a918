package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.ConstantScore.SelectionMatcher;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.segment.Deletions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** Combines clauses as bitmaps, a stretch of words at a time. */
@SuppressWarnings("NullAway.Init") // A pooled object: clear() sets every field before any use.
final class BitmapScan {
    private static final int STRETCH = 512;

    final long[] words = new long[STRETCH + 16];
    private final List<Matcher> steps = new ArrayList<>();
    private final List<WordOperation> operations = new ArrayList<>();
    private final List<Feed> feeds = new ArrayList<>();
    private MatcherFactory factory;

    /** The array holds so many words, from this one. */
    int filled;

    int firstWord;

    /** What its words are before the lists are read, if no clause gives words. */
    long blank;

    BitmapScan clear(MatcherFactory owner) {
        blank = 0;
        steps.clear();
        operations.clear();
        feeds.clear();
        factory = owner;
        firstWord = 0;
        filled = 0;
        return this;
    }

    /** Returns whether a clause gives its documents as words, and need not be read. */
    static boolean hasWords(Matcher clause) {
        return clause.bitmap() != null || clause instanceof SelectionMatcher || clause instanceof DenseUnion;
    }

    /** Adds a step for each clause. The first is AND or OR. Only a scan that is all ORs takes clauses without words. */
    BitmapScan add(WordOperation operation, Matchers clauses) {
        for (int i = 0; i < clauses.size(); i++) {
            add(operation, clauses.get(i));
        }
        return this;
    }

    BitmapScan add(WordOperation operation, Matcher clause) {
        if (hasWords(clause)) {
            operations.add(steps.isEmpty() ? WordOperation.COPY : operation);
            steps.add(clause);
        } else {
            feeds.add(factory.feed(clause, false));
        }
        return this;
    }

    /** Moves to the next stretch, or returns false at the end. */
    boolean fill() {
        firstWord += filled;
        filled = Math.min(STRETCH, ((factory.documentCount + 63) >>> 6) - firstWord);
        if (filled == 0) {
            return false;
        }
        for (int i = 0; i < steps.size(); i++) {
            if (steps.get(i) instanceof SelectionMatcher selected) {
                // A selection may have to read a value for each document, where a bitmap has only words to combine.
                factory.deadline.step(1 + filled * Long.SIZE / Blocks.BATCH);
                selected.selection.combine(operations.get(i), firstWord, words, filled);
            } else if (steps.get(i) instanceof DenseUnion union) {
                union.scan().fill();
                operations.get(i).apply(union.scan().words, 0, words, 0, filled);
            } else {
                factory.deadline.step();
                Objects.requireNonNull(steps.get(i).bitmap()).combine(operations.get(i), firstWord, words, filled);
            }
        }
        if (steps.isEmpty()) {
            Arrays.fill(words, 0, filled, blank);
        }
        for (int i = 0; i < feeds.size(); i++) {
            feeds.get(i).pour(words, firstWord, filled);
        }
        return true;
    }

    /** Turns the stretch into its documents that are deleted or were not in it. */
    void invert(Deletions deletions) {
        deletions.clearIn(words, firstWord, filled);
        for (int i = 0; i < filled; i++) {
            words[i] = ~words[i];
        }
        if ((firstWord + filled) * (long) Long.SIZE > factory.documentCount) {
            words[filled - 1] &= ~(-1L << factory.documentCount);
        }
    }

    long count(Deletions deletions) {
        long count = 0;
        while (fill()) {
            deletions.clearIn(words, firstWord, filled);
            count += Kernels.BEST.bitCount(words, filled);
        }
        return count;
    }
}
