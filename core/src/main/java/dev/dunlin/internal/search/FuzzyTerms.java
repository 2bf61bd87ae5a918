package dev.dunlin.internal.search;

import dev.dunlin.internal.expand.NearTerms;
import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Packer;
import dev.dunlin.internal.util.Unpacker;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The terms that a fuzzy word takes. One that is among the best of all is among the best of each shard that has it, so
 * the merged frequencies are whole.
 *
 * @param keyword whether the field is a column of keywords, whose frequencies no score needs
 */
public record FuzzyTerms(String field, boolean keyword, String word, int edits)
        implements Question<List<FuzzyTerms.Term>> {
    /** A term, with its {@link Frequency}. */
    public record Term(NearTerms.Near near, long frequency) {}

    public static FuzzyTerms unpack(Unpacker in) {
        return new FuzzyTerms(in.text(), in.flag(), in.text(), in.within(0, Limits.MAX_FUZZY_EDITS));
    }

    /** Returns the terms of one snapshot, the most similar first. */
    List<NearTerms.Near> findIn(Snapshot snapshot, Deadline deadline) {
        NearTerms near = new NearTerms(word, edits, deadline);
        for (SegmentView view : snapshot.segments()) {
            SegmentField part = partOf(view.segment());
            if (part != null) {
                near.search(part.terms());
            }
        }
        return near.terms();
    }

    private @Nullable SegmentField partOf(Segment segment) {
        if (!keyword) {
            return segment.field(field);
        }
        KeywordColumn column = segment.keywords(field);
        return column == null ? null : column.terms();
    }

    @Override
    public List<Term> answer(Snapshot shard, Deadline deadline) {
        return findIn(shard, deadline).stream()
                .map(near -> new Term(
                        near, keyword ? 0 : new Frequency(field, near.term().toString()).answer(shard, deadline)))
                .toList();
    }

    @Override
    public List<Term> merge(List<Term> one, List<Term> other) {
        Map<NearTerms.Near, Long> sums = new TreeMap<>(NearTerms.BEST_FIRST);
        Stream.concat(one.stream(), other.stream()).forEach(term -> sums.merge(term.near, term.frequency, Long::sum));
        return sums.entrySet().stream()
                .limit(Limits.MAX_FUZZY_TERMS)
                .map(sum -> new Term(sum.getKey(), sum.getValue()))
                .toList();
    }

    @Override
    public void pack(Packer out) {
        out.text(field).flag(keyword).text(word).int32(edits);
    }

    @Override
    public void packAnswer(List<Term> answer, Packer out) {
        out.list(
                answer,
                term -> out.text(term.near.term().toString())
                        .float32(term.near.similarity())
                        .int64(term.frequency));
    }

    @Override
    public List<Term> unpackAnswer(Unpacker in) {
        return in.list(() -> {
            byte[] bytes = in.bytes();
            ByteRun term = new ByteRun();
            term.set(bytes, 0, bytes.length);
            return new Term(new NearTerms.Near(term, in.float32()), in.int64());
        });
    }
}
