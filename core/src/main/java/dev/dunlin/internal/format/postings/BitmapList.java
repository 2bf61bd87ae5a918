package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.simd.SetBits;
import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.io.IOException;
import java.lang.foreign.MemorySegment;

/** A long list whose documents are a bitmap: a probe is a bit test, and an ordinal is a rank. */
final class BitmapList extends LongList implements Bitmap {
    static final Scratch.Key<BitmapList> KEY =
            Scratch.Key.using(BitmapList::new).holding(1);

    private final int[] found = new int[Blocks.BUFFER];
    private long fullRanksOffset;
    private long ranksOffset;
    private long wordBoundsOffset;

    BitmapList(Scratch scratch) {
        super(scratch);
    }

    @Override
    void open(long start, long end, int documentCount) {
        super.open(start, end, documentCount);
        long pieces = LongLayout.bitmapPieces(documentCount);
        ranksOffset = streams.documentsEnd() - (version1 ? 0 : pieces * Short.BYTES);
        fullRanksOffset = ranksOffset - (version1 ? pieces : LongLayout.fullRanks(pieces)) * Integer.BYTES;
        wordBoundsOffset = fullRanksOffset - 2 * pieces;
    }

    private long word(int index) {
        return Memory.longAt(memory, documentsOffset + (long) index * Long.BYTES);
    }

    @Override
    void decode(int block, int[] documents, int at) {
        int first = lastDocument(block - 1) + 1;
        int last = lastDocument(block);
        int count = at;
        long mask = -1L << first;
        for (int index = first >>> 6; index < last >>> 6; index++, mask = -1) {
            count = SetBits.append(word(index) & mask, index << 6, documents, count);
        }
        SetBits.append(word(last >>> 6) & mask & (-1L >>> ~last), last & ~63, documents, count);
    }

    @Override
    int search(int[] candidates, int count, int[] kept) {
        int matches = 0;
        for (int i = 0; i < count; i++) {
            int candidate = candidates[i];
            kept[matches] = i;
            found[matches] = candidate;
            matches += (int) (word(candidate >>> 6) >>> candidate) & 1;
        }
        return matches;
    }

    @Override
    void probedOrdinals(int[] slots, int count, int[] target) {
        for (int i = 0; i < count; i++) {
            int document = found[slots[i]];
            int index = document >>> 6;
            target[i] = rank(index)
                    + Long.bitCount(word(index & ~1) & -(long) (index & 1))
                    + Long.bitCount(word(index) & ~(-1L << document));
        }
    }

    /** Returns how many bits are set before the two words among which one is. */
    private int rank(int index) {
        return version1
                ? Memory.intAt(memory, fullRanksOffset + (long) (index >>> 1) * Integer.BYTES)
                : Memory.intAt(memory, fullRanksOffset + (long) (index >>> LongLayout.RANK_SHIFT) * Integer.BYTES)
                        + Memory.unsignedShort(memory, ranksOffset + (index & ~1));
    }

    @Override
    public void combine(WordOperation operation, int firstWord, long[] words, int count) {
        Kernels.BEST.combine(operation, memory, documentsOffset + (long) firstWord * Long.BYTES, words, count);
    }

    /** A word's bound needs no rank, and unless the list is very dense it covers fewer postings than a part's. */
    @Override
    void addProbedBounds(int count, double base, double step, double[] sums) {
        for (int i = 0; i < count; i++) {
            sums[i] += base + step * Memory.unsignedByte(memory, wordBoundsOffset + (found[i] >>> 6));
        }
    }

    @Override
    public MemorySegment wordBounds() {
        return memory;
    }

    @Override
    public long wordBoundsOffset() {
        return wordBoundsOffset;
    }

    @Override
    public double boundAllowance() {
        return Saturation.allowance(drift);
    }

    /** Streams ascending documents into a bitmap, its words' bounds and its ranks.  */
    static final class Writer {
        private final Output words;
        private final SpillBuffer bounds;
        private final SpillBuffer fullRanks;
        private final SpillBuffer ranks;
        private int index;
        private long word;
        private int bound;
        private int rank;
        private int fullRank;

        Writer(Output words, SpillBuffers spills) {
            this.words = words;
            bounds = spills.add("word-bounds");
            fullRanks = spills.add("full-ranks");
            ranks = spills.add("ranks");
        }

        void add(int[] documents, int[] saturations, int count) throws IOException {
            for (int i = 0; i < count; i++) {
                int document = documents[i];
                moveTo(document >>> 6);
                word |= 1L << document;
                bound = Math.max(bound, saturations[i]);
            }
        }

        /** Fills the bitmap to the segment's length, appends its bounds and ranks, and gets ready for another. */
        void finish(int documentCount) throws IOException {
            moveTo(2 * LongLayout.bitmapPieces(documentCount));
            bounds.moveTo(words);
            fullRanks.moveTo(words);
            ranks.moveTo(words);
            index = 0;
            rank = 0;
        }

        private void moveTo(int target) throws IOException {
            for (; index < target; index++) {
                if (index % (1 << LongLayout.RANK_SHIFT) == 0) {
                    fullRank = rank;
                    fullRanks.writeInt(rank);
                }
                if (index % 2 == 0) {
                    ranks.writeShort(rank - fullRank);
                }
                words.writeLong(word);
                bounds.writeByte(bound);
                rank += Long.bitCount(word);
                word = 0;
                bound = 0;
            }
        }
    }
}
