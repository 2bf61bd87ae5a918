package dev.dunlin.internal.search.lexicon;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.base.util.TopCounts.Count;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Asks each shard for its most frequent terms with a prefix, and for some by name. {@link TopCounts} merges the lists. */
public record TopTerms(String field, String prefix, String rest, int depth, List<String> named)
        implements Statistic<List<List<TermCount>>> {
    public TopTerms {
        Statistic.requireWithin(depth, 1, Limits.MAX_GATHERED);
    }

    /** Returns the commonest terms of all shards, or none while an answer is missing. */
    static List<TermCount> of(GlobalStatistics global, String field, String prefix, String rest, int limit) {
        return gather(global, ask -> new TopTerms(field, prefix, rest, ask.depth(), ask.named()), limit);
    }

    /** The same for any statistic that answers as this one does. */
    public static List<TermCount> gather(
            GlobalStatistics global,
            Function<TopCounts.Ask<String>, Statistic<List<List<TermCount>>>> statistic,
            int limit) {
        TopCounts.Ask<String> ask = TopCounts.first(limit);
        for (List<List<TermCount>> lists; (lists = global.find(statistic.apply(ask))) != null; ) {
            TopCounts<String> topCounts =
                    new TopCounts<>(ask, lists.stream().map(TopTerms::countsOf).toList());
            TopCounts.Ask<String> next = topCounts.next(limit, "the words to suggest");
            if (next == null) {
                return topCounts
                        .counts()
                        .map(count -> new TermCount(count.value(), count.documents(), count.occurrences()))
                        .sorted(TermCount.COMMONEST_FIRST)
                        .limit(limit)
                        .toList();
            }
            ask = next;
        }
        return List.of();
    }

    private static List<Count<String>> countsOf(List<TermCount> list) {
        return list.stream()
                .map(count -> new Count<>(count.term(), count.documents(), count.occurrences()))
                .toList();
    }

    @Override
    public List<List<TermCount>> answer(Snapshot shard, Deadline deadline) {
        Lexicon lexicon = new Lexicon(shard, field, deadline);
        List<TermCount> counts = new ArrayList<>(lexicon.commonest(prefix, depth, rest));
        if (counts.size() == depth) {
            Set<String> others = new HashSet<>(named);
            counts.forEach(count -> others.remove(count.term()));
            others.forEach(term -> counts.add(lexicon.count(term, true)));
        }
        return List.of(counts);
    }

    @Override
    public List<List<TermCount>> merge(List<List<TermCount>> one, List<List<TermCount>> other) {
        return Stream.concat(one.stream(), other.stream()).toList();
    }
}
