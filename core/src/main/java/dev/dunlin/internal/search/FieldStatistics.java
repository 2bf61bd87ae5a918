package dev.dunlin.internal.search;

import dev.dunlin.internal.segment.SegmentField;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** One field across a snapshot's segments. Deleted documents count until they are merged away. */
final class FieldStatistics {
    final byte[] name;
    final @Nullable SegmentField[] bySegment;
    long documentCount;
    long tokenCount;

    FieldStatistics(String name, int segmentCount) {
        this.name = name.getBytes(StandardCharsets.UTF_8);
        bySegment = new SegmentField[segmentCount];
    }

    void add(int segment, SegmentField field) {
        bySegment[segment] = field;
        documentCount += field.documentCount();
        tokenCount += field.tokenCount();
    }
}
