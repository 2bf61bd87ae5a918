package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Group.Matchers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Clauses of which a match satisfies two or more, and gets the sum of their scores. No match can consist of the last few
 * clauses alone, so those are only probed. The floor adds to them the clauses that together cannot reach it.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class AtLeast extends Matcher {
    private static final Scratch.Key<AtLeast> KEY = new Scratch.Key<>(AtLeast::new).holding(60);
    private static final int WINDOW = 2048;

    /** From one posting for this many documents, going through every word of some bitmaps costs less than reading. */
    private static final int DENSE = 128;

    private static final int MOST_PASSES = 128;

    private final List<Feed> feeds = new ArrayList<>();

    /** Of one stretch of documents: which have been read, from how many clauses, and with what scores. */
    private final long[] seen = new long[WINDOW / Long.SIZE];

    private final int[] seenHits = new int[WINDOW];
    private final double[] seenSums = new double[WINDOW];

    /** The candidates at hand, with the same two figures, and the index that each had in a probe. */
    private final int[] documents = new int[Blocks.BUFFER];

    private final int[] hits = new int[Blocks.BUFFER];
    private final double[] sums = new double[Blocks.BUFFER];
    private final int[] origins = new int[Blocks.BUFFER];

    private final int[] kept = new int[Blocks.BUFFER];
    private final int[] probed = new int[Blocks.BUFFER];
    private final double[] probedSums = new double[Blocks.BUFFER];
    private double[] fromHereOn = new double[8];
    private Matchers clauses;
    private MatcherFactory factory;
    private int minimum;
    private boolean scoring;

    /** How many of the first clauses are read. */
    private int essential;

    private int base;
    private @Nullable CountedWords counted;

    /** The first word of the stretch that has not been drained. */
    private int undrained = seen.length;

    private AtLeast() {}

    /** Returns null if there are too few clauses. */
    public static @Nullable Matcher of(Matchers clauses, int minimum, boolean scoring, MatcherFactory factory) {
        if (clauses.size() <= minimum) {
            Group all = factory.group();
            all.required.addAll(clauses);
            return clauses.size() < minimum ? null : factory.combine(all, scoring);
        }
        return factory.scratch().take(KEY).open(clauses, minimum, scoring, factory);
    }

    private AtLeast open(Matchers alternatives, int needed, boolean withScores, MatcherFactory owner) {
        clauses = alternatives;
        minimum = needed;
        scoring = withScores;
        factory = owner;
        feeds.clear();
        counted = null;
        if (undrained < seen.length) {
            undrained = seen.length;
            Arrays.fill(seen, 0);
            Arrays.fill(seenHits, 0);
            Arrays.fill(seenSums, 0);
        }
        clauses.sortCheapestFirst();
        essential = clauses.size() - minimum + 1;
        if (fromHereOn.length <= clauses.size()) {
            fromHereOn = new double[clauses.size() + 1];
        }
        fromHereOn[clauses.size()] = 0;
        cost = 0;
        for (int i = clauses.size() - 1; i >= 0; i--) {
            fromHereOn[i] = fromHereOn[i + 1] + clauses.get(i).maxScore;
            cost += i < essential ? clauses.get(i).cost : 0;
        }
        maxScore = fromHereOn[0];
        return this;
    }

    @Override
    public int next(double floor, int[] target) {
        if (!scoring && cost >= factory.documentCount / DENSE && clauses.size() * minimum <= MOST_PASSES) {
            counted = counted != null ? counted : new CountedWords(clauses, minimum, factory);
            return counted.next(target);
        }
        for (int i = feeds.size(); i < essential; i++) {
            feeds.add(factory.feed(clauses.get(i), scoring));
        }
        for (int count; (count = gather(floor)) > 0; ) {
            int matches = complete(count, essential, floor);
            if (matches > 0) {
                System.arraycopy(documents, 0, target, 0, matches);
                return matches;
            }
        }
        return 0;
    }

    /** Makes candidates of the documents of one or more stretches that were all read from the same clauses. */
    private int gather(double floor) {
        int count = drain(0, floor);
        while (count < Blocks.SIZE && undrained == seen.length) {
            if (count > 0 && fromHereOn[essential - 1] < floor) {
                break;
            }
            while (essential > 0 && fromHereOn[essential - 1] < floor) {
                essential--;
            }
            if (!read(floor)) {
                break;
            }
            count = drain(count, floor);
        }
        return count;
    }

    private boolean read(double floor) {
        base = Feed.END;
        for (int i = 0; i < essential; i++) {
            base = Math.min(base, feeds.get(i).headAtLeast(floorOf(i, floor)));
        }
        if (base == Feed.END) {
            return false;
        }
        factory.deadline.step();
        undrained = 0;
        int end = (int) Math.min((long) base + WINDOW, Feed.END);
        for (int i = 0; i < essential; i++) {
            Feed feed = feeds.get(i);
            double needed = floorOf(i, floor);
            for (int document; (document = feed.headAtLeast(needed)) < end; ) {
                int offset = document - base;
                seen[offset >>> 6] |= 1L << offset;
                seenHits[offset]++;
                seenSums[offset] += feed.take();
            }
        }
        return true;
    }

    /** A document that a clause leaves out for this floor is under ours whatever the others add. */
    private double floorOf(int clause, double floor) {
        return floor - (maxScore - clauses.get(clause).maxScore);
    }

    private int drain(int filled, double floor) {
        int count = filled;
        double needed = scoring ? floor - fromHereOn[essential] : Double.NEGATIVE_INFINITY;
        for (; undrained < seen.length && count <= Blocks.BATCH - Long.SIZE; undrained++) {
            for (long word = seen[undrained]; word != 0; word &= word - 1) {
                int offset = undrained << 6 | Long.numberOfTrailingZeros(word);
                documents[count] = base + offset;
                hits[count] = seenHits[offset];
                sums[count] = seenSums[offset];
                count += sums[count] >= needed ? 1 : 0;
                seenHits[offset] = 0;
                seenSums[offset] = 0;
            }
            seen[undrained] = 0;
        }
        return count;
    }

    /** Probes the clauses from one on, and drops each candidate as soon as it cannot have enough of them. */
    private int complete(int candidates, int first, double floor) {
        int count = candidates;
        for (int clause = first; clause < clauses.size() && count > 0; clause++) {
            add(clauses.get(clause), count);
            int fewest = minimum - (clauses.size() - 1 - clause);
            double lowest = scoring ? floor - fromHereOn[clause + 1] : Double.NEGATIVE_INFINITY;
            int left = 0;
            for (int i = 0; i < count; i++) {
                documents[left] = documents[i];
                origins[left] = origins[i];
                hits[left] = hits[i];
                sums[left] = sums[i];
                left += (hits[i] >= fewest ? 1 : 0) & (sums[i] >= lowest ? 1 : 0);
            }
            count = left;
        }
        return count;
    }

    private void add(Matcher clause, int count) {
        int matches = clause.probe(documents, count, kept);
        for (int i = 0; i < matches; i++) {
            hits[kept[i]]++;
        }
        if (!scoring || matches == 0) {
            return;
        }
        for (int i = 0; i < matches; i++) {
            probed[i] = documents[kept[i]];
            probedSums[i] = sums[kept[i]];
        }
        clause.addScores(Blocks.ALL_SLOTS, probed, matches, probedSums);
        for (int i = 0; i < matches; i++) {
            sums[kept[i]] = probedSums[i];
        }
    }

    @Override
    int probe(int[] candidates, int count, int[] target) {
        System.arraycopy(candidates, 0, documents, 0, count);
        System.arraycopy(Blocks.ALL_SLOTS, 0, origins, 0, count);
        Arrays.fill(hits, 0, count, 0);
        Arrays.fill(sums, 0, count, 0);
        int matches = complete(count, 0, 0);
        System.arraycopy(origins, 0, target, 0, matches);
        return matches;
    }

    @Override
    void addScores(int[] slots, int[] matches, int count, double[] scores) {
        for (int i = 0; i < count; i++) {
            scores[i] += sums[slots[i]];
        }
    }
}
