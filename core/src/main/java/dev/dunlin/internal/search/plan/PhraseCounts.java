package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.query.Query;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** How many documents have each of some phrases in any field, up to a number that is enough to tell the likelier. */
public record PhraseCounts(List<String> phrases) implements Statistic<List<Long>> {
    static final int ENOUGH = 50;

    private static final ThreadLocal<Searcher> SEARCHER = ThreadLocal.withInitial(Searcher::new);

    @Override
    public List<Long> answer(Snapshot shard, Deadline deadline) {
        Searcher searcher = SEARCHER.get();
        Snapshot alone = shard.alone();
        if (alone.fieldNames().stream().noneMatch(alone.schema()::hasPositions)) {
            return Collections.nCopies(phrases.size(), 0L);
        }
        List<Long> counts = new ArrayList<>();
        for (String phrase : phrases) {
            Query query = new Query.Text().set("", phrase);
            // With equal scores, the search ends as soon as it has enough hits.
            query.boost = 0;
            searcher.search(alone, query, ENOUGH, false, deadline.timeNs());
            counts.add((long) searcher.hitCount());
        }
        return counts;
    }

    @Override
    public List<Long> merge(List<Long> one, List<Long> other) {
        return IntStream.range(0, one.size())
                .mapToObj(i -> Math.min(ENOUGH, one.get(i) + other.get(i)))
                .toList();
    }
}
