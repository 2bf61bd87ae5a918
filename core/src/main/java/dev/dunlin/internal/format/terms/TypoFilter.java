package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.segment.TermCursor;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the few terms of a large dictionary that may be within two edits of a word, by testing 64 terms at once. It is
 * immutable.
 *
 * <p>Terms are filed by their length in code points, so only five lengths are searched. A <i>group</i> is 64 neighbours
 * of one length. It holds a byte for the first code point of each, then one for the second of each, and so on. Code
 * points that share a byte pass for equal, so the caller must check each term.
 */
public final class TypoFilter {
    /** A candidate is its ordinal above so many bits, which hold a lower bound on its edits. */
    public static final int EDIT_BITS = 2;

    /** Longer terms are left out. */
    private static final int LONGEST = 32;

    /** The byte of no code point, which stands before and after a word. */
    private static final int NOTHING = 255;

    private static final int MARGIN = 2;

    /** A smaller dictionary is walked as quickly. */
    private static final int FEWEST_TERMS = 8192;

    /** At about 13 bytes a term, a filter takes at most a tenth of the heap. */
    private static final long MOST_TERMS =
            Math.min(1 << 25, Runtime.getRuntime().maxMemory() / 128);

    /** By length: each group's places in turn, and each term's ordinal. */
    private final byte[][] groups = new byte[LONGEST + 1][];

    private final int[][] ordinals = new int[LONGEST + 1][];

    /** Reads all the terms twice, from new cursors. */
    public TypoFilter(Supplier<TermCursor> dictionary) {
        int[] codePoints = new int[LONGEST + 1];
        int[] counts = new int[LONGEST + 2];
        for (TermCursor terms = dictionary.get(); terms.next(); ) {
            counts[decode(terms.term(), codePoints)]++;
        }
        Arrays.setAll(ordinals, length -> new int[counts[length]]);
        Arrays.setAll(groups, length -> new byte[Math.ceilDiv(counts[length], Long.SIZE) * Long.SIZE * length]);
        Arrays.fill(counts, 0);
        TermCursor terms = dictionary.get();
        for (int ordinal = 0; terms.next(); ordinal++) {
            int length = decode(terms.term(), codePoints);
            if (length <= LONGEST) {
                ordinals[length][counts[length]] = ordinal;
                add(codePoints, length, counts[length]++);
            }
        }
    }

    /** Returns whether a dictionary of so many terms should have one. */
    static boolean suits(long termCount) {
        return termCount >= FEWEST_TERMS && termCount <= MOST_TERMS && Kernels.BEST.vectorBits() > 0;
    }

    /** Returns the number of code points, or one more than the longest. */
    private static int decode(ByteRun term, int[] codePoints) {
        int length = 0;
        for (int at = 0; at < term.length() && length <= LONGEST; at += Utf8.length(codePoints[length++])) {
            codePoints[length] = Utf8.decode(term.array(), at, term.length());
        }
        return length;
    }

    private void add(int[] codePoints, int length, int index) {
        int first = index / Long.SIZE * Long.SIZE * length + index % Long.SIZE;
        for (int place = 0; place < length; place++) {
            groups[length][first + place * Long.SIZE] = byteOf(codePoints[place]);
        }
    }

    private static byte byteOf(int codePoint) {
        return (byte) Math.floorMod(codePoint, NOTHING);
    }

    /** Returns the ascending candidates for one edit or two, or null if the word is too long to be looked for here. */
    public int @Nullable [] candidates(int[] word, int edits) {
        if (word.length + edits > LONGEST) {
            return null;
        }
        byte[] padded = new byte[word.length + 3 * MARGIN];
        Arrays.fill(padded, (byte) NOTHING);
        for (int place = 0; place < word.length; place++) {
            padded[place + MARGIN] = byteOf(word[place]);
        }
        IntStream.Builder found = IntStream.builder();
        for (int length = Math.max(0, word.length - edits); length <= word.length + edits; length++) {
            for (int first = 0; first < ordinals[length].length; first += Long.SIZE) {
                test(length, first, padded, word.length - length, edits, found);
            }
        }
        int[] sorted = found.build().toArray();
        Arrays.sort(sorted);
        return sorted;
    }

    /**
     * Runs a Levenshtein automaton on a group. A state has a bit for each term that can be in it: after no edit; after
     * one that leaves the word a place behind the term, level with it, or a place ahead; or after two that leave it as
     * far ahead as it is longer. Only one of a swap's two code points is compared.
     */
    private void test(int length, int first, byte[] word, int longer, int edits, IntStream.Builder found) {
        byte[] bytes = groups[length];
        long none = -1;
        long behind = -1;
        long level = -1;
        long ahead = -1;
        long one = Math.abs(longer) < 2 ? -1 : 0;
        long two = -1;
        long swapping = 0;
        long swappingAfterOne = 0;
        for (int place = MARGIN, at = first * length; place < length + MARGIN; place++, at += Long.SIZE) {
            long same = Kernels.BEST.equalBytes(bytes, at, word[place]);
            long previous = Kernels.BEST.equalBytes(bytes, at, word[place - 1]);
            long next = Kernels.BEST.equalBytes(bytes, at, word[place + 1]);
            long levelBefore = level;
            long behindBefore = behind;
            long aheadBefore = ahead;
            behind = (behind & previous) | none;
            level = (level & same) | none | (swapping & previous);
            swapping = none & next;
            none &= same;
            ahead = (ahead & next) | none;
            if (longer == 0) {
                two = (two & same) | levelBefore | aheadBefore | behind | (swappingAfterOne & previous);
                swappingAfterOne = levelBefore & next;
                one = level;
            } else if (longer == 1) {
                two = (two & next) | aheadBefore | level | (swappingAfterOne & same);
                swappingAfterOne = aheadBefore;
                one = ahead;
            } else if (longer == -1) {
                two = (two & previous) | behindBefore | levelBefore | swappingAfterOne;
                swappingAfterOne = behindBefore & same;
                one = behind;
            } else {
                two = (two & Kernels.BEST.equalBytes(bytes, at, word[place + longer]))
                        | (longer > 0 ? ahead : behindBefore);
            }
            if ((edits == 1 ? one : two) == 0) {
                return;
            }
        }
        long passed = (edits == 1 ? one : two) & -1L >>> -Math.min(Long.SIZE, ordinals[length].length - first);
        for (; passed != 0; passed &= passed - 1) {
            int bit = Long.numberOfTrailingZeros(passed);
            int least = longer == 0 && (none >>> bit & 1) != 0 ? 0 : 2 - (int) (one >>> bit & 1);
            found.add(ordinals[length][first + bit] << EDIT_BITS | least);
        }
    }
}
