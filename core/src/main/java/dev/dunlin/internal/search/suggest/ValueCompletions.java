package dev.dunlin.internal.search.suggest;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.lexicon.Lexicon;
import dev.dunlin.internal.search.lexicon.TermCount;
import dev.dunlin.internal.search.lexicon.TermWalk;
import dev.dunlin.internal.search.lexicon.TopTerms;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Asks each shard for the commonest keywords of a column that start as typed, in any case, and for some by name. */
public record ValueCompletions(String column, String typed, int depth, List<String> named)
        implements Statistic<List<List<TermCount>>> {
    public ValueCompletions {
        Statistic.requireWithin(depth, 1, Limits.MAX_GATHERED);
    }

    /** Returns the commonest values of a whole index. */
    static List<TermCount> of(Snapshot snapshot, String column, String typed, int limit, Deadline deadline) {
        GlobalStatistics global = snapshot.global();
        return global == null
                ? new ValueCompletions(column, typed, limit, List.of())
                        .answer(snapshot, deadline)
                        .getFirst()
                : TopTerms.gather(global, ask -> new ValueCompletions(column, typed, ask.depth(), ask.named()), limit);
    }

    @Override
    public List<List<TermCount>> answer(Snapshot shard, Deadline deadline) {
        Lexicon values = Lexicon.ofKeywords(shard, column, deadline);
        PriorityQueue<TermCount> best = new PriorityQueue<>(TermCount.COMMONEST_FIRST.reversed());
        for (String first : firstLetters()) {
            for (TermWalk walk = values.walk(first); walk.next(); ) {
                long needed = best.size() < depth ? 1 : best.element().documents();
                if (walk.postings() >= needed
                        && walk.term().regionMatches(true, 0, typed, 0, typed.length())
                        && walk.documents() >= needed) {
                    best.add(new TermCount(walk.term(), walk.documents(), 0));
                    if (best.size() > depth) {
                        best.remove();
                    }
                }
            }
        }
        List<TermCount> counts =
                new ArrayList<>(best.stream().sorted(TermCount.COMMONEST_FIRST).toList());
        Set<String> others = new HashSet<>(counts.size() == depth ? named : List.of());
        counts.forEach(count -> others.remove(count.term()));
        others.forEach(value -> counts.add(values.count(value, false)));
        return List.of(counts);
    }

    private List<String> firstLetters() {
        if (typed.isEmpty()) {
            return List.of("");
        }
        int first = typed.codePointAt(0);
        return IntStream.of(first, Character.toLowerCase(first), Character.toUpperCase(first))
                .distinct()
                .mapToObj(Character::toString)
                .toList();
    }

    @Override
    public List<List<TermCount>> merge(List<List<TermCount>> one, List<List<TermCount>> other) {
        return Stream.concat(one.stream(), other.stream()).toList();
    }
}
