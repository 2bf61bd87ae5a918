package dev.dunlin.internal.cluster.read;

import dev.dunlin.internal.request.Found;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.ValueField;
import dev.dunlin.internal.shard.Shards;
import dev.dunlin.internal.sort.Cursor;
import dev.dunlin.model.SortKey;
import java.util.Comparator;
import java.util.List;

/**
 * The order of hits from all shards. A hit's <i>place</i> stands where one node has its serial: the serial, and below it
 * the shard. Replicas give a document the same serial, so no order depends on which was asked. One thread owns it.
 */
public final class HitOrder implements Comparator<Found> {
    private static final int SHARD_BITS = Integer.numberOfTrailingZeros(Shards.MAX_SHARDS);

    private final List<SortKey> keys;
    private final boolean sorted;
    private final Value first = new Value();
    private final Value second = new Value();

    /** Takes a request's sort, which may be empty. */
    public HitOrder(List<SortKey> sort) {
        sorted = !sort.isEmpty();
        keys = sorted ? sort : List.of(SortKey.BEST);
    }

    public static long place(long serial, int shard) {
        return serial << SHARD_BITS | shard;
    }

    public List<SortKey> keys() {
        return keys;
    }

    boolean isSorted() {
        return sorted;
    }

    /** Returns the cursor with which a shard goes on after a place among all shards. */
    public String cursorOn(int shard, Cursor after) {
        long serial = after.serial() >> SHARD_BITS;
        int order = Long.compare(place(serial, shard), after.serial());
        boolean newestFirst = keys.stream()
                .filter(HitOrder::isWritten)
                .findFirst()
                .map(SortKey::descending)
                .orElse(false);
        // If the shard's own document with that serial is still to come, the cursor steps back over it.
        long back = newestFirst ? (order < 0 ? 1 : 0) : (order > 0 ? -1 : 0);
        return new Cursor(after.values(), serial + back).encode(keys);
    }

    @Override
    public int compare(Found one, Found other) {
        int written = Long.compare(one.place().serial(), other.place().serial());
        for (int i = 0; i < keys.size(); i++) {
            SortKey key = keys.get(i);
            Object value = one.place().values().get(i);
            Object rival = other.place().values().get(i);
            int order;
            if (value == null || rival == null) {
                order = Boolean.compare(value == null, rival == null);
            } else {
                order = isWritten(key) ? written : compareValues(value, rival);
                order = key.descending() ? -order : order;
            }
            if (order != 0) {
                return order;
            }
        }
        return written;
    }

    /** Compares two values of a field or two scores, the lowest first. */
    public int compareValues(Object one, Object other) {
        ValueField.read(one, first);
        ValueField.read(other, second);
        return first.compareWith(second);
    }

    private static boolean isWritten(SortKey key) {
        return key.field().equals(SortKey.OLDEST.field());
    }
}
