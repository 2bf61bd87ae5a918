package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One field across a snapshot's segments. Deleted documents count until they are merged away. */
final class FieldStatistics {
    final String name;
    final @Nullable SegmentField[] bySegment;
    long documentCount;
    long tokenCount;

    FieldStatistics(String name, int segmentCount) {
        this.name = name;
        bySegment = new SegmentField[segmentCount];
    }

    /** Gathers any one field, hidden or not. */
    static FieldStatistics of(String name, List<SegmentView> segments) {
        FieldStatistics statistics = new FieldStatistics(name, segments.size());
        for (int segment = 0; segment < segments.size(); segment++) {
            SegmentField field = segments.get(segment).segment().field(name);
            if (field != null) {
                statistics.add(segment, field);
            }
        }
        return statistics;
    }

    /** Gathers the keywords of a column, as terms. Its counts stay 0. */
    static FieldStatistics ofKeywords(String column, List<SegmentView> segments) {
        FieldStatistics keywords = new FieldStatistics(column, segments.size());
        for (int segment = 0; segment < segments.size(); segment++) {
            KeywordColumn values = segments.get(segment).segment().keywords(column);
            keywords.bySegment[segment] = values == null ? null : values.terms();
        }
        return keywords;
    }

    void add(int segment, SegmentField field) {
        bySegment[segment] = field;
        documentCount += field.documentCount();
        tokenCount += field.tokenCount();
    }
}
