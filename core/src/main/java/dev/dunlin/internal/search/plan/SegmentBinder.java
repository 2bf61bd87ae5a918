package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Accumulator;
import dev.dunlin.internal.search.match.Accumulator.AccumulatedMatcher;
import dev.dunlin.internal.search.match.ConstantScore.ListMatcher;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Group;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.MatcherFactory;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The segment in which a {@link Plan} is being opened, and the memory that its lists may take. */
@SuppressWarnings("NullAway.Init") // bind() sets the fields that describe the current segment.
final class SegmentBinder {
    private static final Scratch.Key<Scratch> LEAF_SCRATCH = new Scratch.Key<>(Scratch::new);

    /** About what a leaf takes once it is read, for the batch that a union reads ahead. */
    private static final int READ_AHEAD_BYTES = 7000;

    /** The share of the room that a leaf's part takes when it runs term at a time is one in so many. */
    private static final int PARTS_AT_ONCE = 16;

    final Scratch scratch;
    final MatcherFactory factory;
    final Deadline deadline;

    /** For a plan's own use while it binds. */
    final TermEntry entry = new TermEntry();

    /** A list is opened with norms, even if it is never scored by them. */
    final Norms unusedNorms = new Norms().set(Bm25.DEFAULT, 1);

    Segment segment;

    /** The segment's place in the snapshot, and the index-wide number of its first document. */
    int index;

    int base;
    int documentCount;

    /** The cost of the cheapest required clause so far. It only picks methods. */
    long leadCost;

    /** What the leaves bound so far will take besides, once they are read. */
    private long reservedBytes;

    private boolean outOfRoom;

    /** Whether the leaf at hand has parts with too many lists to be open together. */
    private boolean partsTermAtATime;

    private Snapshot snapshot;

    /** What a query's open lists may take. A replay has no limit on its memory, but must fit the heap all the same. */
    long roomBytes = Limits.MAX_QUERY_MEMORY_BYTES / 2;

    @SuppressWarnings("UnusedVariable") // Storing what was touched keeps the compiler from dropping the loads.
    private int touched;

    SegmentBinder(Scratch scratch, MatcherFactory factory, Deadline deadline) {
        this.scratch = scratch;
        this.factory = factory;
        this.deadline = deadline;
    }

    /** Returns the plan as a group, or null if nothing in the segment can match. It ends the previous binding. */
    @Nullable
    Group bind(Plan plan, Snapshot searched, int segmentIndex, boolean scoring) {
        turnTo(searched, segmentIndex);
        // Opening a list waits for memory, so all of them are first fetched together.
        touched = plan.touch(index);
        GroupPlan group = plan.asGroup(scoring);
        Group clauses = group != null ? group.bindClauses(this, scoring) : requiring(plan.bind(this, scoring));
        if (!outOfRoom) {
            return clauses;
        }
        factory.start(documentCount);
        return requiring(termAtATime(plan, scoring, room()));
    }

    private void turnTo(Snapshot searched, int segmentIndex) {
        snapshot = searched;
        partsTermAtATime = false;
        index = segmentIndex;
        segment = snapshot.segments().get(index).segment();
        base = snapshot.base(index);
        documentCount = snapshot.base(index + 1) - base;
        factory.start(documentCount);
        reservedBytes = 0;
        leadCost = Long.MAX_VALUE;
        outOfRoom = false;
    }

    private @Nullable Group requiring(@Nullable Matcher only) {
        if (only == null) {
            return null;
        }
        Group group = factory.group();
        group.required.add(only);
        return group;
    }

    private long room() {
        return Math.min(roomBytes, scratch.limitBytes() / 2);
    }

    /**
     * Opens a plan that lies within a leaf, such as one whose scores the leaf transforms. A leaf must open its parts in this
     * way, or some of their lists may be left out for lack of room.
     */
    @Nullable
    Matcher part(Plan plan, boolean scoring) {
        if (!partsTermAtATime) {
            return plan.bind(this, scoring);
        }
        long bytes = room() / PARTS_AT_ONCE;
        reserve(bytes);
        return termAtATime(plan, scoring, bytes);
    }

    boolean runsPartsTermAtATime() {
        return partsTermAtATime;
    }

