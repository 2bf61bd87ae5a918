package dev.dunlin.internal.index.log;

import org.jspecify.annotations.Nullable;

/** What a record of a batch does. A record has a key, which is an id or a query, and for a put also JSON. */
public enum Operation {
    PUT(1),
    DELETE(2),
    /** Only the first release logged it, with the fields that the query went by in the place of the JSON. */
    DELETE_BY_QUERY(3),
    /** Sets the bookmark that the key names to the text in the place of the JSON. */
    BOOKMARK(4),
    /** Deletes the runs of serials that the key spells in decimal digits. It is only in the log. */
    DELETE_SERIALS(5),
    /** Has an encoded update in the place of the JSON. It is only in a batch: the log gets the merged document. */
    UPDATE(6),
    /** The next document's serial is at least the key, in decimal digits, which cannot imitate a mark. */
    STAMP(8);

    /** Looking an id up in every segment takes about as long as indexing this much text. */
    private static final int RECORD_COST = 64;

    /** A query or its serials are logged only for thousands of documents, so a few of them fill a log. */
    private static final int QUERY_COST = 4 << 20;

    final byte code;

    Operation(int code) {
        this.code = (byte) code;
    }

    static @Nullable Operation of(byte code) {
        return switch (code) {
            case 1 -> PUT;
            case 2 -> DELETE;
            case 3 -> DELETE_BY_QUERY;
            case 4 -> BOOKMARK;
            case 5 -> DELETE_SERIALS;
            case 8 -> STAMP;
            default -> null;
        };
    }

    /** Estimates the work of replaying a record, in bytes of text. It is never less than the record's size. */
    long replayCost(int keyLength, int jsonLength) {
        return (long) keyLength
                + jsonLength
                + (this == DELETE_BY_QUERY || this == DELETE_SERIALS ? QUERY_COST : RECORD_COST);
    }

    /** Takes records. */
    @FunctionalInterface
    public interface Sink {
        /** Takes one record, whose key starts at the offset and is followed by its JSON. The bytes are only lent. */
        void record(Operation operation, byte[] bytes, int offset, int keyLength, int jsonLength);
    }
}
