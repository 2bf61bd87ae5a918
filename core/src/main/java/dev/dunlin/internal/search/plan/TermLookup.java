package dev.dunlin.internal.search.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * The terms of a field that are within some edits of any of some words. The answer
 * is in byte order, and ends after one more than {@link #MOST}. A term among the first of all is among the first of each
 * shard that has it, so the merged frequencies are whole.
 */
public record TermLookup(String field, List<String> words, int edits) implements Statistic<List<TermLookup.Term>> {
    static final int MOST = 256;

    /**
     * A term, with its {@link Frequency}.
     *
     * @param live whether a document that is not deleted has it
     */
    public record Term(String text, long frequency, boolean live) {}

    public TermLookup {
        Statistic.requireWithin(edits, 0, Limits.MAX_FUZZY_EDITS);
    }

    @Override
    public List<Term> answer(Snapshot shard, Deadline deadline) {
        List<Term> all = List.of();
        Scratch scratch = Frequency.SCRATCH.get();
        for (SegmentView view : shard.segments()) {
            SegmentField part = view.segment().field(field);
            if (part != null) {
                all = merge(all, findIn(part, view.deletions(), scratch, deadline));
            }
        }
        scratch.recycle();
        return all;
    }

    private List<Term> findIn(SegmentField part, Deletions deletions, Scratch scratch, Deadline deadline) {
        List<Term> found = new ArrayList<>();
        TermEntry entry = new TermEntry();
        List<TermSet> sets = new ArrayList<>();
        for (String word : words) {
            deadline.step();
            byte[] bytes = word.getBytes(UTF_8);
            if (edits > 0) {
                sets.add(new TermSet.Near(word, edits));
            } else if (part.find(bytes, 0, bytes.length, entry, scratch)) {
                found.add(new Term(word, entry.size(), FuzzyTerms.isLive(entry, part, deletions, scratch)));
            }
        }
        for (TermSet set : sets) {
            TermCursor terms = part.terms();
            BooleanSupplier next = set.walk(terms, deadline);
            for (int count = 0; count <= MOST && next.getAsBoolean(); count++) {
                boolean live = FuzzyTerms.isLive(terms.entry(), part, deletions, scratch);
                found.add(new Term(terms.term().toString(), terms.entry().size(), live));
            }
        }
        return words.size() == 1
                ? found
                : found.stream()
                        .distinct()
                        .sorted(Comparator.comparing(Term::text, TermSet::compare))
                        .toList();
    }

    @Override
    public List<Term> merge(List<Term> one, List<Term> other) {
        return union(one, other);
    }

    static List<Term> union(List<Term> one, List<Term> other) {
        List<Term> both = new ArrayList<>();
        for (int i = 0, j = 0; (i < one.size() || j < other.size()) && both.size() <= MOST; ) {
            int order =
                    i == one.size() ? 1 : j == other.size() ? -1 : TermSet.compare(one.get(i).text, other.get(j).text);
            Term term = order <= 0 ? one.get(i++) : other.get(j++);
            Term same = order == 0 ? other.get(j++) : null;
            both.add(
                    same == null ? term : new Term(term.text, term.frequency + same.frequency, term.live || same.live));
        }
        return both;
    }
}
