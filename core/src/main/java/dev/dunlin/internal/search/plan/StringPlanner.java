package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Dates;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.Spelling;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.model.DunlinException.Kind;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Plans the leaves that take an undeclared field's strings whole: as {@code FIELD.keyword}, or as the numbers and dates that
 * they spell.
 *
 * <p>A replica applies a delete without the counts of the whole index. So the root lets a delete pass only if the counts
 * make no difference to it.
 */
final class StringPlanner {
    private final Planning planning;
    private final ValuePlanner values;

    StringPlanner(Planning planning, ValuePlanner values) {
        this.planning = planning;
        this.values = values;
    }

    /** Returns the name of the column of a field's exact strings, or refuses the query if that is incomplete. */
    String completeColumn(String field) {
        StringCounts statistic = new StringCounts(field);
        statistic.requireComplete(statistic.in(planning.snapshot), Kind.BAD_QUERY, "matched whole");
        return HiddenFields.stringsOf(field);
    }

    /** Plans a leaf in {@code FIELD.keyword}. A number or a boolean among the strings is found as well. */
    Plan planExact(Query.Leaf clause, String field, float boost) {
        Plan strings = values.planStrings(clause, completeColumn(field), boost);
        Plan typed = values.planUndeclared(clause, field, boost);
        return typed == null ? strings : planning.flat(planning.either(strings, typed), boost);
    }

    /** Returns whether a leaf spells what some of the field's strings do, so that it will not be compared as words. */
    boolean understands(Query.Leaf clause, String field) {
        boolean range = clause instanceof Query.Range;
        if (!(range || mayBeDate(clause)) || !planning.snapshot.hasStrings(field)) {
            return false;
        }
        return (hasDates(field) && spells(clause, true))
                || (range && has(Spelling.NUMBER, field) && spells(clause, false));
    }

    /** Refuses a range over strings that are mostly dates or numbers, if its bounds would be compared with their words. */
    void checkBounds(Query.Leaf clause, String field) {
        if (!(clause instanceof Query.Range range)
                || !(hasDates(field) || has(Spelling.NUMBER, field))
                || spells(clause, false)
                || spells(clause, true)) {
            return;
        }
        StringCounts.Counts counts = new StringCounts(field).in(planning.snapshot);
        String misfit = ", which " + Printable.quote(clause.spelling()) + " does not fit; write ";
        if (counts.mostAreDates()) {
            throw Planning.refusal(field, "holds dates" + misfit + "a date as 2024-05-17, 2024-05-17T09:30 or now-7d");
        }
        if (counts.mostAreNumbers() && String.join("", range.values()).chars().anyMatch(Character::isDigit)) {
            throw Planning.refusal(field, "holds numbers" + misfit + "a number as 1000 or 0.5");
        }
    }

    /** Says so without allocating. */
    private static boolean mayBeDate(Query.Leaf clause) {
        Query.Slice text = clause.text;
        boolean afterNow = text.length > 4
                && text.bytes[text.offset] == 'n'
                && text.bytes[text.offset + 2] == 'w'
                && text.bytes[text.offset + 3] < '0';
        return clause instanceof Query.Text && (afterNow || Dates.couldBeDate(text.bytes, text.offset, text.length));
    }

    private boolean hasDates(String field) {
        return has(Spelling.DATE, field) || has(Spelling.MONTH_FIRST, field) || has(Spelling.DAY_FIRST, field);
    }

    private boolean has(Spelling kind, String field) {
        return planning.snapshot.hasNumbers(kind.columnOf(field));
    }

    private boolean spells(Query.Leaf clause, boolean dates) {
        return values.planSpelled(clause, "", dates, 0) != null;
    }

    /** Plans a word that is a date, which finds every instant that it covers. Returns null for any other leaf. */
    @Nullable
    Plan planDate(Query.Leaf clause, String field, float boost) {
        if (planning.isVersion1() || !(clause instanceof Query.Text) || !understands(clause, field)) {
            return null;
        }
        List<String> columns = List.of(Spelling.DATE.columnOf(field));
        if (!planning.isAccepted()) {
            StringCounts statistic = new StringCounts(field);
            StringCounts.Counts counts = statistic.in(planning.snapshot);
            // The last release found a date by its words, and its documents can still be found no other way.
            if (counts.outdated()
                    && planning.purpose != Planning.Purpose.DELETION
                    && !clause.spelling().startsWith("now")) {
                return null;
            }
            columns = dateColumns(statistic, counts);
        }
        return planning.describe(anyOf(add(planning.group(), clause, columns, true, boost), boost), field, clause);
    }

    /**
     * Plans a range in a field with strings, among numbers or dates. A year could be either, so the field's majority decides.
     * Returns null if the bounds are neither.
     */
    @Nullable
    Plan planRange(Query.Range clause, String field, float boost) {
        boolean numbers = spells(clause, false);
        boolean dates = !planning.isVersion1() && spells(clause, true);
        if (!numbers && !dates) {
            return null;
        }
        List<String> numberColumns = List.of(field, Spelling.NUMBER.columnOf(field));
        GroupPlan any = planning.group();
        if (planning.isAccepted()) {
            add(any, clause, numbers ? numberColumns : List.of(), false, boost);
            return anyOf(
                    add(any, clause, dates ? List.of(Spelling.DATE.columnOf(field)) : List.of(), true, boost), boost);
        }
        StringCounts statistic = new StringCounts(field);
        StringCounts.Counts counts = statistic.in(planning.snapshot);
        boolean byDate = !numbers || (dates && counts.allDates() > counts.numbers() + counts.spelled());
        long fitting = byDate ? counts.allDates() : counts.numbers() + counts.spelled();
        if (fitting == 0) {
            throw ClauseCheck.comparedAsText(field);
        }
        // Beside real numbers, a string that is none is plainly no part of a range.
        boolean amongNumbers = !byDate && counts.numbers() > 0 && !(dates && counts.allDates() > 0);
        if (!amongNumbers) {
            statistic.requireComplete(counts, Kind.BAD_QUERY, "ranged");
            if ((byDate ? counts.readableDates() : fitting) < counts.numbers() + counts.strings()) {
                planning.note(byDate ? Notes.Kind.NOT_ALL_DATES : Notes.Kind.NOT_ALL_NUMBERS, clause);
            }
        }
        add(any, clause, byDate ? dateColumns(statistic, counts) : numberColumns, byDate, boost);
        return planning.describe(anyOf(any, boost), field, clause);
    }

    private List<String> dateColumns(StringCounts statistic, StringCounts.Counts counts) {
        if (counts.outdated()) {
            statistic.requireComplete(counts, Kind.BAD_QUERY, "searched by date");
        }
        if (planning.purpose == Planning.Purpose.DELETION && counts.allDates() > counts.dates()) {
            throw statistic.eitherOrder(Kind.BAD_QUERY);
        }
        return statistic.dateColumns(counts, Kind.BAD_QUERY);
    }

    private GroupPlan add(GroupPlan any, Query.Leaf clause, List<String> columns, boolean dates, float boost) {
        for (String column : columns) {
            if (planning.snapshot.hasNumbers(column)) {
                any.add(Role.OPTIONAL, Objects.requireNonNull(values.planSpelled(clause, column, dates, boost)));
            }
        }
        return any;
    }

    private Plan anyOf(GroupPlan any, float boost) {
        return any.children.size() > 1
                ? planning.flat(any, boost)
                : any.children.isEmpty() ? any : any.children.getFirst();
    }
}
