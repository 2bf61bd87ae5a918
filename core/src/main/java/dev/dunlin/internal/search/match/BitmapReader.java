package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.simd.SetBits;
import dev.dunlin.internal.base.simd.WeightedBytes;
import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.util.ArrayList;
import java.util.List;

/** Reads the intersection of bitmaps, and passes over the words whose bounds stay under the floor. */
@SuppressWarnings("NullAway.Init") // A pooled object: clear() sets every field before any use.
final class BitmapReader {
    private static final int STRETCH = 4 * Long.SIZE;

    /** With no bitmap in it, it passes over nothing. */
    final WordBounds bounds = new WordBounds();

    private final long[] words = new long[STRETCH];
    private final List<Bitmap> bitmaps = new ArrayList<>();
    private MatcherFactory factory;
    private int wordCount;

    /** The array holds the intersection from this word up to the next number. */
    private int stretchStart;

    private int stretchEnd;

    /** A bit for each word still to be read, of the 64 from the next number. */
    private long unread;

    private int groupStart;

    BitmapReader clear(MatcherFactory owner) {
        bitmaps.clear();
        bounds.clear(0);
        factory = owner;
        wordCount = (owner.documentCount + 63) >>> 6;
        stretchEnd = 0;
        groupStart = -Long.SIZE;
        unread = 0;
        return this;
    }

    /** Adds a bitmap. If reading has begun, some documents that it lacks may still come. */
    void add(Bitmap bitmap) {
        bitmaps.add(bitmap);
    }

    /** Reads the next documents, at most a batch, and returns how many, or 0 at the end. */
    int next(double floor, int[] documents) {
        int count = 0;
        while (unread != 0 || findWords(floor)) {
            for (long left = unread; left != 0; left &= left - 1) {
                int index = groupStart + Long.numberOfTrailingZeros(left);
                long word = words[index - stretchStart];
                if (count + Long.bitCount(word) > Blocks.BATCH) {
                    unread = left;
                    return count;
                }
                count = SetBits.append(word, index << 6, documents, count);
            }
            unread = 0;
        }
        return count;
    }

    private boolean findWords(double floor) {
        groupStart = Math.max(groupStart, (factory.from >>> 6 & -Long.SIZE) - Long.SIZE);
        while (unread == 0 && groupStart + Long.SIZE < (factory.to + 63) >>> 6) {
            groupStart += Long.SIZE;
            factory.deadline.step();
            unread = bounds.reaching(groupStart, floor) & (-1L >>> -Math.min(Long.SIZE, wordCount - groupStart));
            if (unread != 0) {
                if (groupStart >= stretchEnd) {
                    intersect();
                }
                unread &= Kernels.BEST.nonZero(words, groupStart - stretchStart);
            }
        }
        return unread != 0;
    }

    private void intersect() {
        stretchStart = groupStart;
        stretchEnd = Math.min(wordCount, stretchStart + STRETCH);
        for (int i = 0; i < bitmaps.size(); i++) {
            WordOperation operation = i == 0 ? WordOperation.COPY : WordOperation.AND;
            bitmaps.get(i).combine(operation, stretchStart, words, stretchEnd - stretchStart);
        }
    }

    /** Bounds a score in each run of 64 documents: the stored bounds of some bitmaps, and a constant for all the rest. */
    static final class WordBounds {
        private static final double TOTAL_WEIGHT = 1 << 22;

        private final WeightedBytes sum = new WeightedBytes();
        private double unitsPerWeight;
        private double constant;

        /** Starts an empty sum. The weights that will be added come to no more than the total. */
        void clear(double totalWeight) {
            sum.clear();
            unitsPerWeight = totalWeight > 0 ? TOTAL_WEIGHT / totalWeight : 0;
            constant = 0;
        }

        void add(Bitmap bitmap, double weight) {
            if (sum.size() == WeightedBytes.CAPACITY) {
                constant += weight * bitmap.maxSaturation();
                return;
            }
            sum.add(bitmap.wordBounds(), bitmap.wordBoundsOffset(), (int) Math.ceil(weight * unitsPerWeight));
            constant += weight * bitmap.boundAllowance();
        }

        void addConstant(double score) {
            constant += score;
        }

        /** Returns a bit for each of 64 words from the first in which a document may reach the floor. */
        long reaching(int firstWord, double floor) {
            int threshold = (int) ((floor - constant) * unitsPerWeight / Saturation.STEP) - 1;
            return floor > constant && threshold > 0 ? Kernels.BEST.reaching(sum, firstWord, threshold) : -1;
        }
    }
}
