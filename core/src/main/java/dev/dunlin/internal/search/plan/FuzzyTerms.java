package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The terms that score for a fuzzy word, as {@link NearTerms} lists them. One that is among the best of all is among the
 * best of each shard that has it, so the merged frequencies are whole.
 */
public record FuzzyTerms(String field, String word, int edits) implements Statistic<List<FuzzyTerms.Term>> {
    private static final Scratch.Key<int[]> DOCUMENTS = new Scratch.Key<>(() -> new int[Blocks.BUFFER]);

    /** A list is opened with norms, though these are never scored by. */
    private static final Scratch.Key<Norms> NORMS = new Scratch.Key<>(() -> new Norms().set(Bm25.DEFAULT, 1));

    /** A term, with its {@link Frequency}. */
    public record Term(NearTerms.Near near, long frequency) {}

    public FuzzyTerms {
        Statistic.requireWithin(edits, 0, Limits.MAX_FUZZY_EDITS);
    }

    /** Returns the terms of one snapshot, the most similar first. */
    List<NearTerms.Near> findIn(Snapshot snapshot, Deadline deadline) {
        NearTerms near = new NearTerms(word, edits, deadline);
        Scratch scratch = new Scratch();
        for (SegmentView view : snapshot.segments()) {
            SegmentField part = view.segment().field(field);
            if (part != null) {
                near.search(part::terms, entry -> isLive(entry, part, view.deletions(), scratch));
            }
        }
        return near.terms();
    }

    static boolean isLive(TermEntry entry, SegmentField part, Deletions deletions, Scratch scratch) {
        if (entry.size() > deletions.count()) {
            return true;
        }
        scratch.recycle();
        int[] documents = scratch.take(DOCUMENTS);
        Postings list = part.postings(entry, scratch.take(NORMS), scratch);
        for (int count; (count = list.next(0, documents)) > 0; ) {
            if (deletions.removeFrom(documents, count) > 0) {
                return true;
            }
        }
        return false;
    }

    @Override
    public List<Term> answer(Snapshot shard, Deadline deadline) {
        return findIn(shard, deadline).stream()
                .map(near -> new Term(near, new Frequency(field, near.term()).answer(shard, deadline)))
                .toList();
    }

    @Override
    public List<Term> merge(List<Term> one, List<Term> other) {
        Map<NearTerms.Near, Term> sums = new TreeMap<>(NearTerms.BEST_FIRST);
        Stream.concat(one.stream(), other.stream())
                .forEach(term -> sums.merge(
                        term.near,
                        term,
                        (a, b) -> new Term(a.near.live() ? a.near : b.near, a.frequency + b.frequency)));
        List<Term> best = new ArrayList<>();
        int live = 0;
        for (Iterator<Term> terms = sums.values().iterator(); terms.hasNext() && live < Limits.MAX_FUZZY_TERMS; ) {
            best.add(terms.next());
            live += best.getLast().near.live() ? 1 : 0;
        }
        return best;
    }
}
