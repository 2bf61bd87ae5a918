package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.codec.FrontCoder;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Reads a {@link DictionaryLayout}. Any thread may use it. */
public final class Dictionary {
    private static final Scratch.Key<Cursor> CURSOR = new Scratch.Key<>(Cursor::new);
    private static final int BLOCK_TERMS = DictionaryLayout.BLOCK_TERMS;
    private static final int STRETCH_BLOCKS = DictionaryLayout.STRETCH_BLOCKS;

    private final MappedFile file;
    private final MemorySegment memory;
    private final DictionaryLayout layout;
    private final boolean version1;
    final BlockIndex blocks;

    /** Threads race on this freely: the worst outcome is a second check. */
    private boolean keysVerified;

    private final Derived<TypoFilter> typoFilter = new Derived<>(() -> new TypoFilter(this::cursor));

    public Dictionary(MappedFile file, DictionaryLayout layout) {
        this.file = file;
        this.memory = file.memory();
        this.layout = layout;
        version1 = file.version() == 1;
        blocks = new BlockIndex(memory, layout);
    }

    /** Looks a term up. If it is there, fills the entry and returns true. */
    public boolean find(byte[] term, int offset, int length, TermEntry entry, Scratch scratch) {
        return find(term, offset, length, -1, entry, scratch);
    }

    /** Does the same, given the block in which the term belongs, or -1. */
    boolean find(byte[] term, int offset, int length, long block, TermEntry entry, Scratch scratch) {
        Cursor cursor = scratch.shared(CURSOR).open(this);
        cursor.aim(term, offset, length);
        boolean found = (block < 0 ? cursor.seekInBlock() : cursor.scan(block, cursor.enter(block), 0))
                && cursor.term.contentEquals(term, offset, length);
        entry.set(cursor.entry.size(), cursor.entry.start(), cursor.entry.end());
        return found;
    }

    /** Does what {@link SegmentField#findLater} says. */
    public void findLater(byte[] term, int offset, int length, TermEntry entry, Lookups lookups) {
        if (layout.termCount() == 0) {
            entry.set(0, 0, 0);
        } else {
            verifyKeys();
            lookups.batch(LookupBatch.KEY).add(this, term, offset, length, entry);
        }
    }

    private void verifyKeys() {
        if (!keysVerified) {
            file.verify(layout.keysOffset(), layout.end());
            keysVerified = true;
        }
    }

    /** Reads the term that has so many before it. */
    public void termAt(long ordinal, ByteRun term, Scratch scratch) {
        Cursor cursor = scratch.shared(CURSOR).open(this);
        cursor.moveTo(Objects.checkIndex(ordinal, layout.termCount()));
        term.set(cursor.term.array(), 0, cursor.term.length());
    }

    public TermCursor cursor() {
        return new Cursor().open(this);
    }

    /**
     * Walks and seeks. A seek a little way ahead costs least. It copies each block that it enters, as a few bytes at a
     * time are read faster from an array than from the mapping. One thread owns it.
     */
    @SuppressWarnings("NullAway.Init") // open() comes before any use, and a seek sets its target.
    private static final class Cursor implements TermCursor {
        private final ByteRun block = new ByteRun();
        private final ByteRun term = new ByteRun();
        private final TermEntry entry = new TermEntry();
        private final Input input = new Input();
        private final ByteRun firstTerm = new ByteRun();
        private Dictionary dictionary;
        private DictionaryLayout layout;
        private byte[] bytes;
        private int position;
        private boolean version1;

        // How many bytes the last term read shares with the one before, and how many follow those.
        private int shared;
        private int rest;

        /** The number of the next term. */
        private long index;

        private boolean onTerm;

        // What a seek looks for, and its first 8 bytes as a key.
        private byte[] target;
        private int targetStart;
        private int targetEnd;
        private long key;

        @SuppressWarnings("UnusedVariable") // Storing what was touched keeps the compiler from dropping the loads.
        private int touched;

        Cursor open(Dictionary owner) {
            dictionary = owner;
            layout = owner.layout;
            version1 = owner.version1;
            index = 0;
            onTerm = false;
            owner.verifyKeys();
            return this;
        }

