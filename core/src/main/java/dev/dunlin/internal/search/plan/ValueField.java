package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.Spelling;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A field that a search sorts or counts by: where its values are, and what they are to a user. Most fields have one column.
 * An undeclared one may have several: of numbers, booleans, strings, and what the strings spell.
 *
 * @param type as declared, or {@code DATE} for strings that are read as dates
 * @param numbers the names of its columns of numbers
 * @param keywords the names of its columns of keywords
 * @param booleans whether the keywords true and false are booleans
 */
public record ValueField(
        String name, @Nullable FieldType type, List<String> numbers, List<String> keywords, boolean booleans) {

    /**
     * Returns the field as a sort reads it. Where most of its strings spell numbers, or dates, it is ordered by those,
     * and the others count as missing. Refuses a declared text field and a sparse one. A field that no document has is empty.
     *
     * @param use completes "it cannot be ..."
     */
    public static ValueField of(Snapshot snapshot, String name, String use) {
        return of(snapshot, snapshot.fieldNamed(name), use, true);
    }

    /** Returns the field as a facet reads it: with every value, and with strings as they were written. */
    public static ValueField counted(Snapshot snapshot, String name, String use) {
        return of(snapshot, snapshot.fieldNamed(name), use, false);
    }

    private static ValueField of(Snapshot snapshot, String name, String use, boolean ordered) {
        String exact =
                snapshot.holds(name) && snapshot.schema().declared(name) == null ? null : snapshot.exactField(name);
        String field = exact == null ? name : exact;
        Fields.Declared declared = snapshot.schema().declared(field);
        if (declared != null) {
            return declared(field, declared.type(), use);
        }
        List<String> numbers = snapshot.hasNumbers(field) ? List.of(field) : List.of();
        List<String> booleans = snapshot.hasKeywords(field) ? List.of(field) : List.of();
        if (exact == null && !snapshot.hasStrings(field)) {
            return withoutStrings(field, numbers, booleans, ordered);
        }
        StringCounts statistic = new StringCounts(field);
        StringCounts.Counts counts = statistic.in(snapshot);
        List<String> allNumbers = counts.spelled() > 0 ? with(numbers, Spelling.NUMBER.columnOf(field)) : numbers;
        if (exact == null && !counts.isComplete() && !(numbers.isEmpty() && booleans.isEmpty())) {
            return withoutStrings(field, numbers.isEmpty() ? numbers : allNumbers, booleans, ordered);
        }
        statistic.requireComplete(counts, DunlinException.Kind.BAD_REQUEST, use);
        boolean numeric = exact == null && counts.mostAreNumbers();
        if (ordered && numeric) {
            return withoutStrings(field, allNumbers, booleans, true);
        }
        if (ordered && exact == null && counts.mostAreDates()) {
            List<String> dates = statistic.dateColumns(counts, DunlinException.Kind.BAD_REQUEST);
            return new ValueField(field, FieldType.DATE, dates, List.of(), false);
        }
        return new ValueField(
                field,
                null,
                numeric && !numbers.isEmpty() ? allNumbers : numbers,
                with(booleans, HiddenFields.stringsOf(field)),
                !booleans.isEmpty());
    }

    private static ValueField declared(String name, FieldType type, String use) {
        return switch (type) {
            case KEYWORD, BOOLEAN -> new ValueField(name, type, List.of(), List.of(name), type == FieldType.BOOLEAN);
            case INTEGER, FLOAT, DATE -> new ValueField(name, type, List.of(name), List.of(), false);
            case TEXT ->
                throw refusal(name, "holds text", use + "; declare it as a keyword, a number or a date in the schema");
            case SPARSE, NESTED -> throw refusal(name, "is " + type, use);
        };
    }

    private static DunlinException refusal(String name, String reason, String use) {
        return new DunlinException(
                DunlinException.Kind.BAD_REQUEST,
                "field " + Printable.quote(name) + " " + reason + ", so it cannot be " + use);
    }

    /** Among numbers, a sort takes booleans as missing. */
    private static ValueField withoutStrings(
            String name, List<String> numbers, List<String> booleans, boolean ordered) {
        return new ValueField(name, null, numbers, ordered && !numbers.isEmpty() ? List.of() : booleans, true);
    }

    private static List<String> with(List<String> names, String last) {
        return Stream.concat(names.stream(), Stream.of(last)).toList();
    }

    /** Returns whether all its values are numbers or dates. */
    public boolean numeric() {
        return !numbers.isEmpty() && keywords.isEmpty();
    }

    /** Returns whether it has at most one column in any segment. */
    public boolean isSingle() {
        return numbers.size() + keywords.size() <= 1;
    }

    /** Returns the column of a field that {@link #isSingle}. */
    public @Nullable Column sortColumn(Segment segment) {
        return !numbers.isEmpty()
                ? segment.numbers(numbers.getFirst())
                : keywords.isEmpty() ? null : segment.keywords(keywords.getFirst());
    }

    /** Returns the columns that a segment has, numbers first. */
    public List<Column> columns(Segment segment) {
        return Stream.<@Nullable Column>concat(
                        numbers.stream().map(segment::numbers),
                        keywords.stream().map(segment::keywords))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Returns whether a value is a string that is counted as the number which it spells, and so not as itself. */
    public boolean isCountedAsNumber(Value value) {
        return numbers.size() > 1
                && value.form() == Value.Form.KEYWORD
                && Spelling.isNumber(value.keyword().array(), 0, value.keyword().length(), new Value());
    }

    /** Returns a value as a String, Long, Double, Instant or Boolean. */
    public Object shown(Value value) {
        if (value.form() == Value.Form.KEYWORD) {
            String text = value.keyword().toString();
            return booleans && (text.equals("true") || text.equals("false")) ? Boolean.valueOf(text) : text;
        }
        if (type == FieldType.DATE) {
            return Instant.ofEpochMilli(value.integer());
        }
        if (type == FieldType.FLOAT || value.form() == Value.Form.FLOAT) {
            return value.toDouble();
        }
        return value.integer();
    }

    /** Returns the order of shown values, and of scores. One thread owns it. */
    public static Comparator<Object> lowestFirst() {
        Value left = new Value();
        Value right = new Value();
        return (one, other) -> read(one, left).compareWith(read(other, right));
    }

    /** Reverses {@link #shown}. */
    public static Value read(Object shown, Value out) {
        return switch (shown) {
            case Long integer -> out.setInteger(integer);
            case Number number -> out.setFloat(number.doubleValue());
            case Instant instant -> out.setInteger(instant.toEpochMilli());
            default -> {
                byte[] keyword = shown.toString().getBytes(StandardCharsets.UTF_8);
                yield out.setKeyword(keyword, 0, keyword.length);
            }
        };
    }
}
