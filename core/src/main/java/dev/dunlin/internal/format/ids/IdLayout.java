package dev.dunlin.internal.format.ids;

import dev.dunlin.internal.base.bits.BitInput;
import dev.dunlin.internal.base.bits.Codes;
import dev.dunlin.internal.base.codec.BitWriter;
import dev.dunlin.internal.base.codec.FrontCoder;
import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.StructureCheck;
import dev.dunlin.internal.segment.IdKey;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.function.ObjLongConsumer;

/**
 * Where a segment's ids lie.
 *
 * <pre>
 * blocks   the ids in document order, in blocks of 16, each coded against the one before it in its block
 * id       1 | bytes to take off that one's end : 3 bits | bytes to add : 4 bits | those bytes
 *          or 0x80 alone, for that one with its last byte raised by one
 *          or as a {@link FrontCoder} writes it, with under 128 bytes shared
 * offsets  for each block, and for their end: its distance from the first, packed
 * keys     each document's {@link IdKey}, ascending, packed at 35 bits:
 *          the hash without its top bucketBits, above the document in documentBits
 * buckets  for each value of those top bits, and for their end: how many keys come before it, packed at documentBits
 * </pre>
 *
 * documentBits is the width of the number of documents, and at least 4. bucketBits is 4 less, so a bucket has 8 to 16
 * keys on average.
 *
 * @param version1 ids have only their last form, offsets are i64 from the start of the file, and buckets i32
 */
public record IdLayout(int documentCount, long blocksOffset, long offsetsOffset, boolean version1) implements Section {
    static final int BLOCK_IDS = 16;
    static final int SHORT_FORM = 0x80;
    static final int SUCCESSOR = SHORT_FORM;
    static final int HASH_BITS = 31;
    private static final int BUCKET_SHIFT = 4;
    static final int KEY_BITS = HASH_BITS + BUCKET_SHIFT;

    int documentBits() {
        return Math.max(BUCKET_SHIFT, BitWriter.widthOf(documentCount));
    }

    /** Returns how many of a hash's bits a key keeps. */
    int keptHashBits() {
        return KEY_BITS - documentBits();
    }

    int bucketCount() {
        return 1 << (HASH_BITS - keptHashBits());
    }

    int offsetBits() {
        return version1 ? Long.SIZE : Codes.log2(offsetsOffset - blocksOffset) + 1;
    }

    int bucketStartBits() {
        return version1 ? Integer.SIZE : documentBits();
    }

    long keysOffset() {
        return offsetsOffset + PackedBits.bytesOf(Math.ceilDiv(documentCount, BLOCK_IDS) + 1L, offsetBits());
    }

    long bucketsOffset() {
        return keysOffset() + PackedBits.bytesOf(documentCount, KEY_BITS);
    }

    @Override
    public void reportSizes(int segmentDocuments, ObjLongConsumer<String> sizes) {
        sizes.accept("ids", bucketsOffset() + PackedBits.bytesOf(bucketCount() + 1L, bucketStartBits()) - blocksOffset);
    }

    /** As many distinct keys as documents, each with its document's hash, means one key for every document. */
    @Override
    public void check(Context segment) {
        Reader reader = new Reader(segment.file());
        ByteRun id = new ByteRun();
        new StructureCheck(segment.file(), blocksOffset, "").guard("an id lies out of bounds", () -> {
            IdKey.Cursor keys = reader.keys();
            long previous = -1;
            for (int i = 0; i < documentCount; i++) {
                long key = keys.next();
                reader.read(IdKey.documentOf(key), id);
                if (key <= previous || IdKey.hashOf(key) != IdKey.hash(id.array(), 0, id.length())) {
                    throw segment.file().corrupt(offsetsOffset, "id key " + i + " does not match its document");
                }
                previous = key;
            }
        });
    }

    @Override
    public void write(Output output) throws IOException {
        output.writeVarints(documentCount, blocksOffset, offsetsOffset);
    }

    public static IdLayout read(Input input, boolean version1) {
        return new IdLayout(input.readVaryingInt(), input.readVarying(), input.readVarying(), version1);
    }

    /** Reads ids, and finds documents by them. Any thread may use it. */
    public final class Reader {
        private static final VarHandle WORDS =
                MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

