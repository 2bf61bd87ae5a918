package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.util.Scratch;
import org.jspecify.annotations.Nullable;

/** The documents of one list, without regard to how often they have its term. */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class ListMatcher extends ConstantScore {
    private static final Scratch.Key<ListMatcher> KEY = new Scratch.Key<>(ListMatcher::new);
    private static final int RANKING_HANDICAP = 4;

    private Postings postings;
    private Deadline deadline;

    private ListMatcher() {}

    public static Matcher of(Postings postings, float score, boolean scoring, MatcherFactory factory) {
        ListMatcher matcher = factory.scratch().take(KEY);
        matcher.postings = postings;
        matcher.deadline = factory.deadline;
        matcher.open(postings.size(), scoring ? RANKING_HANDICAP : 1, scoring ? score : 0);
        return matcher;
    }

    @Override
    public int next(double floor, int[] documents) {
        deadline.step();
        return floor > maxScore ? 0 : postings.next(0, documents);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        deadline.step();
        return postings.probe(candidates, count, kept);
    }

    /** Whoever takes the list bounds a score by its stored bounds, which is right only for a score of 0. */
    @Override
    @Nullable
    Postings list() {
        return maxScore == 0 ? postings : null;
    }
}
