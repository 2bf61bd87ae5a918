package dev.dunlin.internal.base.io;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import net.openhft.chronicle.bytes.Bytes;

/**
 * An append-only stream of little-endian numbers, encoded off-heap by Chronicle Bytes. The buffer is drained through
 * a channel, not a mapping, because a full disk then fails as an {@link IOException} at the write that hit it. One
 * thread at a time owns it.
 */
public abstract class Output implements Closeable {
    private static final int PIECE_BYTES = 1 << 16;
    private static final byte[] ZEROS = new byte[1024];

    static {
        Chronicle.configure();
    }

    private final Bytes<ByteBuffer> buffer = Bytes.elasticByteBuffer(4096);
    private final int drainAt;
    private long drained;
    private boolean released;

    Output(int drainAt) {
        this.drainAt = drainAt;
        // A merge passes its outputs between threads, which take turns.
        buffer.singleThreadedCheckDisabled(true);
    }

    /** Takes the buffered bytes, which are gone afterwards. */
    abstract void accept(ByteBuffer bytes) throws IOException;

    /** Returns how many bytes have been written. */
    public final long position() {
        return drained + buffer.writePosition();
    }

    public final void writeByte(int value) throws IOException {
        buffer.writeByte((byte) value);
        drainIfFull();
    }

    public final void writeShort(int value) throws IOException {
        buffer.writeShort((short) value);
        drainIfFull();
    }

    public final void writeInt(int value) throws IOException {
        buffer.writeInt(value);
        drainIfFull();
    }

    public final void writeLong(long value) throws IOException {
        buffer.writeLong(value);
        drainIfFull();
    }

    public final void writeFloat(float value) throws IOException {
        writeInt(Float.floatToIntBits(value));
    }

    /** Writes a number that is not negative, seven bits a byte, low bits first; a set top bit means "more". */
    public final void writeVarying(long value) throws IOException {
        if (value < 0) {
            throw new IllegalArgumentException("negative: " + value);
        }
        buffer.writeStopBit(value);
        drainIfFull();
    }

    public final void writeVarints(long... values) throws IOException {
        for (long value : values) {
            writeVarying(value);
        }
    }

    /** Writes the length of the UTF-8 form as a varying number, then that form. */
    public final void writeString(String value) throws IOException {
        byte[] bytes = value.getBytes(StandardCharsets.UTF_8);
        writeVarying(bytes.length);
        writeBytes(bytes, 0, bytes.length);
    }

    public final void writeBytes(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; done += PIECE_BYTES) {
            buffer.write(bytes, offset + done, Math.min(PIECE_BYTES, length - done));
            drainIfFull();
        }
    }

    public final void writeBytes(MemorySegment bytes) throws IOException {
        byte[] piece = new byte[(int) Math.min(PIECE_BYTES, bytes.byteSize())];
        for (long at = 0; at < bytes.byteSize(); at += piece.length) {
            int length = (int) Math.min(piece.length, bytes.byteSize() - at);
            Memory.copy(bytes, at, piece, 0, length);
            writeBytes(piece, 0, length);
        }
    }

    /** Writes zeros up to the next multiple of the alignment. */
    public final void align(int alignment) throws IOException {
        padTo(Math.ceilDiv(position(), alignment) * alignment);
    }

    /** Writes zeros up to a position. */
    public final void padTo(long target) throws IOException {
        for (long left; (left = target - position()) > 0; ) {
            writeBytes(ZEROS, 0, (int) Math.min(left, ZEROS.length));
        }
    }

    private void drainIfFull() throws IOException {
        if (buffer.writePosition() >= drainAt) {
            drain(drainAt);
        }
    }

    final void drain() throws IOException {
        drain((int) buffer.writePosition());
    }

    /** Hands over exactly the first bytes, and keeps the few after them. */
    private void drain(int length) throws IOException {
        byte[] rest = new byte[(int) buffer.writePosition() - length];
        buffered().get(length, rest);
        accept(buffered().limit(length));
        buffer.clear().write(rest);
        drained += length;
    }

    /** Returns a view of the bytes not yet drained. */
    final ByteBuffer buffered() {
        return Objects.requireNonNull(buffer.underlyingObject())
                .duplicate()
                .clear()
                .limit((int) buffer.writePosition());
    }

    final void forget() {
        buffer.clear();
        drained = 0;
    }

    final void releaseBuffer() {
        if (!released) {
            released = true;
            buffer.releaseLast();
        }
    }
}
