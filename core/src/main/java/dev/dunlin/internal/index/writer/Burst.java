package dev.dunlin.internal.index.writer;

/**
 * Notices when an index's logs fill in quick succession. Such a burst gets the processors: its segments are larger and
 * quickly written, and then one wide merge does the work of several levels of narrow ones. The writer thread owns it.
 */
final class Burst {
    /** The merge policy leaves no more than this many neighbours of one size alone. */
    private static final int MOST_UNMERGED = 3;

    private boolean hasFilledLog;
    private long logFilledNs;

    /** The burst's seals that no merge has begun on. */
    private int seals;

    private boolean began;
    private long endNs;
    private long sealedNs;
    private long mergeFromNs;

    Burst(long nowNs) {
        endNs = nowNs;
        sealedNs = nowNs;
        mergeFromNs = nowNs;
    }

    /** Notes a full log. If the one before filled within a period, a burst lasts for another. */
    void logFilled(long nowNs, long periodNs) {
        began = hasFilledLog && nowNs - logFilledNs < periodNs;
        endNs = began ? nowNs + periodNs : nowNs;
        seals = began ? seals + 1 : 0;
        hasFilledLog = true;
        logFilledNs = nowNs;
    }

    void sealed(long nowNs) {
        sealedNs = nowNs;
    }

    void mergeStarted() {
        began = false;
        seals = 0;
    }

    /** Puts merges off until a time, and then has a wide one come first. */
    void putMergesOff(long untilNs) {
        began = true;
        mergeFromNs = untilNs;
    }

    long leftNs(long nowNs) {
        return endNs - nowNs;
    }

    /** Returns how long merges must still wait. A pause in the writes ends that, unless it was a seal that held them up. */
    long mergesWaitNs(long nowNs, long lastWriteNs, boolean sealing, long pauseNs) {
        long pausedNs = sealing ? 0 : Math.min(nowNs - lastWriteNs, nowNs - sealedNs);
        return Math.max(mergeFromNs - nowNs, Math.min(leftNs(nowNs), pauseNs - pausedNs));
    }

    /** Returns whether a burst, which may have ended, has left segments that no merge has begun on. */
    boolean began() {
        return began;
    }

    /** Returns whether the next seal's segment has enough like it to be merged as soon as the burst ends. */
    boolean isMergeAhead() {
        return seals > MOST_UNMERGED;
    }
}
