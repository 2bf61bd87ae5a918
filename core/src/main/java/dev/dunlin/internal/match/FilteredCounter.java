package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.simd.Kernels;
import dev.dunlin.internal.simd.WordOperation;
import dev.dunlin.internal.util.Blocks;
import java.util.Objects;

/** Counts the matches of a group that has selections: by one's own size, or by words where that beats probing. */
public final class FilteredCounter {
    private static final int STRETCH = 512;

    /** Scanning a column costs as much as probing it for one document in this many. */
    private static final int SCAN_RATIO = 32;

    private final MatcherFactory factory;
    private final Counter counter;
    private final long[] words = new long[STRETCH + 16];
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];

    public FilteredCounter(MatcherFactory factory) {
        this.factory = factory;
        this.counter = new Counter(factory);
    }

    public long count(Group group, Deletions deletions) {
        boolean intersects = group.required.size() > 0;
        Matchers wanted = intersects ? group.required : group.optional;
        if (!hasSelection(wanted) && !hasSelection(group.excluded)) {
            return counter.count(group, deletions);
        }
        if (wanted.size() + group.excluded.size() == 1
                && wanted.get(0) instanceof SelectionMatcher only
                && deletions.count() <= Math.min(only.size, factory.documentCount / SCAN_RATIO)) {
            return (long) only.selection.size() - countDeleted(only, deletions);
        }
        wanted.sortCheapestFirst();
        long candidates = intersects ? wanted.get(0).cost : wanted.totalCost();
        return candidates > factory.documentCount / SCAN_RATIO && haveWords(wanted) && haveWords(group.excluded)
                ? scan(wanted, intersects ? WordOperation.AND : WordOperation.OR, group.excluded, deletions)
                : counter.count(group, deletions);
    }

    private static boolean hasSelection(Matchers matchers) {
        for (int i = 0; i < matchers.size(); i++) {
            if (matchers.get(i) instanceof SelectionMatcher) {
                return true;
            }
        }
        return false;
    }

    private static boolean haveWords(Matchers matchers) {
        for (int i = 0; i < matchers.size(); i++) {
            if (!(matchers.get(i) instanceof SelectionMatcher)
                    && matchers.get(i).bitmap() == null) {
                return false;
            }
        }
        return true;
    }

    private int countDeleted(Matcher matcher, Deletions deletions) {
        int matches = 0;
        for (int document = deletions.next(0); document >= 0; ) {
            int count = 0;
            for (; document >= 0 && count < Blocks.SIZE; document = deletions.next(document + 1)) {
                documents[count++] = document;
            }
            matches += matcher.probe(documents, count, kept);
        }
        return matches;
    }

    private long scan(Matchers wanted, WordOperation operation, Matchers excluded, Deletions deletions) {
        int wordCount = (factory.documentCount + 63) >>> 6;
        long matches = 0;
        for (int first = 0; first < wordCount; first += STRETCH) {
            int count = Math.min(STRETCH, wordCount - first);
            for (int i = 0; i < wanted.size(); i++) {
                combine(wanted.get(i), i == 0 ? WordOperation.COPY : operation, first, count);
            }
            for (int i = 0; i < excluded.size(); i++) {
                combine(excluded.get(i), WordOperation.AND_NOT, first, count);
            }
            deletions.clearIn(words, first, count);
            matches += Kernels.BEST.bitCount(words, count);
        }
        return matches;
    }

    private void combine(Matcher matcher, WordOperation operation, int first, int count) {
        factory.deadline.step();
        if (matcher instanceof SelectionMatcher selected) {
            // A selection may have to read a value for each document, where a bitmap has only words to combine.
            factory.deadline.step(count * Long.SIZE / Blocks.BATCH);
            selected.selection.combine(operation, first, words, count);
        } else {
            Objects.requireNonNull(matcher.bitmap()).combine(operation, first, words, count);
        }
    }
}
