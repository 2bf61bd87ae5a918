package dev.dunlin.internal.io;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The spill buffers of one file that is being written, closed together. */
public final class SpillBuffers implements Closeable {
    private final Directory directory;
    private final String owner;
    private final List<SpillBuffer> buffers = new ArrayList<>();

    public SpillBuffers(Directory directory, String owner) {
        this.directory = directory;
        this.owner = owner;
    }

    /** Adds a buffer. Each needs a purpose of its own, which names its temporary file. */
    public SpillBuffer add(String purpose) {
        SpillBuffer buffer = new SpillBuffer(directory, owner, purpose);
        buffers.add(buffer);
        return buffer;
    }

    @Override
    public void close() throws IOException {
        IOException first = null;
        for (SpillBuffer buffer : buffers) {
            try {
                buffer.close();
            } catch (IOException e) {
                first = first == null ? e : first;
            }
        }
        if (first != null) {
            throw first;
        }
    }
}
