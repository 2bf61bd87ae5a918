package dev.dunlin.internal.index;

import dev.dunlin.model.SegmentStats;
import java.util.Map;

/** See {@link SegmentStats}. */
record SegmentFigures(
        String name, String tier, long documents, long deletedDocuments, long bytes, Map<String, Long> sectionBytes)
        implements SegmentStats {}
