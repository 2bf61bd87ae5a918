package dev.dunlin.internal.search.gather;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.base.util.TopCounts.Ask;
import dev.dunlin.internal.base.util.TopCounts.Count;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.model.FacetCount;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One facet of all parts. Their most frequent values usually prove its own, as {@link TopCounts} says. Where values are
 * too many and too evenly spread for that, it reads them all in order, a page at a time, and keeps only the best. It then
 * asks for those by name, so that their counts are of one moment.
 */
final class MergedFacet {
    /** The values of all parts together that one round brings, unless the facet's limit needs more. */
    private static final int PAGE_VALUES = 1 << 16;

    private static final Object BELOW_ALL = Double.NEGATIVE_INFINITY;

    private final String field;
    private final int limit;
    private final Comparator<Object> lowestFirst = ValueField.lowestFirst();
    private final Comparator<Count<Object>> commonestFirst = Comparator.<Count<Object>>comparingLong(
                    count -> -count.documents())
            .thenComparing(Count::value, lowestFirst);
    private Ask<Object> ask;
    private List<Count<Object>> best = List.of();
    private boolean hasReadAll;

    /** Whether some indexes show whole numbers as floats, and others as integers. */
    private boolean mixesNumbers;

    MergedFacet(String field, int limit) {
        this.field = field;
        this.limit = limit;
        ask = TopCounts.first(limit);
    }

    /** Counts an integer and the float of the same value as one. */
    void mixNumbers() {
        mixesNumbers = true;
    }

    Ask<Object> ask() {
        if (!mixesNumbers) {
            return ask;
        }
        Stream<Object> integers = ask.named().stream()
                .flatMap(value ->
                        Stream.ofNullable(value instanceof Double number ? (Object) number.longValue() : null));
        return new Ask<>(
                ask.depth(), Stream.concat(ask.named().stream(), integers).toList(), ask.after());
    }

    private static Count<Object> asFloat(Count<Object> count) {
        return count.value() instanceof Long integer ? new Count<>(integer.doubleValue(), count.documents(), 0) : count;
    }

    /** Takes each part's answer to {@link #ask}, and returns whether they settle the facet. */
    boolean take(List<List<Count<Object>>> answers) {
        List<List<Count<Object>>> lists = mixesNumbers
                ? answers.stream()
                        .map(list -> list.stream().map(MergedFacet::asFloat).toList())
                        .toList()
                : answers;
        TopCounts<Object> sums = new TopCounts<>(ask, lists);
        if (ask.after() != null) {
            takePage(lists, sums);
            return false;
        }
        Ask<Object> next = hasReadAll ? null : sums.next(limit, "the values of " + Printable.quote(field));
        if (next == null) {
            best = bestOf(sums.counts());
            return true;
        }
        int page = Math.max(TopCounts.first(limit).depth(), PAGE_VALUES / lists.size());
        ask = next.depth() <= 2 * page ? next : new Ask<>(page, List.of(), BELOW_ALL);
        best = List.of();
        return false;
    }

    /** Counts are complete up to the lowest value with which a full list ends. */
    private void takePage(List<List<Count<Object>>> lists, TopCounts<Object> sums) {
        Optional<Object> end = lists.stream()
                .filter(list -> list.size() == ask.depth())
                .map(list -> list.getLast().value())
                .min(lowestFirst);
        best = bestOf(Stream.concat(
                best.stream(),
                sums.counts().filter(count -> end.isEmpty() || lowestFirst.compare(count.value(), end.get()) <= 0)));
        hasReadAll = end.isEmpty();
        ask = hasReadAll
                ? new Ask<>(1, best.stream().map(Count::value).toList())
                : new Ask<>(ask.depth(), List.of(), end.get());
    }

    private List<Count<Object>> bestOf(Stream<Count<Object>> counts) {
        return counts.sorted(commonestFirst).limit(limit).toList();
    }

    List<FacetCount> counts() {
        return best.stream()
                .map(count -> new FacetCount(count.value(), count.documents()))
                .toList();
    }
}
