package dev.dunlin.internal.search.gather;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;

import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.search.gather.Parts.Answer;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.request.Directions;
import dev.dunlin.internal.search.request.Found;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Searches several indexes of one process for one page. Reading a document takes longer than finding it, so it finds each
 * index's best hits first, and reads only those that are on the page.
 */
public final class SharedPage {
    private SharedPage() {}

    /**
     * Returns each index's total and facets, and its share of the page.
     *
     * @param after for each index a cursor, or empty to start at the first hit
     */
    public static List<SearchResult> run(
            List<Snapshot> indexes,
            SearchRequest request,
            List<String> after,
            Directions directions,
            RequestRunner runner,
            long deadlineNs) {
        SearchRequest first = indexes.size() == 1 ? request : RequestRunner.bare(request);
        List<SearchResult> results = new ArrayList<>();
        for (Snapshot index : indexes) {
            results.add(runner.run(
                    index,
                    after.isEmpty() ? first : first.withAfter(after.get(results.size())),
                    directions,
                    deadlineNs));
        }
        if (indexes.size() == 1) {
            return results;
        }
        List<Answer> answers = new ArrayList<>();
        results.forEach(
                result -> answers.add(new Answer(answers.size(), -1, Found.hitsOf(result), List.of(), List.of())));
        Map<Integer, List<Found>> shares = PlacedHit.best(answers, request)
                .collect(groupingBy(PlacedHit::index, mapping(PlacedHit::hit, toList())));
        for (int index = 0; index < indexes.size(); index++) {
            List<Found> share = shares.get(index);
            List<Hit> hits = share == null
                    ? List.of()
                    : runner.complete(indexes.get(index), request, directions.expansion(), share, deadlineNs);
            results.set(index, Result.of(results.get(index), 0, true).withHits(hits));
        }
        return results;
    }
}
