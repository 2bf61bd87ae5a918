package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.NestedObjects;
import java.util.Arrays;
import java.util.Locale;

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

    private static final Scratch.Key<NestedMatcher> KEY = new Scratch.Key<>(NestedMatcher::new).holding(13);

    private Matcher objects;
    private NestedObjects.Parents parents;
    private ScoreMode mode;
    private Deadline deadline;

    /** The result's scores, and how many objects each comes from. */
    private final double[] totals = new double[Blocks.BUFFER];

    private final int[] counts = new int[Blocks.BUFFER];

    /** The parents and scores of the objects that {@link #next} has read ahead. A probe in between leaves them alone. */
    private final int[] aheadParents = new int[Blocks.BUFFER];

    private final double[] aheadScores = new double[Blocks.BUFFER];
    private int aheadAt;
    private int aheadCount;
    private boolean exhausted;

    /** The objects of a probe's candidates, the candidate of each, and their scores. */
    private final int[] proposed = new int[Blocks.BUFFER];

    private final int[] owners = new int[Blocks.BUFFER];
    private final int[] slots = new int[Blocks.BUFFER];
    private final double[] proposedScores = new double[Blocks.BUFFER];

    /** With the mode {@code NONE}, the objects' matcher is never asked for scores. */
    public static Matcher of(Matcher objects, NestedObjects.Parents parents, ScoreMode mode, MatcherFactory factory) {
        NestedMatcher matcher = factory.scratch().take(KEY);
        matcher.objects = objects;
        matcher.parents = parents;
        matcher.mode = mode;
        matcher.deadline = factory.deadline;
        matcher.aheadAt = 0;
        matcher.aheadCount = 0;
        matcher.exhausted = false;
        matcher.cost = Math.min(objects.cost, factory.documentCount);
        double most = mode == ScoreMode.SUM ? Math.min(objects.cost, Limits.MAX_NESTED_OBJECTS) : 1;
        matcher.maxScore = mode == ScoreMode.NONE
                ? 0
                : Math.min(Float.MAX_VALUE, Math.nextUp((float) (most * Math.nextUp((float) objects.maxScore))));
        return matcher;
    }

    @Override
    public int next(double floor, int[] documents) {
        int count = 0;
        while (floor <= maxScore && (aheadAt < aheadCount || readAhead(floor))) {
            int parent = aheadParents[aheadAt];
            if (count == 0 || documents[count - 1] != parent) {
                if (count == Blocks.BATCH) {
                    break;
                }
                documents[count] = parent;
                counts[count++] = 0;
            }
            add(count - 1, aheadScores[aheadAt++]);
        }
        return count;
    }

    private boolean readAhead(double floor) {
        deadline.step();
        // Only a maximum is the same without its weaker objects. An object's score may round up to the floor.
        double least = mode == ScoreMode.MAX ? Math.max(0, Math.nextDown((float) floor)) : 0;
        aheadCount = exhausted ? 0 : objects.next(least, aheadParents);
        aheadAt = 0;
        exhausted = aheadCount == 0;
        score(aheadParents, aheadCount, aheadScores);
        for (int i = 0; i < aheadCount; i++) {
            aheadParents[i] = parents.parentOf(aheadParents[i]);
        }
        return !exhausted;
    }

    private void score(int[] found, int count, double[] scores) {
        if (mode != ScoreMode.NONE && count > 0) {
            Arrays.fill(scores, 0, count, 0);
            objects.addScores(Blocks.ALL_SLOTS, found, count, scores);
        }
    }

    private void add(int slot, double objectScore) {
        double score = (float) objectScore;
        totals[slot] = counts[slot]++ == 0
                ? score
                : switch (mode) {
                    case MAX -> Math.max(totals[slot], score);
                    case MIN -> Math.min(totals[slot], score);
                    case AVG, SUM, NONE -> totals[slot] + score;
                };
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        int matches = 0;
        int held = 0;
        for (int i = 0; i < count; i++) {
            for (int object = parents.firstOf(candidates[i]), end = parents.firstOf(candidates[i] + 1);
                    object < end;
                    object++) {
                proposed[held] = object;
                owners[held++] = i;
                if (held == Blocks.BATCH) {
                    matches = probeObjects(held, kept, matches);
                    held = 0;
                }
            }
        }
        return held == 0 ? matches : probeObjects(held, kept, matches);
    }

    /** Adds the owners of the proposed objects that match to those kept, and returns how many there then are. */
    private int probeObjects(int held, int[] kept, int before) {
        deadline.step();
        int found = objects.probe(proposed, held, slots);
        Blocks.compact(proposed, slots, found);
        score(proposed, found, proposedScores);
        int matches = before;
        for (int i = 0; i < found; i++) {
            int owner = owners[slots[i]];
            if (matches == 0 || kept[matches - 1] != owner) {
                kept[matches] = owner;
                counts[matches++] = 0;
            }
            add(matches - 1, proposedScores[i]);
        }
        return matches;
    }

    @Override
    void addScores(int[] resultSlots, int[] documents, int count, double[] scores) {
        for (int i = 0; mode != ScoreMode.NONE && i < count; i++) {
            int slot = resultSlots[i];
            scores[i] += (float)
                    Math.min(Float.MAX_VALUE, mode == ScoreMode.AVG ? totals[slot] / counts[slot] : totals[slot]);
        }
    }
}
