package dev.dunlin.internal.util;

import java.util.function.LongPredicate;

/** A thread whose owner can stop a query before its deadline. The query asks whenever it looks at the clock. */
public final class SupervisedThread extends Thread {
    private final LongPredicate mustStop;

    /** The predicate gets the time on {@link System#nanoTime()}, and runs on this thread. */
    public SupervisedThread(Runnable task, String name, LongPredicate mustStop) {
        super(task, name);
        this.mustStop = mustStop;
    }

    /** Returns whether the calling thread is a supervised one whose query must stop. */
    public static boolean mustStop(long nowNs) {
        return Thread.currentThread() instanceof SupervisedThread thread && thread.mustStop.test(nowNs);
    }
}
