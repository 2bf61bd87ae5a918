package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Selection;
import dev.dunlin.internal.util.Scratch;
import org.jspecify.annotations.Nullable;

/** The documents of a {@link Selection}. */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class SelectionMatcher extends ConstantScore {
    private static final Scratch.Key<SelectionMatcher> KEY = new Scratch.Key<>(SelectionMatcher::new);
    private static final int HANDICAP = 8;

    Selection selection;

    private Deadline deadline;

    private SelectionMatcher() {}

    /** Returns null if the selection is known to be empty. */
    public static @Nullable Matcher of(Selection selection, float score, MatcherFactory factory) {
        SelectionMatcher matcher = factory.scratch().take(KEY);
        matcher.selection = selection;
        matcher.deadline = factory.deadline;
        matcher.open(selection.sizeBound(), HANDICAP, score);
        return matcher.size == 0 ? null : matcher;
    }

    @Override
    public int next(double floor, int[] documents) {
        deadline.step();
        return floor > maxScore ? 0 : selection.next(documents);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        deadline.step();
        return selection.probe(candidates, count, kept);
    }
}
