package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Deletions;
import org.jspecify.annotations.Nullable;

/**
 * Ranks a union under filters as {@link Ranker} does one without them: a clause at a time, strongest first, so that the
 * turns of frequent words are mostly skipped. Other groups go to the plain ranker.
 */
public final class FilteredRanker {
    private static final int UNION_SHARE = 4;

    private final MatcherFactory factory;
    private final Ranker ranker;

    public FilteredRanker(MatcherFactory factory) {
        this.factory = factory;
        this.ranker = new Ranker(factory);
    }

    /** Offers the matches to the top hits, numbered from the base. */
    public void rank(Group group, Deletions deletions, int base, TopHits top) {
        for (int i = 0; group.required.size() > 1 && i < group.required.size(); i++) {
            if (group.required.get(i) instanceof VectorMatcher vector) {
                letLead(vector);
            }
        }
        Group open = group.optional.size() == 0 && group.required.size() > 1 ? opened(group) : null;
        if (open == null) {
            ranker.rank(group, deletions, base, top);
            return;
        }
        open.required.sortCheapestFirst();
        open.optional.sortHighestScoreFirst();
        int turns = open.optional.size() > Ranker.FEW_CLAUSES ? 0 : open.optional.size();
        int turn = 0;
        // A clause can be read only once, so a turn must be led by its own clause.
        for (; turn < turns && open.optional.get(turn).cost < open.required.get(0).cost; turn++) {
            Group part = ranker.withoutEarlier(open, turn, turn + 1);
            part.required.add(open.optional.get(turn));
            if (!ranker.collect(factory.combine(part, true), deletions, base, top)) {
                return;
            }
        }
        if (turn < open.optional.size()) {
            Group rest = factory.group();
            rest.optional.addRange(open.optional, turn, open.optional.size());
            Group part = ranker.withoutEarlier(open, turn, open.optional.size());
            Matcher union = factory.combine(rest, true);
            letLead(union);
            part.required.add(union);
            ranker.collect(factory.combine(part, true), deletions, base, top);
        }
    }

    /** As the lead, a union soon stops reading its frequent words, while a filter would have them all probed. */
    private void letLead(Matcher union) {
        union.cost = Math.min(union.cost, factory.documentCount / UNION_SHARE);
    }

    /** Returns the filters as required, and the clauses of the one union that scores as optional, or else null. */
    private @Nullable Group opened(Group group) {
        Group open = factory.group();
        open.excluded.addAll(group.excluded);
        for (int i = 0; i < group.required.size(); i++) {
            Matcher clause = group.required.get(i);
            if (clause instanceof ConstantScore || clause.maxScore == 0) {
                open.required.add(clause);
            } else if (clause instanceof Disjunction union && open.optional.size() == 0) {
                open.optional.addAll(union.clauses);
            } else {
                return null;
            }
        }
        return open.optional.size() == 0 ? null : open;
    }
}
