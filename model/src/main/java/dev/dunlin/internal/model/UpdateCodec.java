package dev.dunlin.internal.model;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Update;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The bytes of an update, which take the place of a put's JSON in a batch, on the wire and in a cluster's topic.
 *
 * <pre>
 * update   flags:u8 | length of the changes:i32, little-endian | changes | the document to create, if it is another
 * flags    1: a missing document is created; 2: nulls are kept; 4: it is written even if nothing changes
 * </pre>
 */
public final class UpdateCodec {
    private static final int CREATES = 1;
    private static final int KEEPS_NULLS = 2;
    private static final int ALWAYS_WRITES = 4;
    private static final int HEADER_BYTES = 1 + Integer.BYTES;

    private UpdateCodec() {}

    public static byte[] encode(Update update) {
        byte[] changes = update.changes().jsonBytes();
        byte[] upsert = update.upsert().map(Document::jsonBytes).orElse(new byte[0]);
        int flags = (update.creates() ? CREATES : 0)
                | (update.keepsNulls() ? KEEPS_NULLS : 0)
                | (update.alwaysWrites() ? ALWAYS_WRITES : 0);
        return ByteBuffer.allocate(HEADER_BYTES + changes.length + upsert.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put((byte) flags)
                .putInt(changes.length)
                .put(changes)
                .put(upsert)
                .array();
    }

    /** Reads an update, whose documents get an empty id. Bytes that are none are {@code BAD_DOCUMENT}. */
    public static Update decode(byte[] bytes, int offset, int length) {
        ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int flags = length < HEADER_BYTES ? -1 : bytes[offset];
        int changes = length < HEADER_BYTES ? -1 : in.getInt(offset + 1);
        if ((flags & ~(CREATES | KEEPS_NULLS | ALWAYS_WRITES)) != 0 || changes < 0 || changes > length - HEADER_BYTES) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_DOCUMENT, "the update has unknown flags or a wrong length");
        }
        int end = offset + HEADER_BYTES + changes;
        Update update = Update.of(Document.wrap("", Arrays.copyOfRange(bytes, end - changes, end)));
        update = (flags & KEEPS_NULLS) != 0 ? update.keepingNulls() : update;
        update = (flags & ALWAYS_WRITES) != 0 ? update.evenIfUnchanged() : update;
        if ((flags & CREATES) == 0) {
            return update;
        }
        return end == offset + length
                ? update.orCreate()
                : update.orCreate(Document.wrap("", Arrays.copyOfRange(bytes, end, offset + length)));
    }
}
