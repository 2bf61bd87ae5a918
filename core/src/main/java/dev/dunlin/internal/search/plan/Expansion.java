package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.EditDistance;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;

/**
 * The few terms of a field that a word stands for in a structured query: the first that start with it, or those most like
 * it. As with {@link FuzzyTerms}, a term of deleted documents alone takes none of the places.
 *
 * @param keywords whether the field is a column of keywords
 * @param prefix what every term starts with
 * @param edits how far a term may be from the word, or -1 for any term with the prefix
 */
public record Expansion(
        String field, boolean keywords, String prefix, String word, int edits, boolean transpositions, int limit)
        implements Statistic<List<NearTerms.Near>> {
    public Expansion {
        Statistic.requireWithin(edits, -1, Limits.MAX_FUZZY_EDITS);
        Statistic.requireWithin(limit, 1, Limits.MAX_EXPANDED_TERMS);
    }

    @Override
    public List<NearTerms.Near> answer(Snapshot shard, Deadline deadline) {
        List<NearTerms.Near> best = List.of();
        Scratch scratch = new Scratch();
        FieldStatistics parts = keywords
                ? FieldStatistics.ofKeywords(field, shard.segments())
                : FieldStatistics.of(field, shard.segments());
        for (int segment = 0; segment < parts.bySegment.length; segment++) {
            SegmentField part = parts.bySegment[segment];
            if (part != null) {
                best = merge(best, findIn(part, shard.segments().get(segment).deletions(), scratch, deadline));
            }
        }
        return best;
    }

    private List<NearTerms.Near> findIn(SegmentField part, Deletions deletions, Scratch scratch, Deadline deadline) {
        List<NearTerms.Near> found = new ArrayList<>();
        TermCursor terms = part.terms();
        BooleanSupplier next =
                (edits < 0 ? new TermSet.Between(prefix, null) : new TermSet.Near(word, edits)).walk(terms, deadline);
        while ((edits >= 0 || found.size() < limit) && next.getAsBoolean()) {
            deadline.step();
            String term = terms.term().toString();
            if (edits < 0 && !term.startsWith(prefix)) {
                break;
            }
            int distance = edits < 0 ? 0 : EditDistance.between(term, word, transpositions);
            if (term.startsWith(prefix)
                    && distance <= Math.max(0, edits)
                    && FuzzyTerms.isLive(terms.entry(), part, deletions, scratch)) {
                int shorter = Math.min(term.codePointCount(0, term.length()), word.codePointCount(0, word.length()));
                found.add(new NearTerms.Near(term, 1 - distance / (float) Math.max(1, shorter), true));
            }
        }
        return found;
    }

    @Override
    public List<NearTerms.Near> merge(List<NearTerms.Near> one, List<NearTerms.Near> other) {
        TreeSet<NearTerms.Near> both = new TreeSet<>(NearTerms.BEST_FIRST);
        both.addAll(one);
        both.addAll(other);
        return both.stream().limit(limit).toList();
    }
}
