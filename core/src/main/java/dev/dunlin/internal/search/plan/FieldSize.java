package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.match.Deadline;
import org.jspecify.annotations.Nullable;

/** How many documents have a field, and how many terms they have in it, with the deleted ones. */
public record FieldSize(String field) implements Statistic<FieldSize.Size> {
    /** The answer. */
    public record Size(long documents, long tokens) {}

    /** Returns a field's size in the whole index. A shard's own stands in where writes have overtaken that. */
    static Size of(FieldStatistics field, @Nullable GlobalStatistics global) {
        Size size = global == null ? null : global.find(new FieldSize(field.name));
        return size == null || size.documents < field.documentCount
                ? new Size(field.documentCount, field.tokenCount)
                : size;
    }

    @Override
    public Size answer(Snapshot shard, Deadline deadline) {
        FieldStatistics statistics = FieldStatistics.of(field, shard.segments());
        return new Size(statistics.documentCount, statistics.tokenCount);
    }

    @Override
    public Size merge(Size one, Size other) {
        return new Size(one.documents + other.documents, one.tokens + other.tokens);
    }
}
