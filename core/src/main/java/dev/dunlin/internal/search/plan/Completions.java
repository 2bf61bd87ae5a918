package dev.dunlin.internal.search.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.TermLookup.Term;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermCursor;
import java.util.ArrayList;
import java.util.List;

/**
 * The terms of a field that start with any of some prefixes, unless they are more than {@link TermLookup#MOST}.
 *
 * @param prefixes in byte order, and none starts with another
 */
public record Completions(String field, List<String> prefixes) implements Statistic<Completions.Found> {
    private static final Found TOO_MANY = new Found(false, List.of());

    /** The answer, in byte order. */
    public record Found(boolean listed, List<Term> terms) {}

    @Override
    public Found answer(Snapshot shard, Deadline deadline) {
        Found all = new Found(true, List.of());
        Scratch scratch = Frequency.SCRATCH.get();
        for (int i = 0; all.listed && i < shard.segments().size(); i++) {
            deadline.step(prefixes.size());
            all = merge(all, findIn(shard.segments().get(i), scratch));
        }
        scratch.recycle();
        return all;
    }

    private Found findIn(SegmentView view, Scratch scratch) {
        SegmentField part = view.segment().field(field);
        List<Term> found = new ArrayList<>();
        for (int i = 0; part != null && i < prefixes.size(); i++) {
            TermCursor terms = part.terms();
            byte[] start = prefixes.get(i).getBytes(UTF_8);
            for (boolean more = terms.seek(start, 0, start.length);
                    more && terms.term().startsWith(start, 0, start.length);
                    more = terms.next()) {
                if (found.size() == TermLookup.MOST) {
                    return TOO_MANY;
                }
                boolean live = FuzzyTerms.isLive(terms.entry(), part, view.deletions(), scratch);
                found.add(new Term(terms.term().toString(), terms.entry().size(), live));
            }
        }
        return new Found(true, found);
    }

    @Override
    public Found merge(Found one, Found other) {
        List<Term> both = one.listed && other.listed ? TermLookup.union(one.terms, other.terms) : null;
        return both == null || both.size() > TermLookup.MOST ? TOO_MANY : new Found(true, both);
    }
}
