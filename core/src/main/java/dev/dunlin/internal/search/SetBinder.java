package dev.dunlin.internal.search;

import dev.dunlin.internal.expand.TermUnion;
import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.match.ListMatcher;
import dev.dunlin.internal.match.Matcher;
import dev.dunlin.internal.match.MatcherFactory;
import dev.dunlin.internal.match.SelectionMatcher;
import dev.dunlin.internal.scoring.Bm25;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Scratch;
import org.jspecify.annotations.Nullable;

/** Opens the leaves that give all their documents one score: those of columns, prefixes and ranges of terms. */
final class SetBinder {
    private final Scratch scratch;
    private final MatcherFactory factory;
    private final Deadline deadline;
    private final TermEntry entry = new TermEntry();

    /** A list is opened with norms, though these are never scored by. */
    private final Norms norms = new Norms().set(Bm25.DEFAULT, 1);

    SetBinder(Scratch scratch, MatcherFactory factory, Deadline deadline) {
        this.scratch = scratch;
        this.factory = factory;
        this.deadline = deadline;
    }

    @Nullable
    Matcher bindRange(Plan plan, Segment segment) {
        deadline.step();
        Column column = plan.kind == Plan.Kind.NUMBERS ? segment.numbers(plan.column) : segment.keywords(plan.column);
        return column == null ? null : SelectionMatcher.of(column.select(plan.range, scratch), plan.weight, factory);
    }

    @Nullable
    Matcher bindKeyword(Plan plan, Segment segment, boolean scoring) {
        deadline.step();
        KeywordColumn column = segment.keywords(plan.column);
        ByteRun keyword = plan.keyword.keyword();
        return column != null && column.terms().find(keyword.array(), 0, keyword.length(), entry, scratch)
                ? bindList(column.terms(), entry, plan.weight, scoring)
                : null;
    }

    Matcher bindList(SegmentField field, TermEntry term, float score, boolean scoring) {
        return ListMatcher.of(field.queryPostings(term, norms, false, scratch), score, scoring, factory);
    }

    @Nullable
    Matcher bindSpan(Plan plan, SegmentField field, int documentCount, boolean scoring) {
        TermCursor terms = field.terms();
        if (!plan.span.first(terms)) {
            return null;
        }
        entry.set(terms.entry().size(), terms.entry().start(), terms.entry().end());
        if (!plan.span.next(terms)) {
            return bindList(field, entry, plan.weight, scoring);
        }
        TermUnion union = TermUnion.open(field, norms, documentCount, scratch, deadline);
        union.add(entry);
        do {
            union.add(terms.entry());
        } while (plan.span.next(terms));
        return SelectionMatcher.of(union, plan.weight, factory);
    }
}
