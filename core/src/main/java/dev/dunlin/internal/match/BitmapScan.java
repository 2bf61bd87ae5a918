package dev.dunlin.internal.match;

import dev.dunlin.internal.codec.SetBits;
import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.simd.Kernels;
import dev.dunlin.internal.simd.WordOperation;
import dev.dunlin.internal.util.Blocks;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Combines bitmaps a stretch of words at a time, to count the result or to read it. */
@SuppressWarnings("NullAway.Init") // A pooled object: clear() sets every field before any use.
final class BitmapScan {
    private static final int STRETCH = 512;

    private final long[] words = new long[STRETCH + 16];
    private final List<Bitmap> bitmaps = new ArrayList<>();
    private final List<WordOperation> operations = new ArrayList<>();
    private Deadline deadline;
    private int wordCount;
    private int firstWord;
    private int filled;
    private int at;

    /** Returns the intersection of two or more matchers if all of them are bitmaps. */
    static @Nullable BitmapScan ofAll(Matchers matchers, MatcherFactory factory) {
        if (matchers.size() < 2 || matchers.get(0).bitmap() == null) {
            return null;
        }
        BitmapScan scan = factory.scan();
        return scan.addBitmaps(WordOperation.AND, matchers) == matchers.size() ? scan : null;
    }

    BitmapScan clear(int documentCount, Deadline queryDeadline) {
        bitmaps.clear();
        operations.clear();
        deadline = queryDeadline;
        wordCount = (documentCount + 63) >>> 6;
        firstWord = 0;
        filled = 0;
        at = 0;
        return this;
    }

    /** Adds a step. The first is AND or OR. */
    void add(WordOperation operation, Bitmap bitmap) {
        operations.add(operation);
        bitmaps.add(bitmap);
    }

    /** Adds a step for each matcher that is a bitmap, and returns how many were. */
    int addBitmaps(WordOperation operation, Matchers matchers) {
        int before = bitmaps.size();
        for (int i = 0; i < matchers.size(); i++) {
            Bitmap bitmap = matchers.get(i).bitmap();
            if (bitmap != null) {
                add(operation, bitmap);
            }
        }
        return bitmaps.size() - before;
    }

    private boolean fill() {
        firstWord += filled;
        filled = Math.min(STRETCH, wordCount - firstWord);
        at = 0;
        if (filled == 0) {
            return false;
        }
        for (int i = 0; i < bitmaps.size(); i++) {
            deadline.step();
            bitmaps.get(i).combine(i == 0 ? WordOperation.COPY : operations.get(i), firstWord, words, filled);
        }
        return true;
    }

    long count(Deletions deletions) {
        long count = 0;
        while (fill()) {
            deletions.clearIn(words, firstWord, filled);
            count += Kernels.BEST.bitCount(words, filled);
        }
        return count;
    }

    /** Reads the next documents, at most a block, and returns how many, or 0 at the end. */
    int next(int[] documents) {
        int count = 0;
        while (at < filled || fill()) {
            int index = at;
            for (; index < filled && count + Long.bitCount(words[index]) <= Blocks.SIZE; index++) {
                count = SetBits.append(words[index], (firstWord + index) << 6, documents, count);
            }
            at = index;
            if (index < filled) {
                break;
            }
        }
        return count;
    }
}
