package dev.dunlin.internal.base.simd;

import dev.dunlin.internal.base.util.Blocks;

/**
 * A block of ascending values as 16 <i>groups</i> of eight neighbours, side by side. A row has one value of each group,
 * so a vector's lanes sum the gaps of all groups at once, and many candidates can be looked for at once.
 *
 * <pre>
 * stored          row r holds each group's gap before its value 7 - r, packed, and filled up to a byte
 * for searching   row r holds each group's value r
 * </pre>
 *
 * A short block stores only the groups that it needs, and fills the last with gaps of 0.
 */
public final class GapRows {
    static final int SHIFT = 3;

    /** The number of rows, and so of values in a group. */
    public static final int COUNT = 1 << SHIFT;

    public static final int GROUPS = Blocks.SIZE / COUNT;

    /** Where the groups' last values start in the form for searching. */
    static final int LASTS = (COUNT - 1) * GROUPS;

    private GapRows() {}

    /** Returns how many groups so many values take. */
    public static int groups(int count) {
        return (count + COUNT - 1) >>> SHIFT;
    }

    /** Returns where the gap before a block's value belongs, among full rows. */
    public static int cellOf(int index) {
        return (~index & (COUNT - 1)) * GROUPS + (index >>> SHIFT);
    }

    static int rowBytes(int groups, int width) {
        return (groups * width + 7) >>> 3;
    }

    /** Returns a value of consecutive blocks in the form for searching. */
    static int value(int[] rows, int index) {
        return rows[(index & -Blocks.SIZE) + (index & (COUNT - 1)) * GROUPS + (index >>> SHIFT & (GROUPS - 1))];
    }
}
