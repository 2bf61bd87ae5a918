package dev.dunlin.internal.search.collect.facet;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.plan.Collector;
import dev.dunlin.internal.search.plan.Evaluation;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.model.FacetCount;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Counts the matches for each value of one field, with a tally for each of its columns in each segment. */
public final class Facet implements Collector<List<FacetCount>> {
    private final Evaluation query;
    private final Snapshot snapshot;
    private final ValueField field;
    private final TopCounts.Ask<Object> ask;
    private final Scratch scratch;
    private final Deadline deadline;
    private final List<Tally> tallies = new ArrayList<>();

    /** Counts the segments in which most documents match, by way of the others. That must wait for the end of the pass. */
    private final List<Runnable> later = new ArrayList<>();

    public Facet(Evaluation query, String name, TopCounts.Ask<Object> ask, Scratch scratch) {
        this.query = query;
        this.snapshot = query.snapshot();
        this.field = ValueField.counted(query.snapshot(), name, "a facet");
        this.ask = ask;
        this.scratch = scratch;
        this.deadline = query.deadline();
    }

    @Override
    public @Nullable Consumer<Matches> turnTo(int index, Matches matches) {
        Segment segment = snapshot.segments().get(index).segment();
        Column numbers = segment.numbers(field.name());
        List<Column> columns = field.columns(segment);
        // Sorted, a tally takes a fraction of the memory. One that stays alone is never sorted.
        if (!columns.isEmpty()) {
            tallies.forEach(Tally::sort);
        }
        List<Consumer<Matches>> counters = new ArrayList<>();
        for (Column column : columns) {
            Tally tally = new Tally(column, matches.bound(), scratch, deadline);
            tallies.add(tally);
            if (numbers != null && !column.equals(numbers) && !(column instanceof KeywordColumn)) {
                counters.add(new Spellings(numbers, column, tally));
            } else if (tally.subtracts(matches.othersBound(), matches.bound())) {
                later.add(() -> tally.countAllBut(query.others(index)));
            } else {
                counters.add(batch -> tally.add(batch.documents, batch.count()));
            }
        }
        return counters.stream().reduce(Consumer::andThen).orElse(null);
    }

    @Override
    public List<FacetCount> finish() {
        later.forEach(Runnable::run);
        return new TopValues(field, ask).of(tallies);
    }

    /** Counts the strings that spell numbers, except where the document also has that number itself. */
    private final class Spellings implements Consumer<Matches> {
        private final Column numbers;
        private final Column spelled;
        private final Tally tally;
        private final int[] rows = new int[Blocks.BUFFER];
        private final long[] keys = new long[Blocks.BUFFER];
        private final Value value = new Value();

        Spellings(Column numbers, Column spelled, Tally tally) {
            this.numbers = numbers;
            this.spelled = spelled;
            this.tally = tally;
        }

        @Override
        public void accept(Matches batch) {
            int found = spelled.keys(batch.documents, batch.count(), false, rows, keys, scratch);
            for (int i = 0; i < found; i++) {
                int[] one = {batch.documents[rows[i]]};
                Set<Object> counted = new HashSet<>();
                numbers.forEachKey(one, 1, key -> counted.add(shown(numbers, key)), scratch);
                spelled.forEachKey(
                        one,
                        1,
                        key -> {
                            if (!counted.contains(shown(spelled, key))) {
                                tally.addKey(key);
                            }
                        },
                        scratch);
            }
            tally.countMemory();
        }

        private Object shown(Column column, long key) {
            deadline.step();
            column.read(key, value, scratch);
            return field.shown(value);
        }
    }

    /**
     * Adds up the tallies of a facet, and keeps only the most frequent values. Keys mean something only in their column, so
     * tallies meet by value: most are merged in the order of their values, and the rest are asked for each value that comes.
     */
    private static final class TopValues {
        /** Seeking a value in a sealed column costs about as much as merging this many. */
        private static final int SEEK_COST = 32;

        /** About what a kept or returned value takes, besides a keyword's text. */
        private static final int VALUE_BYTES = 128;

        /** A value and its count. */
        private static class Counted {
            final Value value = new Value();
            long count;
        }

        /** A tally's next value in the merge. */
        private static final class Head extends Counted {
            private final Tally tally;
            private int slot = -1;

            Head(Tally tally) {
                this.tally = tally;
                tally.sort();
            }

            boolean advance() {
                while (++slot < tally.sizeBound()) {
                    count = tally.countAt(slot);
                    if (count > 0) {
                        tally.read(tally.keyAt(slot), value);
                        return true;
                    }
                }
                return false;
            }
        }

