package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.SegmentField;

/** A {@link KeywordColumn}, less its tier's way of finding a value's ordinal. */
public abstract class KeywordRowColumn extends RowColumn implements KeywordColumn {
    private final SegmentField terms;

    protected KeywordRowColumn(Parts parts, SegmentField terms) {
        this(parts, Longs.identity(0), terms);
    }

    KeywordRowColumn(Parts parts, Longs ends, SegmentField terms) {
        super(parts, ends, null);
        this.terms = terms;
    }

    @Override
    public final int ordinalCount() {
        return (int) highestKey() + 1;
    }

    @Override
    public final SegmentField terms() {
        return terms;
    }

    @Override
    public final void count(int[] documents, int count, int[] counts, Scratch scratch) {
        if (rows instanceof Rows.LeadingRows && starts.isIdentity() && count > 0 && documents[count - 1] < rows.count) {
            keys.tally(documents, count, counts);
            return;
        }
        forEachBatchOfKeys(
                documents,
                count,
                (ordinals, length) -> {
                    for (int i = 0; i < length; i++) {
                        counts[(int) ordinals[i]]++;
                    }
                },
                scratch);
    }
}
