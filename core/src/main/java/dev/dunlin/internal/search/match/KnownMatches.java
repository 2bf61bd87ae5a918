package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;

/**
 * The matches that counting an intersection has come by, while they are few. To score just those costs less than to find
 * them again. It can only lead: it takes every candidate for one of its own.
 */
final class KnownMatches extends ConstantScore {
    private static final int MOST = 1024;

    private final int[] matches = new int[MOST];
    private int at;
    private int count;
    private boolean whole;

    KnownMatches() {
        cost = -1;
    }

    /** Starts empty, or with {@code false} as matches that are not known. */
    void start(boolean known) {
        at = 0;
        count = 0;
        whole = known;
    }

    /** Merges in ascending documents that it does not have yet. */
    void add(int[] documents, int documentCount) {
        whole &= count + documentCount <= MOST;
        if (!whole) {
            return;
        }
        int old = count - 1;
        count += documentCount;
        for (int added = documentCount - 1; added >= 0; ) {
            int place = old + added + 1;
            matches[place] = old >= 0 && matches[old] > documents[added] ? matches[old--] : documents[added--];
        }
    }

    boolean isWhole() {
        return whole;
    }

    /** The first batch is small, so that the others meet a floor. */
    @Override
    public int next(double floor, int[] documents) {
        int taken = Math.min(count - at, at == 0 ? Gatherer.ENOUGH : Blocks.BATCH);
        System.arraycopy(matches, at, documents, 0, taken);
        at += taken;
        return taken;
    }

    @Override
    int probe(int[] candidates, int candidateCount, int[] kept) {
        System.arraycopy(Blocks.ALL_SLOTS, 0, kept, 0, candidateCount);
        return candidateCount;
    }
}
