package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.expand.TermUnion;
import dev.dunlin.internal.search.match.ConstantScore.FlatScore;
import dev.dunlin.internal.search.match.ConstantScore.SelectionMatcher;
import dev.dunlin.internal.search.match.Group;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.DocumentBits;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.model.Explanation;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A node of a query after analysis and look-up, ready to run in any segment. Each kind says how it is opened in a
 * segment and how its score is explained. {@link Planning} pools those that a search for words or values needs.
 */
@SuppressWarnings("NullAway.Init") // Pooled objects: the planner sets a node's fields before any use.
abstract class Plan {
    Role role = Role.OPTIONAL;
    float weight;

    /** How an explanation names it, if it has a line of its own. */
    @Nullable
    String description;

    /** The analyzer of the one field in which it looks for a word, if it is all of a clause in that field. */
    @Nullable
    String analyzer;

    /** In a word that names no field, the {@linkplain StopWords#bit analyzers} that leave nothing of it. */
    long droppedBy;

    /** Opens it in the binder's segment, or returns null if nothing there can match. */
    abstract @Nullable Matcher bind(SegmentBinder in, boolean scoring);

    /** Returns what each scoring clause adds to the explainer's document, or null if that does not match. */
    abstract @Nullable List<Explanation> explain(Explainer at);

    /** Returns whether it is plain that every match scores 0. */
    abstract boolean scoresNothing();

    /** Returns whether it is plain that all matches have the same score. */
    boolean scoresAlike() {
        return scoresNothing();
    }

    /** Forgets its previous use. */
    void reset(float newWeight) {
        weight = newWeight;
        role = Role.OPTIONAL;
        description = null;
        analyzer = null;
        droppedBy = 0;
    }

    /** Takes in a later clause of the same group and role, if the two can be read as one, and returns whether it has. */
    boolean absorb(Plan later) {
        return false;
    }

    /** Returns the group that it is evaluated as, if it is one, so that an outer group can take over its clauses. */
    @Nullable
    GroupPlan asGroup(boolean scoring) {
        return null;
    }

    /** Starts to fetch its lists in a segment from memory, and returns a number that depends on the loads. */
    int touch(int segment) {
        return 0;
    }

    /** Returns a range in which every match has a number of the field, if it plainly requires one. */
    @Nullable
    Range requiredRange(String name) {
        return null;
    }

    /**
     * Skips or restores the parts that can only add hits with a score of 0, such as the terms of a fuzzy word beyond those
     * that score. Returns whether there are any.
     */
    boolean skipUnscored(boolean skip) {
        return false;
    }

    /** Returns itself without the groups around it that hold nothing else. */
    final Plan unwrapped(boolean scoring) {
        GroupPlan group = asGroup(scoring);
        return group != null && group.children.size() == 1 && group.children.getFirst().role != Role.EXCLUDED
                ? group.children.getFirst().unwrapped(scoring)
                : this;
    }

    /** A kind whose matches all score its weight. */
    abstract static class Constant extends Plan {
        @Override
        @Nullable
        List<Explanation> explain(Explainer at) {
            return at.line(this, _ -> "its boost");
        }

        @Override
        boolean scoresNothing() {
            return weight == 0;
        }

        @Override
        boolean scoresAlike() {
            return true;
        }
    }

    /** Every document. */
    static final class All extends Constant {
        @Override
        Matcher bind(SegmentBinder in, boolean scoring) {
            return in.factory.constant(0, in.documentCount, null, weight);
        }
    }

    /** Every document that has a text field or a sparse one. */
    static final class Exists extends Constant {
        FieldStatistics field;

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            SegmentField part = field.bySegment[in.index];
            return part == null ? null : in.factory.constant(0, in.documentCount, part, weight);
        }
    }

    /** One document, found by its id. */
    static final class Id extends Constant {
        /** Its index-wide number, or -1. */
        int document;

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            int local = document - in.base;
            return local < 0 || local >= in.documentCount ? null : in.factory.constant(local, local + 1, null, weight);
        }
    }

    /** The documents that have any term of a set. */
    static final class Terms extends Constant {
        final TermSet set;
        private final FieldStatistics field;
        private boolean skipped;

        Terms(FieldStatistics field, TermSet set, float weight) {
            this.field = field;
            this.set = set;
            this.weight = weight;
        }

        @Override
        boolean skipUnscored(boolean skip) {
            skipped = skip && weight == 0;
            return weight == 0;
        }

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            SegmentField part = field.bySegment[in.index];
            if (part == null || skipped) {
                return null;
            }
            DocumentBits united = set instanceof TermSet.Prefix(String prefix) ? part.withPrefix(prefix) : null;
            if (united != null) {
                return SelectionMatcher.of(united.select(), weight, in.factory);
            }
            TermCursor terms = part.terms();
            BooleanSupplier next = set.walk(terms, in.deadline);
            if (!next.getAsBoolean()) {
                return null;
            }
            in.reserve(in.documentCount / Byte.SIZE);
            in.entry.set(
                    terms.entry().size(), terms.entry().start(), terms.entry().end());
            if (!next.getAsBoolean()) {
                return in.list(part, in.entry, weight, scoring);
            }
            TermUnion union = TermUnion.open(part, in.unusedNorms, in.documentCount, in.scratch, in.deadline);
            union.add(in.entry);
            in.reserve(union.addAll(terms, next, in.scratch.hasRoomToSpare() ? in.leadCost : Long.MAX_VALUE));
            return SelectionMatcher.of(union, weight, in.factory);
        }
    }

    /** One keyword or boolean of a column. */
    static final class Keyword extends Constant {
        final Value value = new Value();
        String column;

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            in.deadline.step();
            KeywordColumn keywords = in.segment.keywords(column);
            ByteRun sought = value.keyword();
            return keywords != null && keywords.terms().find(sought.array(), 0, sought.length(), in.entry, in.scratch)
                    ? in.list(keywords.terms(), in.entry, weight, scoring)
                    : null;
        }
    }

    /** The values of a column that lie in a range. */
    static final class Values extends Constant {
        final Range range = new Range();
        String column;

        /** Whether the column holds numbers or dates, and not keywords or booleans. */
        boolean numeric;

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            in.deadline.step();
            Column values = numeric ? in.segment.numbers(column) : in.segment.keywords(column);
            return values == null ? null : SelectionMatcher.of(values.select(range, in.scratch), weight, in.factory);
        }

        @Override
        @Nullable
        Range requiredRange(String name) {
            return numeric && column.equals(name) ? range : null;
        }
    }

    /** What a group matches, without the group's scores. */
    static final class Flat extends Constant {
        GroupPlan inner;

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            Group clauses = inner.bindClauses(in, false);
            return clauses == null ? null : FlatScore.of(clauses, weight, in.factory);
        }

        @Override
        int touch(int segment) {
            return inner.touch(segment);
        }
    }
}
