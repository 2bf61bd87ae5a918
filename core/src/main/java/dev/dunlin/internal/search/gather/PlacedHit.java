package dev.dunlin.internal.search.gather;

import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.gather.Parts.Answer;
import dev.dunlin.internal.search.plan.SeenGroups;
import dev.dunlin.internal.search.request.Found;
import dev.dunlin.model.SearchRequest;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A hit, and the place of its index among those that are searched. */
record PlacedHit(int index, Found hit) {
    /** Merges the parts' hits, up to the request's limit. Between two indexes, their places stand in for the serials. */
    static Stream<PlacedHit> best(List<Answer> answers, SearchRequest request) {
        Comparator<Cursor> order = Cursor.order(IndexCursor.keysOf(request));
        Set<@Nullable Object> groups = SeenGroups.emptySet();
        return answers.stream()
                .flatMap(answer -> answer.hits().stream().map(hit -> new PlacedHit(answer.index(), hit)))
                .sorted((one, other) -> one.index == other.index
                        ? order.compare(one.hit.place(), other.hit.place())
                        : order.compare(
                                new Cursor(one.hit.place().values(), one.index),
                                new Cursor(other.hit.place().values(), other.index)))
                .filter(placed -> request.collapse().isEmpty() || groups.add(placed.hit.group()))
                .limit(request.limit());
    }
}
