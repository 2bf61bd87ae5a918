package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.Spelling;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How many values of each kind an undeclared field has. The majority decides how it is ordered. Deleted values are left in
 * only where they are too few to tip it, since finding them takes time.
 */
public record StringCounts(String field) implements Statistic<StringCounts.Counts> {
    /**
     * The answer.
     *
     * @param numbers those of JSON, which are no strings
     * @param spelled the strings that spell numbers
     * @param outdated whether some documents were indexed in format version 1
     * @param prose whether some segment has given up on the field's strings
     */
    public record Counts(
            long strings,
            long numbers,
            long spelled,
            long dates,
            long monthFirst,
            long dayFirst,
            boolean outdated,
            boolean prose) {
        private static final Counts NONE = new Counts(0, 0, 0, 0, 0, 0, false, false);

        boolean isComplete() {
            return !outdated && !prose;
        }

        long allDates() {
            return dates + Math.max(monthFirst, dayFirst);
        }

        /** Returns how many of the dates can be read. Those of either order cannot be, unless one order fits more. */
        long readableDates() {
            return monthFirst == dayFirst ? dates : allDates();
        }

        /** Returns the fewest values whose loss could change a majority. */
        private long margin() {
            long all = numbers + strings;
            long kind = Math.min(Math.abs(2 * (numbers + spelled) - all), Math.abs(2 * allDates() - all));
            return monthFirst + dayFirst == 0 ? kind : Math.min(kind, Math.abs(monthFirst - dayFirst));
        }

        boolean mostAreNumbers() {
            return 2 * (numbers + spelled) > numbers + strings;
        }

        boolean mostAreDates() {
            return 2 * allDates() > numbers + strings;
        }
    }

    /** Returns the counts of the whole index. */
    Counts in(Snapshot snapshot) {
        GlobalStatistics index = snapshot.global();
        Counts all = index == null ? null : index.find(this);
        return all != null ? all : inSegments(snapshot);
    }

    @Override
    public Counts answer(Snapshot shard, Deadline deadline) {
        Fields.Declared declared = shard.schema().declared(field);
        return declared == null ? inSegments(shard) : ofDeclared(shard, declared.type());
    }

    /** Of several indexes, only some may declare the field. Their values count as what they are declared to be. */
    private Counts ofDeclared(Snapshot shard, FieldType type) {
        long numbers = 0;
        long keywords = 0;
        for (SegmentView view : shard.segments()) {
            numbers += count(view.segment().numbers(field));
            keywords += count(view.segment().keywords(field));
        }
        return type == FieldType.DATE
                ? new Counts(numbers, 0, 0, numbers, 0, 0, false, false)
                : new Counts(keywords, numbers, 0, 0, 0, 0, false, false);
    }

    private Counts inSegments(Snapshot shard) {
        Counts all = sum(shard, (_, column) -> count(column));
        Counts deleted = sum(shard, StringCounts::mostDeleted);
        if (deleted.strings + deleted.numbers < Math.max(1, all.margin())) {
            return all;
        }
        Scratch scratch = new Scratch();
        return sum(shard, (deletions, column) -> count(column) - deleted(deletions, column, scratch));
    }

    private static long mostDeleted(Deletions deletions, @Nullable Column column) {
        return column == null || deletions.count() == 0
                ? 0
                : column.valueCount() - Math.max(0, column.documentCount() - deletions.count());
    }

    private static long deleted(Deletions deletions, @Nullable Column column, Scratch scratch) {
        long[] values = {0};
        int[] batch = new int[Blocks.SIZE];
        for (int next = deletions.next(0); column != null && next >= 0; ) {
            int size = 0;
            for (; size < batch.length && next >= 0; next = deletions.next(next + 1)) {
                batch[size++] = next;
            }
            column.forEachKey(batch, size, _ -> values[0]++, scratch);
        }
        return values[0];
    }

    private interface Counter {
        long count(Deletions deletions, @Nullable Column column);
    }

    private Counts sum(Snapshot shard, Counter counter) {
        Counts sum = Counts.NONE;
        for (SegmentView view : shard.segments()) {
            Segment segment = view.segment();
            Deletions deletions = view.deletions();
            boolean live = view.liveCount() > 0;
            Counts counts = new Counts(
                    counter.count(deletions, segment.keywords(HiddenFields.stringsOf(field))),
                    counter.count(deletions, segment.numbers(field)),
                    counter.count(deletions, segment.numbers(Spelling.NUMBER.columnOf(field))),
                    counter.count(deletions, segment.numbers(Spelling.DATE.columnOf(field))),
                    counter.count(deletions, segment.numbers(Spelling.MONTH_FIRST.columnOf(field))),
                    counter.count(deletions, segment.numbers(Spelling.DAY_FIRST.columnOf(field))),
                    live && segment.missingStrings().all(),
                    live && segment.missingStrings().prose().contains(field));
            sum = merge(sum, counts);
        }
        return sum;
    }

    private static long count(@Nullable Column column) {
        return column == null ? 0 : column.valueCount();
    }

    @Override
    public Counts merge(Counts one, Counts other) {
        return new Counts(
                one.strings + other.strings,
                one.numbers + other.numbers,
                one.spelled + other.spelled,
                one.dates + other.dates,
                one.monthFirst + other.monthFirst,
                one.dayFirst + other.dayFirst,
                one.outdated || other.outdated,
                one.prose || other.prose);
    }

    /**
     * Refuses a use of the field's strings unless every segment has them.
     *
     * @param use completes "it cannot be ..."
     */
    void requireComplete(Counts counts, DunlinException.Kind kind, String use) {
        if (counts.prose) {
            throw refusal(kind, "holds long texts, so it cannot be " + use + "; declare it as a keyword in the schema");
        }
        if (counts.outdated) {
            throw refusal(
                    kind,
                    "holds text that Dunlin 1.0 indexed without its exact values, so it cannot be " + use
                            + "; run `dunlin rebuild` (over HTTP, POST /v1/indexes/NAME/rebuild)");
        }
    }

    /** Returns the columns of the field's dates. Those such as 05/06/2024 are read in the order that more of them fit. */
    List<String> dateColumns(Counts counts, DunlinException.Kind kind) {
        List<String> columns = new ArrayList<>();
        if (counts.dates > 0) {
            columns.add(Spelling.DATE.columnOf(field));
        }
        if (counts.monthFirst != counts.dayFirst) {
            columns.add(
                    (counts.monthFirst > counts.dayFirst ? Spelling.MONTH_FIRST : Spelling.DAY_FIRST).columnOf(field));
        } else if (counts.monthFirst > counts.dates) {
            throw eitherOrder(kind);
        }
        return columns;
    }

    DunlinException eitherOrder(DunlinException.Kind kind) {
        return refusal(
                kind,
                "holds dates that could have the day or the month first; declare it as a date with a \"format\" such as"
                        + " d/M/yyyy or M/d/yyyy");
    }

    private DunlinException refusal(DunlinException.Kind kind, String problem) {
        return new DunlinException(kind, "field " + Printable.quote(field) + " " + problem);
    }
}
