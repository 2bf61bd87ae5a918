package dev.dunlin.internal.cli.bench;

import java.util.concurrent.locks.LockSupport;

/** Tells the time and waits. Tests supply their own. */
interface Clock {
    Clock SYSTEM = new Clock() {
        // A sleep overruns by about this much, which would count as the server's latency.
        private static final long OVERRUN_NS = 80_000;

        @Override
        public long nowNs() {
            return System.nanoTime();
        }

        @Override
        @SuppressWarnings("ThreadPriorityCheck") // The caller reads the clock again, so nothing rests on the scheduler.
        public void pause(long atMostNs) {
            if (atMostNs > OVERRUN_NS) {
                LockSupport.parkNanos(atMostNs - OVERRUN_NS);
            } else {
                Thread.yield();
            }
        }
    };

    long nowNs();

    /** Lets some time pass. The caller looks at the clock again. */
    void pause(long atMostNs);
}
