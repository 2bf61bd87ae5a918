package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.Selection;
import org.jspecify.annotations.Nullable;

/** A set of documents that all get one score. Probing one is cheap, and it has no bounds to skip by. */
public abstract class ConstantScore extends Matcher {
    /** An upper bound on the number of documents. */
    int size;

    ConstantScore() {}

    /**
     * Another clause leads better than a set of the same size does, as it can skip by score or is quicker to read. So
     * the set claims a higher cost, by a handicap.
     */
    final void open(int documents, int handicap, float score) {
        size = documents;
        cost = (long) documents * handicap;
        maxScore = score;
    }

    @Override
    final void addScores(int[] slots, int[] documents, int count, double[] scores) {
        addBounds(count, scores);
    }

    /** Gives every match of another matcher one score, however many of its clauses match. */
    @SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
    public static final class FlatScore extends ConstantScore {
        private static final Scratch.Key<FlatScore> KEY = new Scratch.Key<>(FlatScore::new);

        private Matcher inner;

        private FlatScore() {}

        public static Matcher of(Group group, float score, MatcherFactory factory) {
            return of(factory.combine(group, false), score, factory);
        }

        static Matcher of(Matcher inner, float score, MatcherFactory factory) {
            FlatScore matcher = factory.scratch().take(KEY);
            matcher.inner = inner;
            matcher.open((int) Math.min(matcher.inner.cost, factory.documentCount), 1, score);
            return matcher;
        }

        @Override
        public int next(double floor, int[] documents) {
            return floor > maxScore ? 0 : inner.next(0, documents);
        }

        @Override
        int probe(int[] candidates, int count, int[] kept) {
            return inner.probe(candidates, count, kept);
        }
    }

    /** The documents of one list, without regard to how often they have its term. */
    @SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
    public static final class ListMatcher extends ConstantScore {
        private static final Scratch.Key<ListMatcher> KEY = new Scratch.Key<>(ListMatcher::new);
        private static final int RANKING_HANDICAP = 4;

        private Postings postings;
        private MatcherFactory factory;

        private ListMatcher() {}

        public static Matcher of(Postings postings, float score, boolean scoring, MatcherFactory factory) {
            ListMatcher matcher = factory.scratch().take(KEY);
            matcher.postings = postings;
            matcher.factory = factory;
            matcher.open(postings.size(), scoring ? RANKING_HANDICAP : 1, scoring ? score : 0);
            return matcher;
        }

        @Override
        public int next(double floor, int[] documents) {
            return floor > maxScore ? 0 : factory.read(postings, 0, documents);
        }

        @Override
        int probe(int[] candidates, int count, int[] kept) {
            factory.deadline.step();
            return postings.probe(candidates, count, kept);
        }

        /** Whoever takes the list bounds a score by its stored bounds, which is right only for a score of 0. */
        @Override
        @Nullable
        Postings list() {
            return maxScore == 0 ? postings : null;
        }
    }

    /** The documents of a {@link Selection}. */
    @SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
    public static final class SelectionMatcher extends ConstantScore {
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
}
