package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Selection;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** A {@link Column} of any tier, made of arrays: rows, each row's first value, each value's key, and bounds. */
public class RowColumn implements Column {
    /**
     * The arrays of a column.
     *
     * @param starts the index of each row's first key, and then the number of keys
     */
    public record Parts(String name, Rows rows, Longs starts, Longs keys, Bounds bounds, Decoder decoder) {}

    private static final Scratch.Key<ColumnSelection> SELECTION = Scratch.Key.using(ColumnSelection::new);
    static final Scratch.Key<Buffers> BUFFERS = new Scratch.Key<>(Buffers::new);

    final Rows rows;
    final Longs starts;
    final Longs keys;
    final Bounds bounds;

    /** A bit for each key, set at the last of its row. Only a sealed column with several values in a row has any. */
    final Longs ends;

    final @Nullable ValueOrder order;
    private final String name;
    private final Decoder decoder;

    public RowColumn(Parts parts) {
        this(parts, Longs.identity(0), null);
    }

    RowColumn(Parts parts, Longs ends, @Nullable ValueOrder order) {
        this.ends = ends;
        name = parts.name();
        rows = parts.rows();
        starts = parts.starts();
        keys = parts.keys();
        bounds = parts.bounds();
        decoder = parts.decoder();
        this.order = order;
    }

    @Override
    public final String name() {
        return name;
    }

    @Override
    public final int documentCount() {
        return rows.count;
    }

    @Override
    public final long valueCount() {
        return keys.size();
    }

    @Override
    public final boolean isOrdered() {
        return decoder.isOrdered();
    }

    @Override
    public final boolean hasFloats() {
        return decoder.hasFloats();
    }

    @Override
    public final void read(long key, Value out, Scratch scratch) {
        decoder.read(key, out, scratch);
    }

    @Override
    public final long lowestKey() {
        return bounds.lowest();
    }

    @Override
    public final long highestKey() {
        return bounds.highest();
    }

    @Override
    public final boolean keysIn(Range range, long[] found, Scratch scratch) {
        Value value = scratch.shared(BUFFERS).value;
        read(lowestKey(), value, scratch);
        boolean cutsLow = range.startsAfter(value);
        if (range.endsBefore(value)) {
            return false;
        }
        read(highestKey(), value, scratch);
        boolean cutsHigh = range.endsBefore(value);
        if (range.startsAfter(value)) {
            return false;
        }
        found[0] = cutsLow ? firstPast(range, false, value, scratch) : lowestKey();
        found[1] = cutsHigh ? firstPast(range, true, value, scratch) - 1 : highestKey();
        return found[0] <= found[1];
    }

    /** Returns the first key that is not below a range, or the first that is above it. The highest key is such. */
    private long firstPast(Range range, boolean above, Value value, Scratch scratch) {
        long low = lowestKey();
        long high = highestKey();
        while (low < high) {
            long middle = low + ((high - low) >>> 1);
            read(middle, value, scratch);
            if (above ? range.endsBefore(value) : !range.startsAfter(value)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    @Override
    public final int keys(int[] documents, int count, boolean highest, int[] kept, long[] out, Scratch scratch) {
        int found = rows.find(documents, count, kept, out);
        if (!starts.isIdentity()) {
            // A row's last value is the one before the next row's first.
            shift(out, found, highest ? 1 : 0);
            starts.gather(out, found);
            shift(out, found, highest ? -1 : 0);
        }
        keys.gather(out, found);
        return found;
    }

    private static void shift(long[] indexes, int count, int distance) {
        for (int i = 0; i < count; i++) {
            indexes[i] += distance;
        }
    }

    /** Returns the index of a row's first key. Keys of no width pass every bounds check, so this one ends their loops. */
    final long startOf(long row) {
        return Objects.checkIndex(starts.get(row), keys.size() + 1);
    }

    @Override
    public final void forEachKey(int[] documents, int count, LongConsumer sink, Scratch scratch) {
        forEachBatchOfKeys(
                documents,
                count,
                (batch, length) -> {
                    for (int i = 0; i < length; i++) {
                        sink.accept(batch[i]);
                    }
                },
                scratch);
    }

    /** Passes on the key of every value of some ascending documents, as the first so many of an array. */
    final void forEachBatchOfKeys(int[] documents, int count, ObjIntConsumer<long[]> sink, Scratch scratch) {
        Buffers buffers = scratch.shared(BUFFERS);
        long[] firsts = buffers.rows;
        int found = rows.find(documents, count, buffers.kept, firsts);
        if (starts.isIdentity()) {
            keys.gather(firsts, found);
            sink.accept(firsts, found);
            return;
        }
        long[] ends = buffers.ends;
        System.arraycopy(firsts, 0, ends, 0, found);
        shift(ends, found, 1);
        starts.gather(firsts, found);
        starts.gather(ends, found);
        long[] indexes = buffers.indexes;
        int length = 0;
        for (int row = 0; row < found; row++) {
            long at = firsts[row];
            long end = Objects.checkIndex(ends[row], keys.size() + 1);
            do {
                if (length >= Blocks.BATCH) {
                    keys.gather(indexes, length);
                    sink.accept(indexes, length);
                    length = 0;
                }
                // Four at a time, needed or not, because a loop that ends with its row mispredicts on most rows.
                indexes[length] = at;
                indexes[length + 1] = at + 1;
                indexes[length + 2] = at + 2;
                indexes[length + 3] = at + 3;
                long left = end - at - 4;
                length += 4 + (int) (left & (left >> 63));
            } while ((at += 4) < end);
        }
        keys.gather(indexes, length);
        sink.accept(indexes, length);
    }

    @Override
    public final Selection select(Range range, Scratch scratch) {
        if (!isOrdered()) {
            return scratch.take(SELECTION).open(this, lowestKey(), highestKey(), range);
        }
        long[] found = scratch.shared(BUFFERS).keyRange;
        return keysIn(range, found, scratch) ? select(found[0], found[1], scratch) : select(1, 0, scratch);
    }

    @Override
    public final Selection select(long lowKey, long highKey, Scratch scratch) {
        return scratch.take(SELECTION).open(this, Math.max(lowKey, lowestKey()), Math.min(highKey, highestKey()), null);
    }

    @Override
    public final int zoneCount() {
        return Math.ceilDiv(rows.count, Blocks.SIZE);
    }

    @Override
    public final int zoneStart(int zone) {
        return zone >= zoneCount() ? rows.end : rows.zoneStart(zone);
    }

    @Override
    public final int zoneOf(int document) {
        return document >= rows.end ? zoneCount() : rows.rank(document) >>> Blocks.SHIFT;
    }

    @Override
    public final long zoneBound(int zone, boolean upper) {
        return (upper ? bounds.zoneHighs() : bounds.zoneLows()).get(zone);
    }

    @Override
    public final long groupBound(int group, boolean upper) {
        return (upper ? bounds.groupHighs() : bounds.groupLows()).get(group);
    }

    /** What one call works with. */
    static final class Buffers {
        final int[] kept = new int[Blocks.BUFFER];
        final long[] rows = new long[Blocks.BUFFER];
        final long[] ends = new long[Blocks.BUFFER];
        final long[] indexes = new long[Blocks.BUFFER];
        final long[] keyRange = new long[2];
        final Value value = new Value();
    }
}
