package dev.dunlin.internal.importer.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.importer.input.BadRecord;
import dev.dunlin.internal.importer.table.TableOptions.DateOrder;
import dev.dunlin.internal.schema.Dates;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.ValueParser;
import dev.dunlin.model.FieldOptions;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a column of dates, and writes them in ISO 8601. The order of 01/02/2024 comes from the option, or from other cells. */
final class DateCells implements ColumnTypes.CellReader {
    private static final Pattern YEAR_LAST = Pattern.compile(
            "(?<first>\\d\\d?)(?<by>[-/.]) ?(?<second>\\d\\d?)\\k<by> ?(?<year>\\d{4}|\\d\\d)(?!\\d)(?<time>.*)");
    private static final Pattern COMPACT = Pattern.compile("\\d\\d?[-/]\\d\\d?[-/]\\d{4}");
    private static final Pattern ISO = Pattern.compile("\\d{4}(-\\d\\d(-\\d\\d(T.*)?)?)?");
    private static final Pattern SPACE = Pattern.compile("\\h+");
    private static final int MONTHS = 12;
    private static final long DAY_MS = 86_400_000;

    private final ValueParser parser;
    private final boolean formatted;
    private final @Nullable DateOrder stated;
    private final Set<DateOrder> shown;
    private final Value value = new Value();

    DateCells(FieldOptions field, @Nullable DateOrder stated, Set<DateOrder> shown) {
        this.parser = new ValueParser(field);
        this.formatted = field.format().isPresent();
        this.stated = stated;
        this.shown = shown;
    }

    static boolean looksLikeDate(String cell) {
        return YEAR_LAST.matcher(cell).matches() || (cell.length() > 8 && Dates.parse(cell) != null);
    }

    /** Returns whether a cell is written as {@code 31/1/2024} is, which the index reads in the order that its field shows. */
    static boolean isCompact(String cell) {
        return COMPACT.matcher(cell).lookingAt();
    }

    /** Returns the order that a cell shows, by one number that is too large for a month. */
    static Optional<DateOrder> orderOf(String cell) {
        Matcher parts = YEAR_LAST.matcher(cell);
        return parts.matches() && (number(parts, "first") > MONTHS) != (number(parts, "second") > MONTHS)
                ? Optional.of(number(parts, "first") > MONTHS ? DateOrder.DMY : DateOrder.MDY)
                : Optional.empty();
    }

    private static int number(Matcher parts, String name) {
        return Integer.parseInt(parts.group(name));
    }

    @Override
    public String json(String cell) throws BadRecord {
        byte[] bytes = cell.getBytes(UTF_8);
        String problem = parser.parse(bytes, 0, bytes.length, true, value);
        if (problem == null && (formatted || ISO.matcher(cell).matches())) {
            return JsonObject.quote(cell);
        }
        String text = SPACE.matcher(cell).replaceAll(" ");
        Matcher parts = YEAR_LAST.matcher(text);
        boolean reordered = parts.matches() && !formatted;
        Dates.Span span = Dates.parse(reordered ? yearFirst(parts) : text);
        if (span == null && reordered) {
            String option = stated == null ? "" : " with --date-order " + stated;
            throw new BadRecord("is no date" + option.toLowerCase(Locale.ROOT));
        } else if (span == null && problem != null) {
            String serial = "may be a spreadsheet's count of days; format the column as dates, and save it again";
            throw new BadRecord(cell.matches("\\d{5}([.,]\\d+)?") ? serial : problem);
        }
        return JsonObject.quote(span == null ? cell : iso(span));
    }

    private String yearFirst(Matcher parts) throws BadRecord {
        if (parts.group("year").length() == 2) {
            throw new BadRecord("does not show its century; give the field a \"format\" such as d/M/yy or M/d/yy");
        }
        boolean dayFirst = (stated != null ? stated : choose(parts)) == DateOrder.DMY;
        return parts.replaceFirst(dayFirst ? "${year}-${second}-${first}${time}" : "${year}-${first}-${second}${time}");
    }

    private DateOrder choose(Matcher parts) throws BadRecord {
        Optional<DateOrder> known = orderOf(parts.group())
                .or(() -> shown.size() == 1 ? shown.stream().findAny() : Optional.empty());
        boolean isMoot = number(parts, "first") > MONTHS || number(parts, "first") == number(parts, "second");
        if (known.isPresent() || isMoot || (shown.isEmpty() && parts.group("by").equals("."))) {
            return known.orElse(DateOrder.DMY);
        }
        throw new BadRecord(
                "could have the day or the month first; say which with --date-order dmy or --date-order mdy");
    }

    private static String iso(Dates.Span span) {
        String instant = Instant.ofEpochMilli(span.first()).toString();
        String shape = span.last() - span.first() < DAY_MS ? "yyyy-MM-dd" : "yyyy-MM";
        return span.last() > span.first() && span.first() % DAY_MS == 0
                ? instant.substring(0, shape.length())
                : instant;
    }
}
