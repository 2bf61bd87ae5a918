package dev.dunlin.internal.format.store;

import dev.dunlin.internal.base.agent.BatchPipeline;
import dev.dunlin.internal.base.util.ByteRun;
import java.io.IOException;
import java.util.concurrent.Executor;
import org.agrona.collections.IntArrayList;

/**
 * Hands documents to a {@link StoreWriter} on another thread, a batch at a time, while the next batch fills. A failure
 * there is thrown by a later call. One thread at a time owns it, and it must be closed before the writer's output.
 */
public final class StoreFeeder implements AutoCloseable {
    static final int BATCH_BYTES = 512 << 10;

    private final StoreWriter writer;
    private final BatchPipeline<Batch> batches;

    public StoreFeeder(StoreWriter writer, Executor background) {
        this.writer = writer;
        batches = new BatchPipeline<>(Batch::new, Math.max(2, BatchPipeline.DEEP / 2), background);
    }

    public void add(byte[] json, int offset, int length) throws IOException {
        if (length > BATCH_BYTES) {
            // A copy of a large document would take too much of the heap.
            batches.drain();
            writer.add(json, offset, length);
            return;
        }
        Batch batch = batches.filling().bytes.length() + length > BATCH_BYTES ? batches.send() : batches.filling();
        batch.bytes.append(json, offset, length);
        batch.lengths.addInt(length);
    }

    public StoreLayout finish() throws IOException {
        batches.drain();
        return writer.finish();
    }

    /** Waits until the other thread has let go of the output, however it fared. */
    @Override
    public void close() {
        batches.close();
    }

    private final class Batch implements BatchPipeline.Batch {
        final ByteRun bytes = new ByteRun();
        final IntArrayList lengths = new IntArrayList();

        @Override
        public void consume() throws IOException {
            for (int i = 0, at = 0; i < lengths.size(); at += lengths.getInt(i++)) {
                writer.add(bytes.array(), at, lengths.getInt(i));
            }
            bytes.clear();
            lengths.clear();
        }
    }
}
