package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.nio.charset.StandardCharsets;

/** What BM25 needs of one keyword or boolean, with the deleted documents. */
public record KeywordCounts(String column, String keyword) implements Statistic<KeywordCounts.Counts> {
    /** The documents with the keyword, those with any value, and all their values. */
    public record Counts(long frequency, long documents, long values) {
        /** Returns the score of a match, which as in OpenSearch has a count and a length of 1. */
        float score(long blendedFrequency, Bm25 bm25, float boost) {
            float norm = bm25.k1() * (1 - bm25.b() + bm25.b() / Bm25.averageLength(values, documents));
            return documents == 0
                    ? 0
                    : Bm25.score(boost * Bm25.inverseFrequency(blendedFrequency, documents), 1, 1 / norm);
        }
    }

    @Override
    public Counts answer(Snapshot shard, Deadline deadline) {
        byte[] bytes = keyword.getBytes(StandardCharsets.UTF_8);
        TermEntry entry = new TermEntry();
        Scratch scratch = new Scratch();
        Counts counts = new Counts(0, 0, 0);
        for (SegmentView view : shard.segments()) {
            deadline.step();
            KeywordColumn values = view.segment().keywords(column);
            if (values != null) {
                int frequency = values.terms().find(bytes, 0, bytes.length, entry, scratch) ? entry.size() : 0;
                counts = merge(counts, new Counts(frequency, values.documentCount(), values.valueCount()));
            }
        }
        return counts;
    }

    @Override
    public Counts merge(Counts one, Counts other) {
        return new Counts(one.frequency + other.frequency, one.documents + other.documents, one.values + other.values);
    }
}
