package dev.dunlin.internal.live;

import java.util.ArrayDeque;
import org.agrona.UnsafeApi;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Zeroed off-heap buffers for live segments. Standard pages are kept for reuse. Any thread may call it. */
public final class PagePool implements AutoCloseable {
    static final int PAGE_BYTES = 256 << 10;

    private final ArrayDeque<UnsafeBuffer> idle = new ArrayDeque<>();
    private long retainedPages;
    private long bytesInUse;

    /** Keeps up to this many bytes of returned pages. */
    public PagePool(long retainedBytes) {
        retainedPages = retainedBytes / PAGE_BYTES;
    }

    UnsafeBuffer take(int bytes) {
        UnsafeBuffer buffer = reuse(bytes);
        if (buffer == null) {
            buffer = new UnsafeBuffer(UnsafeApi.allocateMemory(bytes), bytes);
        }
        buffer.setMemory(0, bytes, (byte) 0);
        synchronized (this) {
            bytesInUse += bytes;
        }
        return buffer;
    }

    private synchronized @Nullable UnsafeBuffer reuse(int bytes) {
        return bytes == PAGE_BYTES ? idle.poll() : null;
    }

    synchronized void give(UnsafeBuffer buffer) {
        bytesInUse -= buffer.capacity();
        if (buffer.capacity() == PAGE_BYTES && idle.size() < retainedPages) {
            idle.push(buffer);
        } else {
            free(buffer);
        }
    }

    private static void free(UnsafeBuffer buffer) {
        long address = buffer.addressOffset();
        // Emptied first, so that a stray reader fails its bounds check instead of reading freed memory.
        buffer.wrap(new byte[0]);
        UnsafeApi.freeMemory(address);
    }

    /** Returns the bytes that live segments hold. */
    public synchronized long bytesInUse() {
        return bytesInUse;
    }

    /** Frees the idle pages, and from now on each page as it comes back. */
    @Override
    public synchronized void close() {
        retainedPages = 0;
        idle.forEach(PagePool::free);
        idle.clear();
    }
}
