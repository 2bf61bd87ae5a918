package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.ProbedSet;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.Segment;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongPredicate;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * The groups that a collapsed search has found. A document's group is its lowest value of a field, and the documents
 * without one are a group too. One thread owns it.
 */
public final class SeenGroups {
    /** About what a group takes of the heap. */
    private static final int GROUP_BYTES = 150;

    private static final Scratch.Key<Batch> BATCH = new Scratch.Key<>(Batch::new).holding(4);

    private static final class Batch {
        final int[] one = new int[Blocks.BUFFER];
        final int[] found = new int[Blocks.BUFFER];
        final long[] keys = new long[Blocks.BUFFER];
        final byte[] seen = new byte[Blocks.BUFFER];
    }

    private final Snapshot snapshot;
    private final ValueField field;
    private final Scratch scratch;
    private final Set<@Nullable Object> seen = emptySet();
    private final Value value = new Value();

    public SeenGroups(Snapshot snapshot, ValueField field, Scratch scratch) {
        this.snapshot = snapshot;
        this.field = field;
        this.scratch = scratch;
    }

    /** Returns a set of groups in which 1 and 1.0 are the same. One thread owns it. */
    public static Set<@Nullable Object> emptySet() {
        Comparator<Object> values = ValueField.lowestFirst();
        return new TreeSet<@Nullable Object>((one, other) -> one == null || other == null
                ? Boolean.compare(one == null, other == null)
                : values.compare(one, other));
    }

    /** Returns the group of a document, given its index-wide number. */
    public @Nullable Object groupOf(int document) {
        int segment = snapshot.segmentOf(document);
        Batch batch = scratch.shared(BATCH);
        batch.one[0] = document - snapshot.base(segment);
        for (Column column : field.columns(snapshot.segments().get(segment).segment())) {
            if (column.keys(batch.one, 1, false, batch.found, batch.keys, scratch) > 0) {
                column.read(batch.keys[0], value, scratch);
                return field.shown(value);
            }
        }
        return null;
    }

    /** Returns whether the group is new. */
    public boolean add(@Nullable Object group) {
        boolean added = seen.add(group);
        SearchMemory.hold(added ? GROUP_BYTES + (group instanceof String text ? text.length() : 0) : 0);
        return added;
    }

    /** Returns a plan for the documents of the groups that have been added by the time that it runs. */
    Plan plan() {
        return new Plan.Constant() {
            @Override
            Matcher bind(SegmentBinder in, boolean scoring) {
                return ProbedSet.of(testIn(in.segment), 0, in.factory);
            }
        };
    }

    private ProbedSet.Test testIn(Segment segment) {
        List<Column> columns = field.columns(segment).reversed();
        List<LongPredicate> seenKeys = columns.stream().map(this::seenIn).toList();
        byte missing = (byte) (seen.contains(null) ? 1 : 0);
        Batch batch = scratch.shared(BATCH);
        return (documents, count, kept) -> {
            Arrays.fill(batch.seen, 0, count, missing);
            for (int column = 0; column < columns.size(); column++) {
                LongPredicate keys = seenKeys.get(column);
                int found = columns.get(column).keys(documents, count, false, batch.found, batch.keys, scratch);
                for (int i = 0; i < found; i++) {
                    batch.seen[batch.found[i]] = (byte) (keys.test(batch.keys[i]) ? 1 : 0);
                }
            }
            int matches = 0;
            for (int i = 0; i < count; i++) {
                kept[matches] = i;
                matches += batch.seen[i];
            }
            return matches;
        };
    }

    /** In a column of numbers without order, a value may have many keys, and none can be looked up. */
    private LongPredicate seenIn(Column column) {
        if (column.isOrdered() || column instanceof KeywordColumn) {
            return keysIn(column)::contains;
        }
        return key -> {
            column.read(key, value, scratch);
            return seen.contains(field.shown(value));
        };
    }

    private LongHashSet keysIn(Column column) {
        LongHashSet keys = new LongHashSet();
        Range range = new Range();
        long[] ends = new long[2];
        for (Object group : seen) {
            if (group == null) {
                continue;
            }
            boolean keyword = ValueField.read(group, value).form() == Value.Form.KEYWORD;
            if (column instanceof KeywordColumn keywords) {
                ByteRun bytes = value.keyword();
                keys.add(keyword ? keywords.ordinalOf(bytes.array(), 0, bytes.length(), scratch) : -1);
            } else if (!keyword) {
                range.from(true).set(value);
                range.to(true).set(value);
                if (column.keysIn(range, ends, scratch)) {
                    keys.add(ends[0]);
                }
            }
        }
        return keys;
    }
}
