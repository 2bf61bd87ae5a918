package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.read.HitOrder;
import dev.dunlin.internal.cluster.read.ShardResult;
import dev.dunlin.internal.util.Leaders;
import dev.dunlin.internal.util.Leaders.Count;
import dev.dunlin.internal.util.Printable;
import dev.dunlin.model.FacetCount;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The facets of one search of all shards, which are asked for until their {@link Leaders} are proved. */
final class WholeFacets {
    private final Map<String, Integer> limits;
    private final Comparator<Count<Object>> commonestFirst;
    private final Map<String, Leaders.Ask<Object>> asks = new LinkedHashMap<>();
    private final Map<String, List<FacetCount>> counts = new LinkedHashMap<>();

    WholeFacets(Map<String, Integer> limits, HitOrder order) {
        this.limits = limits;
        commonestFirst = Comparator.<Count<Object>>comparingLong(count -> -count.documents())
                .thenComparing(Count::value, order::compareValues);
        limits.forEach((field, limit) -> asks.put(field, Leaders.first(limit)));
    }

    /** Returns what to ask each shard next. A proved facet is asked again, so that one answer is of one moment. */
    Map<String, Leaders.Ask<Object>> asks() {
        return asks;
    }

    /** Returns how many values those ask of each shard. */
    long depth() {
        return asks.values().stream().mapToLong(Leaders.Ask::depth).sum();
    }

    /** Takes the shards' answers to {@link #asks}, and returns whether they prove every facet. */
    boolean take(List<ShardResult> results) {
        counts.clear();
        int position = 0;
        for (Map.Entry<String, Leaders.Ask<Object>> facet : asks.entrySet()) {
            int at = position++;
            int limit = Objects.requireNonNull(limits.get(facet.getKey()));
            Leaders<Object> leaders = new Leaders<>(
                    facet.getValue(),
                    results.stream().map(result -> result.facets().get(at)).toList());
            Leaders.Ask<Object> next = leaders.next(limit, "the values of " + Printable.quote(facet.getKey()));
            if (next != null) {
                facet.setValue(next);
            } else {
                counts.put(
                        facet.getKey(),
                        leaders.counts()
                                .sorted(commonestFirst)
                                .limit(limit)
                                .map(count -> new FacetCount(count.value(), count.documents()))
                                .toList());
            }
        }
        return counts.size() == asks.size();
    }

    Map<String, List<FacetCount>> counts() {
        return counts;
    }
}