        private final MappedFile file;
        private final MemorySegment memory;
        private final long keysOffset = keysOffset();
        private final long bucketsOffset = bucketsOffset();
        private final int hashBits = keptHashBits();
        private final int documentBits = documentBits();
        private final int offsetBits = offsetBits();
        private final int bucketStartBits = bucketStartBits();

        public Reader(MappedFile file) {
            this.file = file;
            this.memory = file.memory();
        }

        /** Loads the start of a document's block, and about where its id is. */
        public int touch(int document) {
            long at = (version1 ? 0 : blocksOffset) + packed(offsetsOffset, document / BLOCK_IDS, offsetBits);
            return Memory.unsignedByte(memory, at) + Memory.unsignedByte(memory, at + 2L * (document % BLOCK_IDS));
        }

        public void read(int document, ByteRun id) {
            Objects.checkIndex(document, documentCount);
            long base = version1 ? 0 : blocksOffset;
            long at = base + packed(offsetsOffset, document / BLOCK_IDS, offsetBits);
            file.verify(at, base + packed(offsetsOffset, document / BLOCK_IDS + 1, offsetBits));
            id.clear();
            for (int i = document % BLOCK_IDS; i >= 0; i--) {
                int first = Memory.unsignedByte(memory, at);
                if (first < SHORT_FORM || version1) {
                    at = FrontCoder.read(memory, at, id);
                    continue;
                }
                // Two whole words cost less than a copy of the exact length.
                int shared = id.length() - (first >>> 4 & 7);
                byte[] bytes = id.resize(shared + 2 * Long.BYTES);
                bytes[Math.max(0, shared - 1)] += (byte) Blocks.oneIfEqual(first, SUCCESSOR);
                WORDS.set(bytes, shared, Memory.longAt(memory, at + 1));
                WORDS.set(bytes, shared + Long.BYTES, Memory.longAt(memory, at + 1 + Long.BYTES));
                id.resize(shared + (first & 15));
                at += 1 + (first & 15);
            }
        }

        private long packed(long offset, int index, int width) {
            long place = offset * Byte.SIZE + (long) index * width;
            file.verify(place >>> 3, (place + width + 7) >>> 3);
            return BitInput.peek(memory, place) & ~(-2L << (width - 1));
        }

        /** Returns the last document with the id, or -1. */
        public int find(byte[] id, int offset, int length) {
            int hash = IdKey.hash(id, offset, length);
            int bucket = hash >>> hashBits;
            int start = bucketStart(bucket);
            int end = bucketStart(bucket + 1);
            verifyKeys(start, end);
            int found = -1;
            // A bucket has about a dozen keys, and a search among so few would mostly mispredict.
            for (int index = start; index < end; index++) {
                long key = key(bucket, index);
                if (IdKey.hashOf(key) == hash) {
                    ByteRun stored = new ByteRun();
                    read(IdKey.documentOf(key), stored);
                    found = stored.contentEquals(id, offset, length) ? IdKey.documentOf(key) : found;
                }
            }
            return found;
        }

        private void verifyKeys(int from, int to) {
            file.verify(keysOffset + (long) from * KEY_BITS / Byte.SIZE, keysOffset + PackedBits.bytesOf(to, KEY_BITS));
        }

        private int bucketStart(int bucket) {
            return (int) packed(bucketsOffset, bucket, bucketStartBits);
        }

        private long key(int bucket, int index) {
            long place = (long) index * KEY_BITS;
            long at = keysOffset + (place >>> 3);
            long packed = Memory.longAt(memory, at) >>> (place & 7) & ~(-1L << KEY_BITS);
            return IdKey.of(
                    bucket << hashBits | (int) (packed >>> documentBits), (int) (packed & ~(-1L << documentBits)));
        }

        public IdKey.Cursor keys() {
            return new IdKey.Cursor() {
                private int index;
                private int bucket = -1;
                private int bucketEnd;

                @Override
                public long next() {
                    if (index == documentCount) {
                        return IdKey.END;
                    }
                    while (index >= bucketEnd) {
                        bucketEnd = bucketStart(++bucket + 1);
                        verifyKeys(index, bucketEnd);
                    }
                    return key(bucket, index++);
                }
            };
        }
    }
}