        private static final Comparator<Counted> BY_VALUE = (one, other) -> one.value.compareWith(other.value);
        private static final Comparator<Counted> RAREST_FIRST =
                Comparator.<Counted>comparingLong(counted -> counted.count).thenComparing(BY_VALUE.reversed());

        private final ValueField field;
        private final int limit;
        private final Set<Object> named;

        /** If not null, the best values are the lowest above this one, whatever their counts. */
        private final @Nullable Value after;

        private final Comparator<Counted> worstFirst;
        private final List<FacetCount> namedCounts = new ArrayList<>();
        private final PriorityQueue<Counted> best;
        private final List<Tally> sought = new ArrayList<>();
        private Counted candidate = new Counted();

        /** The count and key of the best value that the last tally has offered in vain, if its keys are in order. */
        private long lostCount;

        private long lostKey;

        TopValues(ValueField field, TopCounts.Ask<Object> ask) {
            this.field = field;
            limit = ask.depth();
            named = new HashSet<>(ask.named());
            after = ask.after() == null ? null : ValueField.read(ask.after(), new Value());
            worstFirst = after == null ? RAREST_FIRST : BY_VALUE.reversed();
            best = new PriorityQueue<>(worstFirst);
        }

        /** Returns the most frequent values, and of those that tie, the lowest. The other named values follow. */
        List<FacetCount> of(List<Tally> tallies) {
            List<Tally> merged = new ArrayList<>();
            tallies.forEach(tally -> (tally.canMerge() ? merged : sought).add(tally));
            merged.sort(Comparator.comparingInt(Tally::sizeBound));
            long total = tallies.stream().mapToLong(Tally::sizeBound).sum();
            // Where one tally is nearly all, only the best of its values are ever read.
            if (!merged.isEmpty()
                    && merged.getLast().canSeek()
                    && merged.getLast().sizeBound()
                            >= SEEK_COST * (total - merged.getLast().sizeBound())) {
                sought.add(merged.removeLast());
            }
            merge(merged);
            while (!sought.isEmpty()) {
                offerRest(sought.removeFirst());
            }
            List<FacetCount> counts = new ArrayList<>();
            while (!best.isEmpty()) {
                Counted worst = best.remove();
                counts.add(new FacetCount(field.shown(worst.value), worst.count));
                named.remove(counts.getLast().value());
            }
            namedCounts.removeIf(count -> !named.contains(count.value()));
            namedCounts.addAll(0, counts.reversed());
            return List.copyOf(namedCounts);
        }

        private void merge(List<Tally> tallies) {
            PriorityQueue<Head> heads = new PriorityQueue<>(BY_VALUE);
            tallies.stream().map(Head::new).filter(Head::advance).forEach(heads::add);
            while (!heads.isEmpty()) {
                candidate.value.set(heads.element().value);
                candidate.count = 0;
                do {
                    Head head = heads.remove();
                    candidate.count += head.count;
                    if (head.advance()) {
                        heads.add(head);
                    }
                } while (!heads.isEmpty() && BY_VALUE.compare(heads.element(), candidate) == 0);
                offer();
            }
        }

        /** Offers the values that no earlier tally had. The counts of the last are final, so most need not be read. */
        private void offerRest(Tally tally) {
            boolean canSkip = sought.isEmpty() && named.isEmpty() && after == null;
            tally.forEach((key, count) -> {
                if (canSkip
                        && best.size() == limit
                        && (count < best.element().count || (count == lostCount && key > lostKey))) {
                    return;
                }
                tally.read(key, candidate.value);
                candidate.count = count;
                if (!offer() && canSkip && tally.isOrdered()) {
                    lostCount = count;
                    lostKey = key;
                }
            });
        }

        /** Completes the candidate's count, and returns false if it has lost to the best so far. */
        private boolean offer() {
            for (Tally tally : sought) {
                candidate.count += tally.remove(candidate.value);
            }
            if (field.isCountedAsNumber(candidate.value)) {
                return true;
            }
            if (!named.isEmpty() && named.contains(field.shown(candidate.value))) {
                SearchMemory.hold(bytesOf(candidate));
                namedCounts.add(new FacetCount(field.shown(candidate.value), candidate.count));
            }
            boolean full = best.size() == limit;
            if ((after != null && candidate.value.compareWith(after) <= 0)
                    || (full && worstFirst.compare(candidate, best.element()) < 0)) {
                return false;
            }
            Counted spare = full ? best.remove() : new Counted();
            SearchMemory.hold(bytesOf(candidate) - (full ? bytesOf(spare) : 0));
            best.add(candidate);
            candidate = spare;
            return true;
        }

        private static long bytesOf(Counted counted) {
            return VALUE_BYTES + 2L * counted.value.keyword().length();
        }
    }
}
