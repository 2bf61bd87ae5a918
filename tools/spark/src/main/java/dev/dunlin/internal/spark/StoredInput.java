package dev.dunlin.internal.spark;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Remembers a failure of the storage, which an importer would report like a damaged file and pass over. */
final class StoredInput extends InputStream {
    private final InputStream source;

    /** An importer may read ahead on a thread of its own. */
    private volatile @Nullable IOException failure;

    StoredInput(InputStream source) {
        this.source = source;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        try {
            return source.read(bytes, offset, length);
        } catch (IOException e) {
            failure = e;
            throw e;
        }
    }

    void checkDelivered(String name) throws IOException {
        IOException cause = failure;
        if (cause != null) {
            throw new IOException(name + ": " + cause.getMessage(), cause);
        }
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