    /** Opens a leaf as the only thing in another binder's segment. */
    @Nullable
    Matcher bindAlone(Plan leaf, boolean scoring, SegmentBinder outer) {
        deadline.step();
        turnTo(outer.snapshot, outer.index);
        Matcher matcher = leaf.bind(this, scoring);
        if (outOfRoom) {
            turnTo(outer.snapshot, outer.index);
            partsTermAtATime = true;
            matcher = leaf.bind(this, scoring);
        }
        if (outOfRoom || reservedBytes > 2 * room()) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the query needs more working memory than the limit of " + (scratch.limitBytes() >> 20)
                            + " MiB, which grows with the heap");
        }
        return matcher;
    }

    /** Returns a binder with memory of its own, for leaves that are read one after another. */
    SegmentBinder forLeaves() {
        Scratch ofLeaf = scratch.shared(LEAF_SCRATCH);
        ofLeaf.limitTo(scratch.limitBytes());
        return new SegmentBinder(ofLeaf, new MatcherFactory(ofLeaf, deadline), deadline);
    }

    private Matcher termAtATime(Plan plan, boolean scoring, long memoryBytes) {
        SegmentBinder binder = forLeaves();
        TermAtATime query =
                new TermAtATime((leaf, scored) -> binder.bindAlone(leaf, scored, this), documentCount, scoring);
        scratch.runOnRecycle(binder.scratch::recycle);
        scratch.runOnRecycle(query::discard);
        return query.open(plan, memoryBytes);
    }

    /** Opens a clause that is no group, if there is room, and returns whether it was added. */
    boolean addLeaf(Plan plan, Matchers matchers, boolean scoring) {
        outOfRoom |= scratch.lentBytes() + reservedBytes > room();
        Matcher leaf = outOfRoom ? null : plan.bind(this, scoring);
        if (leaf != null) {
            matchers.add(leaf);
            reserve(READ_AHEAD_BYTES);
        }
        return leaf != null;
    }

    /** Counts memory that a leaf will take once it is read. */
    void reserve(long bytes) {
        reservedBytes += bytes;
    }

    /** Opens a list whose documents all have one score. */
    Matcher list(SegmentField field, TermEntry term, float score, boolean scoring) {
        return ListMatcher.of(field.queryPostings(term, unusedNorms, false, scratch), score, scoring, factory);
    }

    /**
     * Runs a plan whose lists are too many to be open together, as those of ten words in a thousand fields are. It reads one
     * leaf at a time into accumulators, which cover as many of the segment's documents as the memory allows. It skips
     * nothing by score, and gives the same answers.
     */
    private static final class TermAtATime {
        private final BiFunction<Plan, Boolean, @Nullable Matcher> leaves;
        private final int documentCount;
        private final boolean scoring;
        private final List<Accumulator> accumulators = new ArrayList<>();
        private int inUse;

        /** Takes what opens a leaf, with scores or without, and closes the one before. */
        TermAtATime(BiFunction<Plan, Boolean, @Nullable Matcher> leaves, int documentCount, boolean scoring) {
            this.leaves = leaves;
            this.documentCount = documentCount;
            this.scoring = scoring;
        }

        Matcher open(Plan plan, long memoryBytes) {
            long bitsPerDocument = (scoring ? 1L + Double.SIZE : 1L) * (1 + 2L * depthOf(plan));
            int rangeSize = Math.clamp(memoryBytes * Byte.SIZE / bitsPerDocument, Long.SIZE, Integer.MAX_VALUE);
            return new AccumulatedMatcher(take(), range -> add(plan, scoring, range), documentCount, rangeSize);
        }

        /** Says that the matcher will not be used again. */
        void discard() {
            accumulators.forEach(Accumulator::discard);
        }

        /** Returns how deep the groups that need accumulators of their own may nest. */
        private static int depthOf(Plan plan) {
            if (plan instanceof Plan.Flat flat) {
                return 1 + depthOf(flat.inner);
            }
            if (plan instanceof BestPlan best) {
                return 2 + depthOf(best.alternatives);
            }
            GroupPlan group = plan.asGroup(false);
            return group == null
                    ? 0
                    : (isUnion(group) ? 0 : 1)
                            + group.children.stream()
                                    .mapToInt(TermAtATime::depthOf)
                                    .max()
                                    .orElse(0);
        }

        private static boolean isUnion(GroupPlan plan) {
            return plan.children.stream().allMatch(child -> child.role == Role.OPTIONAL);
        }

        private Accumulator take() {
            if (inUse == accumulators.size()) {
                accumulators.add(new Accumulator(scoring, documentCount));
            }
            return accumulators.get(inUse++);
        }

        /** Adds the plan's matches to those of the target, and its scores to theirs. */
        private void add(Plan plan, boolean scored, Accumulator target) {
            GroupPlan group = plan.asGroup(scored);
            if (plan instanceof Plan.Flat flat) {
                Accumulator matches = take().clearLike(target);
                add(flat.inner, false, matches);
                target.addAll(matches, scored ? plan.weight : 0);
                inUse--;
            } else if (plan instanceof BestPlan best && scored) {
                addBest(best, target);
            } else if (group == null) {
                Matcher leaf = leaves.apply(plan, scored);
                if (leaf != null) {
                    target.add(leaf, scored);
                }
            } else if (isUnion(group)) {
                addAll(group, Role.OPTIONAL, scored, target);
            } else {
                target.addAll(matchesOf(group, scored, take().clearLike(target), take()), 0);
                inUse -= 2;
            }
        }

        private void addBest(BestPlan plan, Accumulator target) {
            Accumulator best = take().clearLike(target);
            Accumulator sums = take().clearLike(target);
            Accumulator clause = take();
            for (Plan alternative : plan.alternatives.children) {
                add(alternative, true, clause.clearLike(target));
                best.raiseTo(clause);
                sums.addAll(clause, 0);
            }
            target.addBest(best, sums, plan.tieBreaker);
            inUse -= 3;
        }

        private Accumulator matchesOf(GroupPlan group, boolean scored, Accumulator matches, Accumulator clause) {
            boolean hasRequired = false;
            for (Plan child : group.children) {
                if (child.role != Role.REQUIRED) {
                    continue;
                }
                add(child, scored, hasRequired ? clause.clearLike(matches) : matches);
                if (hasRequired) {
                    matches.retain(clause, true);
                    matches.addScores(clause);
                }
                hasRequired = true;
                if (matches.isEmpty()) {
                    return matches;
                }
            }
            if (!hasRequired) {
                addAll(group, Role.OPTIONAL, scored, matches);
            } else if (scored) {
                matches.addScores(addAll(group, Role.OPTIONAL, true, clause.clearLike(matches)));
            }
            matches.retain(addAll(group, Role.EXCLUDED, false, clause.clearLike(matches)), false);
            return matches;
        }

        private Accumulator addAll(GroupPlan group, Role role, boolean scored, Accumulator target) {
            for (Plan child : group.children) {
                if (child.role == role) {
                    add(child, scored, target);
                }
            }
            return target;
        }
    }
}
