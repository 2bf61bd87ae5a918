package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.util.Timings;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.WriteBatch;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** What a folder's writer and its helpers have done since it was opened. Any thread may read it. */
public final class WriterActivity {
    /** The seals, or the merges. */
    public static final class Rewrites {
        private final AtomicLong running = new AtomicLong();
        private final AtomicLong completed = new AtomicLong();
        private final AtomicLong failed = new AtomicLong();
        private final AtomicLong writtenBytes = new AtomicLong();
        private final AtomicLong busyNs = new AtomicLong();

        void run(Rewrite rewrite) {
            long startNs = System.nanoTime();
            running.incrementAndGet();
            rewrite.run();
            running.decrementAndGet();
            busyNs.addAndGet(System.nanoTime() - startNs);
            writtenBytes.addAndGet(rewrite.writtenBytes());
            if (!rewrite.wasCancelled()) {
                (rewrite.failed() ? failed : completed).incrementAndGet();
            }
        }

        public long running() {
            return running.get();
        }

        public long completed() {
            return completed.get();
        }

        public long failed() {
            return failed.get();
        }

        public long writtenBytes() {
            return writtenBytes.get();
        }

        /** Returns the time of those that have ended, in whatever way. */
        public long busyNs() {
            return busyNs.get();
        }
    }

    private final Inbox inbox;
    private final Timings syncs = new Timings();
    private final Rewrites seals = new Rewrites();
    private final Rewrites merges = new Rewrites();
    private final AtomicLong appliedRecords = new AtomicLong();
    private final AtomicLong rejectedRecords = new AtomicLong();

    WriterActivity(Inbox inbox) {
        this.inbox = inbox;
    }

    void count(WriteBatch finished) {
        if (finished.failure() == null) {
            int rejected = finished.errors().size();
            appliedRecords.addAndGet(finished.size() - rejected);
            rejectedRecords.addAndGet(rejected);
        }
    }

    Rewrites rewritesOf(List<? extends Slot> sources) {
        // A log of nothing but deletes is sealed from no segment.
        return sources.isEmpty() || sources.stream().anyMatch(Slot.Live.class::isInstance) ? seals : merges;
    }

    /** Returns the times of the syncs that made batches durable. */
    public Timings syncs() {
        return syncs;
    }

    public Rewrites seals() {
        return seals;
    }

    public Rewrites merges() {
        return merges;
    }

    /** Returns the puts and deletes that took effect. */
    public long appliedRecords() {
        return appliedRecords.get();
    }

    public long rejectedRecords() {
        return rejectedRecords.get();
    }

    /** Returns the bytes of the batches that wait for the writer. */
    public long queuedBytes() {
        return inbox.bytes();
    }
}
