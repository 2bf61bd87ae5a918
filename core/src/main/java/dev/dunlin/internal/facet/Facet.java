package dev.dunlin.internal.facet;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.Evaluation;
import dev.dunlin.internal.search.ValueField;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.util.Leaders;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Scratch;
import dev.dunlin.internal.util.SearchMemory;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FacetCount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** One field's counts, over all segments. Keys mean something only in their column, so segments meet by value. */
final class Facet {
    private record KeyCount(long key, long count) {}

    /** A value and its count so far. */
    private static final class Total {
        final Object shown;
        long count;

        Total(Object shown) {
            this.shown = shown;
        }
    }

    /** About what a gathered or returned value takes, besides a keyword's text. */
    private static final int VALUE_BYTES = 128;

    private static final Comparator<KeyCount> WORST_FIRST =
            Comparator.comparingLong(KeyCount::count).thenComparingLong(count -> ~count.key());

    private final String name;
    private final int limit;
    private final List<Object> named;
    private final ValueField field;
    private final Scratch scratch;
    private final Deadline deadline;
    private final Map<Object, Total> totals = new HashMap<>();
    private final Value value = new Value();
    private final Value other = new Value();

    /** The latest segment's tallies. If no other segment has any, only the best of their keys need to be read. */
    private final List<Tally> pending = new ArrayList<>();

    Facet(Evaluation query, String name, Leaders.Ask<Object> ask, Scratch scratch) {
        this.name = name;
        this.limit = ask.depth();
        this.named = ask.named();
        this.field = new ValueField(query.snapshot(), name, "a facet");
        this.scratch = scratch;
        this.deadline = query.deadline();
    }

    /** Returns an empty tally for each column that the field has in a segment. */
    List<Tally> turnTo(Segment segment, int matchBound) {
        List<Tally> tallies = new ArrayList<>();
        for (Column column : Arrays.asList(segment.numbers(name), segment.keywords(name))) {
            if (column != null) {
                tallies.add(new Tally(column, matchBound));
            }
        }
        if (!tallies.isEmpty()) {
            addPending();
            pending.addAll(tallies);
        }
        return tallies;
    }

    private void addPending() {
        for (Tally tally : pending) {
            tally.forEach((key, count) -> add(shown(tally.column, key), count));
            tally.discard();
        }
        pending.clear();
    }

    private void add(Object shown, long count) {
        totals.computeIfAbsent(shown, first -> new Total(held(first))).count += count;
        if (totals.size() > Limits.MAX_FACET_GATHERED) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the matches have more distinct values of \"" + name + "\" than a facet's limit of "
                            + Limits.MAX_FACET_GATHERED + ", which grows with the heap");
        }
    }

    private static Object held(Object shown) {
        SearchMemory.hold(VALUE_BYTES + (shown instanceof String keyword ? 2L * keyword.length() : 0));
        return shown;
    }

    private Object shown(Column column, long key) {
        deadline.step();
        column.read(key, value, scratch);
        return field.shown(value);
    }

    /** Returns the most frequent values, and of those that tie, the lowest. The other named values follow. */
    List<FacetCount> finish() {
        List<FacetCount> best = best();
        Set<Object> others = new HashSet<>(named);
        best.forEach(count -> others.remove(count.value()));
        return Stream.concat(
                        best.stream(),
                        others.stream()
                                .flatMap(shown -> Stream.ofNullable(totals.get(shown)))
                                .map(total -> new FacetCount(total.shown, total.count)))
                .toList();
    }

    private List<FacetCount> best() {
        if (named.isEmpty()
                && totals.isEmpty()
                && pending.size() == 1
                && pending.getFirst().column.isOrdered()) {
            return bestOf(pending.getFirst());
        }
        addPending();
        PriorityQueue<Total> best = new PriorityQueue<>(this::compareWorstFirst);
        for (Total total : totals.values()) {
            deadline.step();
            if (best.size() < limit || compareWorstFirst(total, best.element()) > 0) {
                keep(best, total);
            }
        }
        return drain(best, total -> new FacetCount(total.shown, total.count));
    }

    private int compareWorstFirst(Total first, Total second) {
        if (first.count != second.count) {
            return Long.compare(first.count, second.count);
        }
        ValueField.read(first.shown, value);
        ValueField.read(second.shown, other);
        return other.compareWith(value);
    }

    private List<FacetCount> bestOf(Tally tally) {
        PriorityQueue<KeyCount> best = new PriorityQueue<>(WORST_FIRST);
        tally.forEach((key, count) -> {
            deadline.step();
            KeyCount worst = best.size() < limit ? null : best.element();
            if (worst == null || count > worst.count() || (count == worst.count() && key < worst.key())) {
                keep(best, new KeyCount(key, count));
            }
        });
        return drain(best, count -> new FacetCount(held(shown(tally.column, count.key())), count.count()));
    }

    private <T> void keep(PriorityQueue<T> best, T candidate) {
        if (best.size() == limit) {
            best.remove();
        }
        best.add(candidate);
    }

    private static <T> List<FacetCount> drain(PriorityQueue<T> best, Function<T, FacetCount> counted) {
        List<FacetCount> counts = new ArrayList<>();
        while (!best.isEmpty()) {
            counts.add(counted.apply(best.remove()));
        }
        return List.copyOf(counts.reversed());
    }
}
