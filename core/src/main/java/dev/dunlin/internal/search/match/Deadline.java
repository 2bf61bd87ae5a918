package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.SupervisedThread;
import dev.dunlin.model.DunlinException;
import org.jspecify.annotations.Nullable;

/** Stops a query whose time has run out. Reading the clock costs as much as a block, so it is read only now and then. */
public final class Deadline {
    /** Stands for no deadline. */
    public static final long NONE = Long.MAX_VALUE;

    /** Tests lower it, so that a small query is interrupted too. */
    public int stepsBetweenChecks = 128;

    private long deadlineNs = NONE;
    private int steps;

    /** Runs whenever the clock is due to be read, in the middle of the work. */
    private @Nullable Runnable onCheck;

    public static Deadline at(long deadlineNs) {
        Deadline deadline = new Deadline();
        deadline.start(deadlineNs);
        return deadline;
    }

    /** Sets a time on {@link System#nanoTime()}, and checks it at once. */
    public void start(long newDeadlineNs) {
        deadlineNs = newDeadlineNs;
        check();
    }

    /** Returns its time on {@link System#nanoTime()}, or {@link #NONE}. */
    public long timeNs() {
        return deadlineNs;
    }

    /** Counts about a block's worth of work. */
    public void step() {
        step(1);
    }

    /** Counts so many blocks' worth of work. */
    public void step(int blocks) {
        steps -= blocks;
        if (steps < 0) {
            check();
        }
    }

    /** Returns whether work must stop, because its time is over or its thread is needed for something else. */
    public static boolean hasPassed(long deadlineNs) {
        if (deadlineNs == NONE) {
            return false;
        }
        long nowNs = System.nanoTime();
        return nowNs - deadlineNs >= 0 || SupervisedThread.mustStop(nowNs);
    }

    public void onCheck(@Nullable Runnable action) {
        onCheck = action;
    }

    /** Throws if the work must stop. */
    public void check() {
        steps = stepsBetweenChecks;
        if (onCheck != null) {
            onCheck.run();
        }
        if (hasPassed(deadlineNs)) {
            throw new DunlinException(
                    DunlinException.Kind.DEADLINE_EXCEEDED, "the deadline passed before the search was complete");
        }
    }
}
