package dev.dunlin.internal.index;

import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.IndexStats;
import dev.dunlin.model.SegmentStats;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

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
        Optional<String> mergeFailure)
        implements IndexStats {
    @Override
    public long documents() {
        return segments.stream().mapToLong(SegmentStats::documents).sum();
    }

    @Override
    public long deletedDocuments() {
        return segments.stream().mapToLong(SegmentStats::deletedDocuments).sum();
    }
}
