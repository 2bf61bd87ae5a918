package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.simd.GapRows;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.scoring.BestRanks;

/**
 * The bytes of a list of more than one block. Each stream lies apart, so that a count never touches counts or
 * positions, and a ranking never touches positions. Positions come first because they are the largest stream, and
 * can then be written as they arrive.
 *
 * <pre>
 * positions       for each part: every position, packed at the part's width
 * counts          for each block: for each part a mark, packed: its positions' offset in the block's | their width : 5
 *                                 for each part: each count minus one, packed
 * documents       for each block: the gaps between its documents, in {@link GapRows}
 *                 | 0, then for each block the sum of the gap widths up to and including its own : i32
 *                 or: a bitmap aligned to 64 bytes | for each 64 bits, their postings' highest saturation : u8
 *                     | for each 65,536 bits, the bits set before them : i32 | for each 128, those set since : u16
 * directory       for each block, packed: each part's count width : 8 x 4
 *                                         | its offset in the counts, past the marks, above a 1 if those widths are 16 more
 *                                         | its offset in the positions, above the width of its marks : 6
 * last documents  -1, then each block's last : i32
 * part bounds     for each part, filled up to whole blocks: its highest saturation : u8
 * block bounds    for each block: its highest saturation : u8
 * trailer         where counts start : i64 | where documents start : 48 bits | the widths of the directory's offsets : 2 x u8
 *                 | the saturation at rank 4096, 2048 ... 1, or 0 : 13 x u8 | the form : u8
 * </pre>
 *
 * A <i>part</i> is 16 postings. With widths of its own, one long document or high count costs few others any bits. A
 * posting's positions are found from its part's mark and the counts before it there, without decoding a block.
 */
final class LongLayout {
    static final int RANKS = BestRanks.RANKS;
    static final int TRAILER_BYTES = 2 * Long.BYTES + RANKS + 1;
    /** Where in the trailer the int lies whose top two bytes are the directory's widths. */
    static final int WIDTHS_OFFSET = Long.BYTES + Integer.BYTES;

    static final int DOCUMENTS_START_BITS = 48;
    static final int POSITION_WIDTH_BITS = 5;
    static final int MARK_WIDTH_BITS = 6;
    static final int WIDE_COUNTS = 16;

    // The bits of the form.
    static final int BITMAP = 1;
    static final int VERSION_2 = 2;

    /** A bitmap has a full rank for every 1,024 words. */
    static final int RANK_SHIFT = 10;

    static final int BITMAP_ALIGNMENT = 64;

    /** A term in at least one document of this many is a bitmap. Denser still is no faster at ranking. */
    static final int BITMAP_SPARSITY = 32;

    private LongLayout() {}

    static int blockCount(int size) {
        return (size + Blocks.SIZE - 1) >>> Blocks.SHIFT;
    }

    /** Returns the number of full ranks in a bitmap of so many pieces. */
    static long fullRanks(long pieces) {
        return Math.ceilDiv(2 * pieces, 1 << RANK_SHIFT);
    }

    /** Returns the number of 128-bit pieces in a bitmap. */
    static int bitmapPieces(int documentCount) {
        return (documentCount + 127) >>> 7;
    }
}
