package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.DenseUnion;
import dev.dunlin.internal.search.match.Group;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.MatcherFactory;
import dev.dunlin.internal.search.match.NestedMatcher;
import dev.dunlin.internal.search.match.NestedMatcher.ScoreMode;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.segment.NestedObjects;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.model.Explanation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@code nested} query: a plan among a field's objects, whose matches stand for their parents. */
final class NestedPlan extends Plan {
    /** The objects are a segment of another size, so their matchers come from another factory. */
    private static final Scratch.Key<Inner> INNER = new Scratch.Key<>(Inner::new).holding(3);

    /** Keeps a binder for as long as its scratch serves searches with the same deadline object. */
    private static final class Inner {
        private final Scratch scratch = new Scratch();
        private @Nullable SegmentBinder binder;

        @SuppressWarnings("ReferenceEquality") // A searcher has one, which it sets for each query.
        SegmentBinder binder(Deadline deadline) {
            if (binder == null || binder.deadline != deadline) {
                binder = new SegmentBinder(scratch, new MatcherFactory(scratch, deadline), deadline);
            }
            return binder;
        }
    }

    /** About what the objects' lists take once they are read. */
    private static final int READ_AHEAD_FACTOR = 2;

    private final Plan query;
    private final Snapshot objects;
    private final String within;
    private final ScoreMode mode;

    /** Takes the nested field whose objects are the parents, or "" if documents are. */
    NestedPlan(Plan query, Snapshot objects, String within, ScoreMode mode) {
        this.query = query;
        this.objects = objects;
        this.within = within;
        this.mode = mode;
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        if (objects.segments().get(in.index).segment().documentCount() == 0) {
            return null;
        }
        SegmentBinder binder = in.scratch.take(INNER).binder(in.deadline);
        Scratch scratch = binder.scratch;
        scratch.limitTo(in.scratch.limitBytes());
        in.scratch.runOnRecycle(scratch::recycle);
        binder.roomBytes = in.roomBytes / (2 * READ_AHEAD_FACTOR);
        boolean scored = scoring && !scoresNothing();
        Group clauses = binder.bind(query, objects, in.index, scored);
        if (clauses == null) {
            return null;
        }
        Matcher matches = DenseUnion.combine(clauses, scored, binder.factory);
        in.reserve(Math.min(binder.roomBytes, READ_AHEAD_FACTOR * scratch.lentBytes()));
        return NestedMatcher.of(
                matches,
                binder.factory,
                parents(in.segment, objects.nestedPath()),
                scored ? mode : ScoreMode.NONE,
                in.factory);
    }

    /** Links a field's objects to the segment's documents, through any nested fields between them. */
    private NestedObjects.Parents parents(Segment segment, String path) {
        String outer = objects.schema().nestedParentOf(path);
        NestedObjects.Parents own = objectsOf(segment, path).parents();
        return outer.equals(within) ? own : parents(segment, outer).through(own);
    }

    private NestedObjects objectsOf(Segment segment, String path) {
        String outer = objects.schema().nestedParentOf(path);
        return NestedObjects.in(outer.equals(within) ? segment : objectsOf(segment, outer), path);
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        return at.line(this, _ -> "with the score_mode " + mode + " of its matching objects");
    }

    @Override
    boolean scoresNothing() {
        return mode == ScoreMode.NONE || query.scoresNothing();
    }
}