        @Override
        public boolean next() {
            onTerm = index < layout.termCount();
            if (onTerm) {
                long start = index % BLOCK_TERMS == 0 ? enter(index / BLOCK_TERMS) : entry.end();
                index++;
                readLengths();
                // Checked first, so that wrong lengths cannot ask for more heap than the block has bytes.
                Objects.checkIndex(shared, term.length() + 1);
                Objects.checkFromIndexSize(position, rest, block.length());
                System.arraycopy(bytes, position, term.resize(shared + rest), shared, rest);
                position += rest;
                entry.set((int) readVarint(), start, start + readVarint());
            }
            return onTerm;
        }

        /** A term has the prefix if it shares that much with the one before. Only a block's first must be spelled. */
        @Override
        public boolean nextEntry(byte[] prefix, int offset, int length) {
            boolean within;
            if (index % BLOCK_TERMS == 0 || index == layout.termCount()) {
                within = next() && term.startsWith(prefix, offset, length);
            } else {
                index++;
                readLengths();
                within = shared >= length;
                position += rest;
                entry.set((int) readVarint(), entry.end(), entry.end() + readVarint());
            }
            onTerm = false;
            return within;
        }

        /** Moves to just before a block's first term, and returns where that term's list starts. */
        private long enter(long number) {
            long start = dictionary.blocks.blockStart(number);
            long end = dictionary.blocks.blockStart(number + 1);
            dictionary.file.verify(start, end);
            bytes = block.resize(Math.toIntExact(end - start));
            Memory.copy(dictionary.memory, start, bytes, 0, block.length());
            position = 0;
            index = number * BLOCK_TERMS;
            return readVarint();
        }

        private void readLengths() {
            int both = version1 ? DictionaryLayout.LONG_LENGTHS : bytes[position++] & 0xFF;
            shared = both >>> 4;
            rest = both & 15;
            if (both == DictionaryLayout.LONG_LENGTHS) {
                shared = (int) readVarint();
                rest = (int) readVarint();
            }
        }

        private long readVarint() {
            long value = bytes[position++];
            if (value >= 0) {
                return value;
            }
            value &= 0x7F;
            for (int shift = 7; ; shift += 7) {
                byte next = bytes[position++];
                value |= (next & 0x7FL) << shift;
                if (next >= 0) {
                    return value;
                }
            }
        }

        @Override
        public boolean seek(byte[] wanted, int offset, int length) {
            aim(wanted, offset, length);
            return seekInBlock() || next();
        }

        private void aim(byte[] wanted, int offset, int length) {
            target = wanted;
            targetStart = offset;
            targetEnd = offset + length;
        }

        /** Seeks, but returns false if the block in which the target belongs has only lower terms. */
        private boolean seekInBlock() {
            if (layout.termCount() == 0) {
                return false;
            }
            key = DictionaryLayout.keyOf(target, targetStart, targetEnd - targetStart);
            int agreed = onTerm ? agreement(term.array(), 0, term.length(), 0) : 0;
            boolean ahead = onTerm && isBelow(term.array(), agreed, term.length() - agreed, agreed);
            long here = (index - 1) / BLOCK_TERMS;
            long number = ahead ? findBlockFrom(here) : findBlock();
            return (ahead && number == here) ? scan(number, entry.end(), agreed) : scan(number, enter(number), 0);
        }

        /** Returns the last block whose first term is not above the target, or the first block. */
        private long findBlock() {
            long first = search(layout.summaryOffset(), layout.stretchCount(), 0, STRETCH_BLOCKS) * STRETCH_BLOCKS;
            long blocks = Math.min(STRETCH_BLOCKS, layout.blockCount() - first);
            long keys = layout.keysOffset() + first * Long.BYTES;
            long offsets = layout.offsetsOffset() + first * Long.BYTES;
            touched = Memory.touch(dictionary.memory, keys, keys + blocks * Long.BYTES)
                    + Memory.touch(dictionary.memory, offsets, offsets + (blocks + 1) * Long.BYTES);
            return first + search(keys, blocks, first, 1);
        }

        /** The same, given a block whose first term is not above the target. It looks at the nearest blocks first. */
        private long findBlockFrom(long first) {
            long keys = layout.keysOffset() + first * Long.BYTES;
            long left = layout.blockCount() - first;
            long span = 1;
            while (span < left
                    && Long.compareUnsigned(Memory.longAt(dictionary.memory, keys + span * Long.BYTES), key) <= 0) {
                span *= 2;
            }
            return first + search(keys, Math.min(span, left), first, 1);
        }

