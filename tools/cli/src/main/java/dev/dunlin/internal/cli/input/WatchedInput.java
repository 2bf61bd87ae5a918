package dev.dunlin.internal.cli.input;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/** Says how many bytes each read took from a stream, and when a read is about to wait for more. */
public final class WatchedInput extends BlockInput {
    private final LongConsumer bytesRead;
    private final Runnable beforeWaiting;

    public WatchedInput(InputStream source, LongConsumer bytesRead, Runnable beforeWaiting) {
        super(source);
        this.bytesRead = bytesRead;
        this.beforeWaiting = beforeWaiting;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (source.available() == 0) {
            beforeWaiting.run();
        }
        int count = source.read(into, offset, length);
        if (count > 0) {
            bytesRead.accept(count);
        }
        return count;
    }
}
