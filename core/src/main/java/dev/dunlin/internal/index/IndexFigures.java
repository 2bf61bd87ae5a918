package dev.dunlin.internal.index;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.IndexStats;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.SegmentStats;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** See {@link IndexStats}. */
record IndexFigures(
        String name,
        IndexOptions options,
        long sequence,
        long logBytes,
        List<String> fields,
        Map<String, Set<FieldType>> fieldTypes,
        List<SegmentStats> segments,
        Optional<String> writeFailure,
        Optional<String> mergeFailure,
        RebuildStatus rebuild)
        implements IndexStats {
    @Override
    public long documents() {
        return segments.stream().mapToLong(SegmentStats::documents).sum();
    }

    @Override
    public long deletedDocuments() {
        return segments.stream().mapToLong(SegmentStats::deletedDocuments).sum();
    }

    static IndexStats of(
            String name,
            IndexSnapshot held,
            long rebuiltSerial,
            @Nullable DunlinException writeFailure,
            @Nullable DunlinException mergeFailure) {
        Snapshot snapshot = held.snapshot();
        List<SegmentStats> segments = IntStream.range(0, held.slots().size())
                .mapToObj(i -> held.slots().get(i).stats(snapshot.segments().get(i)))
                .toList();
        return new IndexFigures(
                name,
                snapshot.schema().options(),
                held.sequence(),
                held.logBytes(),
                snapshot.fieldNames(),
                typesOf(snapshot),
                segments,
                Optional.ofNullable(writeFailure).map(Failures::message),
                Optional.ofNullable(mergeFailure).map(Failures::message),
                statusOf(held.rebuild(), snapshot, rebuiltSerial));
    }

    /** Within a segment, it takes the deleted documents to be spread evenly. */
    private static RebuildStatus statusOf(RebuildState state, Snapshot snapshot, long rebuiltSerial) {
        long done = 0;
        long total = 0;
        for (SegmentView view : state.target() == null ? List.<SegmentView>of() : snapshot.segments()) {
            long passed = view.firstFrom(Math.max(state.nextSerial(), rebuiltSerial));
            done += passed * view.liveCount() / Math.max(1, view.segment().documentCount());
            total += view.liveCount();
        }
        Optional<String> failure = Optional.of(state.failure()).filter(text -> !text.isEmpty());
        return new RebuildStatus(state.target() != null, done, total, failure);
    }

    private static Map<String, Set<FieldType>> typesOf(Snapshot snapshot) {
        Map<String, Set<FieldType>> types = new TreeMap<>();
        snapshot.fieldNames().forEach(name -> add(types, name, FieldType.TEXT));
        for (SegmentView view : snapshot.segments()) {
            for (Column column : view.segment().columns()) {
                if (HiddenFields.isHidden(column.name())) {
                    continue;
                }
                FieldType number = column.hasFloats() ? FieldType.FLOAT : FieldType.INTEGER;
                add(types, column.name(), column instanceof KeywordColumn ? FieldType.BOOLEAN : number);
            }
        }
        snapshot.schema().schema().fields().forEach((name, field) -> types.put(name, EnumSet.of(field.type())));
        return Collections.unmodifiableMap(types);
    }

    /** Integers beside floats are just floats. */
    private static void add(Map<String, Set<FieldType>> types, String name, FieldType type) {
        Set<FieldType> known = types.computeIfAbsent(name, _ -> EnumSet.noneOf(FieldType.class));
        known.add(type);
        if (known.contains(FieldType.FLOAT)) {
            known.remove(FieldType.INTEGER);
        }
    }
}
