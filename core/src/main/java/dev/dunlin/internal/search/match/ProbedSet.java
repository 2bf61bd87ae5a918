package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;

/** A set that can only say which of some documents it has. To read it, every document is asked about, so it never leads. */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class ProbedSet extends ConstantScore {
    private static final Scratch.Key<ProbedSet> KEY = new Scratch.Key<>(ProbedSet::new);
    private static final int HANDICAP = 16;

    /** Writes the indexes of those of some ascending documents that are in the set, and returns how many. */
    @FunctionalInterface
    public interface Test {
        int probe(int[] documents, int count, int[] kept);
    }

    private final int[] kept = new int[Blocks.BUFFER];
    private Test test;
    private Deadline deadline;
    private int next;

    private ProbedSet() {}

    public static Matcher of(Test test, float score, MatcherFactory factory) {
        ProbedSet set = factory.scratch().take(KEY);
        set.test = test;
        set.deadline = factory.deadline;
        set.next = 0;
        set.open(factory.documentCount, HANDICAP, score);
        return set;
    }

    @Override
    public int next(double floor, int[] documents) {
        int matches = 0;
        while (matches == 0 && next < size && floor <= maxScore) {
            int count = Math.min(Blocks.BATCH, size - next);
            for (int i = 0; i < count; i++) {
                documents[i] = next + i;
            }
            next += count;
            matches = probe(documents, count, kept);
            Blocks.compact(documents, kept, matches);
        }
        return matches;
    }

    @Override
    int probe(int[] candidates, int count, int[] target) {
        deadline.step();
        return test.probe(candidates, count, target);
    }
}
