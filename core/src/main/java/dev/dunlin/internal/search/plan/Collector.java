package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.match.Matches;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes one part of a search's result, such as its hits, its total or a facet, from the matches of all segments. One
 * thread owns it. A result names no segment, so those of several shards can be merged.
 */
@FunctionalInterface
public interface Collector<R> {
    /**
     * Offers it a segment in a {@link #pass}. It returns what takes that segment's batches, or null if it has a quicker
     * way. It may ask how many matches there are at most, but must not read them here.
     */
    default @Nullable Consumer<Matches> turnTo(int segment, Matches matches) {
        return null;
    }

    /** Returns whether it has less work if the newest segment comes first. */
    default boolean prefersNewestFirst() {
        return false;
    }

    /** Does whatever the pass has left to it, and returns the result. */
    R finish();

    /**
     * Reads a query's matches once, without scores, for all the collectors that want them.
     *
     * @param exhaustive those that need every match, as facets do. Each is offered every segment that may have one.
     * @param skipping those that can skip matches when alone, as hits and counts can. They are offered only the segments
     *     that are being read anyway. The last of them may narrow the batches.
     */
    static void pass(
            Evaluation query, Collection<? extends Collector<?>> exhaustive, List<? extends Collector<?>> skipping) {
        if (exhaustive.isEmpty()) {
            return;
        }
        int segments = query.snapshot().segments().size();
        boolean newestFirst = skipping.stream().anyMatch(Collector::prefersNewestFirst);
        for (int i = 0; i < segments; i++) {
            int segment = newestFirst ? segments - 1 - i : i;
            Matches matches = query.matches(segment, false);
            if (matches == null) {
                continue;
            }
            List<Consumer<Matches>> readers = readers(exhaustive, segment, matches);
            if (readers.isEmpty()) {
                continue;
            }
            readers.addAll(readers(skipping, segment, matches));
            while (matches.next(0)) {
                for (int reader = 0; matches.count() > 0 && reader < readers.size(); reader++) {
                    readers.get(reader).accept(matches);
                }
            }
        }
    }

    private static List<Consumer<Matches>> readers(
            Collection<? extends Collector<?>> collectors, int segment, Matches matches) {
        List<Consumer<Matches>> readers = new ArrayList<>();
        for (Collector<?> collector : collectors) {
            Consumer<Matches> reader = collector.turnTo(segment, matches);
            if (reader != null) {
                readers.add(reader);
            }
        }
        return readers;
    }

    /** Counts the matches: from the batches of a pass, and in the other segments from list sizes and bitmaps. */
    final class Total implements Collector<Long> {
        private final Evaluation query;
        private final BitSet counted = new BitSet();
        private long total;

        public Total(Evaluation query) {
            this.query = query;
        }

        @Override
        public Consumer<Matches> turnTo(int segment, Matches matches) {
            counted.set(segment);
            return batch -> total += batch.count();
        }

        @Override
        public Long finish() {
            for (int segment = 0; segment < query.snapshot().segments().size(); segment++) {
                total += counted.get(segment) ? 0 : query.count(segment);
            }
            return total;
        }
    }
}
