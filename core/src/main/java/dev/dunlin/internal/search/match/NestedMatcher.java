package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.segment.NestedObjects;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;

/**
 * The parents of the nested objects that another matcher finds. Scores are combined as in Lucene's block join: the objects'
 * floats are added up as doubles, and the result is a float.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class NestedMatcher extends Matcher {
    /** What a document scores, given the scores of its matching objects. */
    public enum ScoreMode {
        AVG,
        MAX,
        MIN,
        SUM,
        NONE;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private static final Scratch.Key<NestedMatcher> KEY = new Scratch.Key<>(NestedMatcher::new).holding(12);

    /** From one match for this many objects, their parents are counted by words of a bitmap. */
    private static final int DENSE = 128;

    private Matcher objects;
    private MatcherFactory ofObjects;
    private NestedObjects.Parents parents;
    private ScoreMode mode;
    private int lastParent;

    /** By slot of the result: the sum, the highest or the lowest of the objects' scores, and how many they are. */
    private final double[] totals = new double[Blocks.BUFFER];

    private final int[] counts = new int[Blocks.BUFFER];

    /** A batch of objects, with the parent or the candidate of each, and their scores. */
    private final int[] batch = new int[Blocks.BUFFER];

    private final long[] owners = new long[Blocks.BUFFER];
    private final double[] batchScores = new double[Blocks.BUFFER];
    private final int[] slots = new int[Blocks.BUFFER];
    private final int[] ownKept = new int[Blocks.BUFFER];

    /** With the mode {@code NONE}, the objects' matcher is never asked for scores. */
    public static Matcher of(
            Matcher objects,
            MatcherFactory ofObjects,
            NestedObjects.Parents parents,
            ScoreMode mode,
            MatcherFactory factory) {
        NestedMatcher matcher = factory.scratch().take(KEY);
        matcher.objects = objects;
        matcher.ofObjects = ofObjects;
        matcher.parents = parents;
        matcher.mode = mode;
        matcher.lastParent = -1;
        matcher.cost = Math.min(objects.cost, factory.documentCount);
        double most = mode == ScoreMode.SUM ? Math.min(objects.cost, parents.mostObjects()) : 1;
        matcher.maxScore = mode == ScoreMode.NONE
                ? 0
                : Math.min(Float.MAX_VALUE, Math.nextUp((float) (most * Math.nextUp((float) objects.maxScore))));
        return matcher;
    }

    /**
     * A parent that reaches the floor has an object that does, or for a sum one that reaches its share. The others may be
     * skipped, and then only a maximum is known without a probe of the parent's objects.
     */
    @Override
    public int next(double floor, int[] documents) {
        double share = mode == ScoreMode.SUM ? floor / parents.mostObjects() : floor;
        boolean skips = floor > 0 && mode != ScoreMode.NONE && (mode != ScoreMode.SUM || share > objects.maxScore / 4);
        // An object's score may round up to the floor.
        double least = skips ? Math.max(0, Math.nextDown(Math.nextDown((float) share))) : 0;
        boolean probes = skips && mode != ScoreMode.MAX;
        for (int found; floor <= maxScore && (found = objects.next(least, batch)) > 0; ) {
            ofObjects.deadline.step();
            parents.parentsOf(batch, found, owners);
            int first = 0;
            while (first < found && owners[first] <= lastParent) {
                first++;
            }
            if (first == found) {
                continue;
            }
            lastParent = (int) owners[found - 1];
            if (probes || mode == ScoreMode.NONE) {
                int count = distinct(first, found, documents, 0);
                return probes ? probe(documents, count, ownKept) : count;
            }
            score(found);
            int count = combine(first, found, documents, 0);
            // The last parent may have more objects than this batch holds.
            probe(documents, count - 1, count, ownKept, count - 1);
            return count;
        }
        return 0;
    }

    private void score(int count) {
        Arrays.fill(batchScores, 0, count, 0);
        objects.addScores(Blocks.ALL_SLOTS, batch, count, batchScores);
    }

    /** Appends each of some owners once to a list of so many, and returns its new size. It has no branch to mispredict. */
    private int distinct(int from, int to, int[] list, int size) {
        int slot = size - 1;
        int previous = size == 0 ? -1 : list[slot];
        for (int i = from; i < to; i++) {
            int owner = (int) owners[i];
            slot += (previous - owner) >>> 31;
            list[slot] = owner;
            slots[i] = slot;
            previous = owner;
        }
        return slot + 1;
    }

    /** Does the same, and takes the batch's scores into the owners' totals. */
    private int combine(int from, int to, int[] list, int size) {
        int count = distinct(from, to, list, size);
        Arrays.fill(counts, size, count, 0);
        Arrays.fill(totals, size, count, mode == ScoreMode.MIN ? Double.MAX_VALUE : 0);
        for (int i = from; i < to; i++) {
            int slot = slots[i];
            double score = (float) batchScores[i];
            counts[slot]++;
            totals[slot] = mode == ScoreMode.MAX
                    ? Math.max(totals[slot], score)
                    : mode == ScoreMode.MIN ? Math.min(totals[slot], score) : totals[slot] + score;
        }
        return count;
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        return probe(candidates, 0, count, kept, 0);
    }

    /** Probes some of the candidates, whose results follow so many others that are left alone. */
    private int probe(int[] candidates, int from, int to, int[] kept, int before) {
        if (before > 0) {
            kept[before - 1] = from - 1;
        }
        int matches = before;
        int held = 0;
        for (int i = from; i < to; i++) {
            int end = parents.firstOf(candidates[i] + 1);
            for (int object = parents.firstOf(candidates[i]); object < end; object++) {
                batch[held] = object;
                owners[held++] = i;
                if (held == Blocks.BATCH) {
                    matches = probeObjects(held, kept, matches);
                    held = 0;
                }
            }
        }
        return held == 0 ? matches : probeObjects(held, kept, matches);
    }

    /** Adds the owners of the batch's matches to those kept, and returns how many there then are. */
    private int probeObjects(int held, int[] kept, int before) {
        ofObjects.deadline.step();
        int found = objects.probe(batch, held, slots);
        for (int i = 0; i < found; i++) {
            batch[i] = batch[slots[i]];
            owners[i] = owners[slots[i]];
        }
        if (mode == ScoreMode.NONE || found == 0) {
            return distinct(0, found, kept, before);
        }
        score(found);
        return combine(0, found, kept, before);
    }

    @Override
    void addScores(int[] resultSlots, int[] documents, int count, double[] scores) {
        for (int i = 0; mode != ScoreMode.NONE && i < count; i++) {
            int slot = resultSlots[i];
            double total = mode == ScoreMode.AVG ? totals[slot] / counts[slot] : totals[slot];
            scores[i] += total > Float.MAX_VALUE ? Float.MAX_VALUE : (float) total;
        }
    }

    /** Enough objects have enough parents, whose maximum or sum is no lower than any of their scores. */
    @Override
    double scoreAtRank(long rank) {
        Matchers members = DenseUnion.membersOf(objects);
        double score = 0;
        for (int i = 0;
                (mode == ScoreMode.MAX || mode == ScoreMode.SUM) && i < (members == null ? 1 : members.size());
                i++) {
            score = Math.max(
                    score, (members == null ? objects : members.get(i)).scoreAtRank(rank * parents.mostObjects()));
        }
        return Math.max(0, Math.nextDown((float) score));
    }

    /** Returns whether {@link #countByWords} can be used, and is faster than reading the parents. */
    boolean countsByWords() {
        return mode == ScoreMode.NONE
                && objects.cost > ofObjects.documentCount / DENSE
                && parents.lastObjects() != null;
    }

    /**
     * Counts the parents, deleted ones included, 64 objects at a time. Adding a word's matches to ones in the places of all
     * but each parent's last object carries a bit into the last place of each parent that has a match.
     */
    long countByWords() {
        long[] lasts = Objects.requireNonNull(parents.lastObjects());
        Matchers members = DenseUnion.membersOf(objects);
        if (members == null) {
            members = ofObjects.group().optional;
            members.add(objects);
        }
        BitmapScan scan = ofObjects.scan().add(WordOperation.OR, members);
        long count = 0;
        long carry = 0;
        while (scan.fill()) {
            for (int i = 0; i < scan.filled; i++) {
                long last = lasts[scan.firstWord + i];
                long earlier = scan.words[i] & ~last;
                long sum = earlier + ~last + carry;
                carry = (earlier | (~last & ~sum)) >>> 63;
                count += Long.bitCount((sum | scan.words[i]) & last);
            }
        }
        return count;
    }
}
