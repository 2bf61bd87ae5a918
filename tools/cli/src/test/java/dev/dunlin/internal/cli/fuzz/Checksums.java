package dev.dunlin.internal.cli.fuzz;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Gives changed files the right checksums, as the manual describes them. Otherwise no change would reach a parser. */
final class Checksums {
    private static final int HEADER_BYTES = 16;
    private static final int CHUNK_BYTES = 16 << 10;
    private static final int PADDING_BYTES = 64;
    private static final int FOOTER_BYTES = 16;
    private static final int LOG_FRAME_BYTES = 20;

    private Checksums() {}

    /** Returns the body of an immutable file. */
    static byte[] body(byte[] file) {
        return Arrays.copyOfRange(file, HEADER_BYTES, (int) wrap(file).getLong(file.length - FOOTER_BYTES));
    }

    /** Returns an immutable file of the same kind as the original, with another body. */
    static byte[] withBody(byte[] original, byte[] body) {
        int end = HEADER_BYTES + body.length;
        byte[] file = new byte[end + Math.ceilDiv(end, CHUNK_BYTES) * Integer.BYTES + PADDING_BYTES + FOOTER_BYTES];
        ByteBuffer bytes = wrap(file).put(original, 0, HEADER_BYTES).put(body);
        for (int at = 0; at < end; at += CHUNK_BYTES) {
            bytes.putInt(of(file, at, Math.min(end, at + CHUNK_BYTES)));
        }
        bytes.position(file.length - FOOTER_BYTES).putLong(end);
        bytes.putInt(of(file, end, bytes.position())).put(original, 0, Integer.BYTES);
        return file;
    }

    /** Repairs a log's header, and its frames as far as their lengths lead. */
    static void repairLog(byte[] log, long firstSequence) {
        ByteBuffer bytes = wrap(log);
        if (log.length >= HEADER_BYTES) {
            bytes.putInt(12, of(log, 0, 12));
        }
        for (int at = HEADER_BYTES; at <= log.length - LOG_FRAME_BYTES; ) {
            int start = at + LOG_FRAME_BYTES;
            int end = start + Math.clamp(bytes.getInt(at), 0, log.length - start);
            bytes.putInt(at + 12, of(log, start, end));
            byte[] sealed = new byte[32];
            wrap(sealed).put(log, at, 16).putLong(at).putLong(firstSequence);
            bytes.putInt(at + 16, of(sealed, 0, sealed.length));
            at = end;
        }
    }

    static ByteBuffer wrap(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static int of(byte[] bytes, int from, int to) {
        CRC32C checksum = new CRC32C();
        checksum.update(bytes, from, to - from);
        return (int) checksum.getValue();
    }
}
