package dev.dunlin.internal.search.gather;

import dev.dunlin.internal.base.util.TopCounts.Count;
import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.internal.search.request.Directions;
import dev.dunlin.internal.search.request.Found;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** What one search is spread over: the shards of an index, several indexes, or the shards of each. One thread owns it. */
public interface Parts {
    /** What a plan is for, which decides the statistics that it needs. */
    enum Use {
        /** A search with scores, whose shards will check any assumption. */
        SCORES,
        /** The same without scores, so that no statistics are needed. */
        MATCHES,
        /** An answer in itself, which may assume nothing. */
        ANSWER
    }

    /**
     * One part's share of an answer.
     *
     * @param index the place of its index among {@link #indexes}
     * @param total -1 if it was not asked for
     * @param facets in the order in which they were asked
     * @param lacking what the snippets needed to know of the whole, and were not told
     */
    record Answer(
            int index, long total, List<Found> hits, List<List<Count<Object>>> facets, List<Statistic<?>> lacking) {
        public static Answer of(int index, SearchResult result, List<Found> hits, List<Statistic<?>> lacking) {
            List<List<Count<Object>>> facets = result.facets().values().stream()
                    .map(counts -> counts.stream()
                            .map(count -> new Count<>(count.value(), count.count(), 0))
                            .toList())
                    .toList();
            return new Answer(index, result.total().orElse(-1), hits, facets, lacking);
        }
    }

    /** Returns the names of the indexes, sorted. */
    List<String> indexes();

    /** Returns the number of parts. */
    int size();

    long deadlineNs();

    /**
     * Runs the work on a snapshot without segments that has the statistics of the whole, once for each of the different
     * settings that the indexes have.
     */
    <T> List<T> plan(Use use, BiFunction<RequestRunner, Snapshot, T> work);

    /**
     * Searches every part. Returns null if the latest plan rested on statistics that have changed.
     *
     * @param after for each index the place to go on from, or empty to start at the first hit
     */
    @Nullable
    List<Answer> search(SearchRequest each, Directions directions, List<Cursor> after);

    /** Waits until this search may gather very many values of facets, and returns what ends its turn. */
    Runnable awaitTurn();
}