        /** Searches the keys of every {@code step}-th block from a first one, and returns the index of the last not above. */
        private long search(long keys, long count, long firstBlock, int step) {
            MemorySegment memory = dictionary.memory;
            long found = 0;
            for (long left = count; left > 1; left -= left >>> 1) {
                long middle = found + (left >>> 1);
                long other = Memory.longAt(memory, keys + middle * Long.BYTES);
                int order =
                        other == key ? compareFirstTerm(firstBlock + middle * step) : Long.compareUnsigned(other, key);
                found += (left >>> 1) & ((order - 1) >> 31);
            }
            return found;
        }

        private int compareFirstTerm(long number) {
            dictionary.file.verify(dictionary.blocks.blockStart(number), dictionary.blocks.blockStart(number + 1));
            input.moveTo(dictionary.memory, dictionary.blocks.blockStart(number))
                    .readVarying();
            FrontCoder.read(dictionary.memory, input.position() + (version1 ? 0 : 1), firstTerm);
            return Arrays.compareUnsigned(firstTerm.array(), 0, firstTerm.length(), target, targetStart, targetEnd);
        }

        /** Returns how many of some stored bytes agree with the target's, from those that have matched on. */
        private int agreement(byte[] stored, int at, int storedLength, int matched) {
            int from = targetStart + matched;
            int agreed = 0;
            while (agreed < Math.min(storedLength, targetEnd - from) && stored[at + agreed] == target[from + agreed]) {
                agreed++;
            }
            return agreed;
        }

        /** Compares what is left of a term and the target after the bytes on which they agree. */
        private boolean isBelow(byte[] stored, int at, int storedLength, int matched) {
            int from = targetStart + matched;
            return from < targetEnd && (storedLength == 0 || Byte.compareUnsigned(stored[at], target[from]) < 0);
        }

        /** Passes a block's lower terms without spelling them out. The one before agrees with the target so far. */
        private boolean scan(long number, long firstStart, int agreed) {
            long blockEnd = Math.min(layout.termCount(), (number + 1) * BLOCK_TERMS);
            long start = firstStart;
            int matched = agreed;
            while (index < blockEnd) {
                index++;
                readLengths();
                int stored = position;
                position += rest;
                int size = (int) readVarint();
                long end = start + readVarint();
                boolean reached = shared < matched;
                if (shared == matched) {
                    int more = agreement(bytes, stored, rest, matched);
                    matched += more;
                    reached = !isBelow(bytes, stored + more, rest - more, matched);
                }
                if (reached) {
                    Objects.checkFromIndexSize(stored, rest, block.length());
                    term.set(target, targetStart, shared);
                    term.append(bytes, stored, rest);
                    entry.set(size, start, end);
                    onTerm = true;
                    return true;
                }
                start = end;
            }
            return false;
        }

        @Override
        public @Nullable IntPredicate near(int[] word, int edits) {
            TypoFilter filter = TypoFilter.suits(layout.termCount()) ? dictionary.typoFilter.get() : null;
            int[] candidates = filter == null ? null : filter.candidates(word, edits);
            if (candidates == null) {
                return null;
            }
            PrimitiveIterator.OfInt left = Arrays.stream(candidates).iterator();
            return wanted -> {
                while (left.hasNext()) {
                    int candidate = left.nextInt();
                    if (candidate % (1 << TypoFilter.EDIT_BITS) <= wanted) {
                        moveTo(candidate >>> TypoFilter.EDIT_BITS);
                        return true;
                    }
                }
                return false;
            };
        }

        private void moveTo(long ordinal) {
            if (ordinal < index || ordinal / BLOCK_TERMS > index / BLOCK_TERMS) {
                index = ordinal - ordinal % BLOCK_TERMS;
            }
            while (index <= ordinal) {
                next();
            }
        }

        @Override
        public int sharedLength() {
            return shared;
        }

        @Override
        public ByteRun term() {
            return term;
        }

        @Override
        public TermEntry entry() {
            return entry;
        }
    }
}
