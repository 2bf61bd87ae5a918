package dev.dunlin.internal.schema;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a string of an undeclared field may spell. Each kind has a hidden column of numbers, which ranges and sorts read.
 * A string is read on its own, so {@code 05/06/2024} goes into two columns, and a search picks the order that fits the field.
 */
public enum Spelling {
    NUMBER("numbers"),
    DATE("dates"),
    MONTH_FIRST("month-first dates"),
    DAY_FIRST("day-first dates");

    /** Takes what a string spells. The value is valid during the call. */
    @FunctionalInterface
    public interface Sink {
        void take(Spelling kind, Value value);
    }

    private static final int LONGEST_NUMBER = 40;
    private static final int SHORTEST_DATE = "2024-5".length();

    /** A number as a price list has it: {@code $1,234.50}, {@code -$5}, {@code 12 €}, {@code 15%}. */
    private static final Pattern AMOUNT = Pattern.compile(
            " *(?<sign>[-+]?)(?:\\p{Sc} ?)?(?<digits>-?(?:[1-9]\\d{0,2}(?:,\\d{3})+|\\d*)(?:\\.\\d+)?)(?: ?[\\p{Sc}%])? *");

    /** An exponent needs a sign or a fraction before it, since 12E3 is a part number. */
    private static final Pattern SCIENTIFIC = Pattern.compile("[-+]?\\d(?:\\.\\d+[eE][-+]?|[eE][-+])\\d{1,2}");

    private static final Pattern EITHER_ORDER =
            Pattern.compile("(?<one>\\d\\d?)[-/](?<other>\\d\\d?)[-/](?<year>\\d{4})(?<time>[ ,T].*)?");

    private final String prefix;

    Spelling(String plural) {
        prefix = HiddenFields.MARK + plural + " spelled in ";
    }

    /** Names the column of a field's strings of this kind. */
    public String columnOf(String field) {
        return prefix + field;
    }

    /** Passes on what a string spells, if anything. Most strings are turned down by their first bytes. */
    public static void read(byte[] text, int offset, int length, Value value, Sink sink) {
        if (isNumber(text, offset, length, value)) {
            sink.take(NUMBER, value);
            return;
        }
        if (length < SHORTEST_DATE || !Dates.couldBeDate(text, offset, length)) {
            return;
        }
        Dates.Span span = Dates.parseIso(text, offset, length);
        if (span != null) {
            sink.take(DATE, value.setInteger(span.first()));
            return;
        }
        String date = new String(text, offset, length, ISO_8859_1);
        Matcher parts = EITHER_ORDER.matcher(date);
        if (parts.matches()) {
            String time = parts.group("time") == null ? "" : parts.group("time");
            String year = parts.group("year") + '-';
            readDate(MONTH_FIRST, year + parts.group("one") + '-' + parts.group("other") + time, value, sink);
            readDate(DAY_FIRST, year + parts.group("other") + '-' + parts.group("one") + time, value, sink);
        } else {
            readDate(DATE, date, value, sink);
        }
    }

    private static void readDate(Spelling kind, String text, Value value, Sink sink) {
        Dates.Span span = Dates.parse(text);
        if (span != null) {
            sink.take(kind, value.setInteger(span.first()));
        }
    }

    /** Returns whether a string is nothing but a number, with a point for its fraction, and if so sets the value. */
    public static boolean isNumber(byte[] text, int offset, int length, Value out) {
        if (length == 0 || length > LONGEST_NUMBER) {
            return false;
        }
        boolean plain = true;
        boolean digits = false;
        for (int at = offset; at < offset + length; at++) {
            byte next = text[at];
            if (next >= '0' && next <= '9') {
                digits = true;
            } else if (next < 0 || next == ',' || next == '$' || next == '%' || next == ' ') {
                plain = false;
            } else if (next != '.' && ((next != '-' && next != '+') || digits)) {
                return digits && (next | 0x20) == 'e' && isScientific(text, offset, length, out);
            }
        }
        if (plain || !digits) {
            return digits && Numbers.parse(text, offset, length, out) != Numbers.Fit.NONE;
        }
        Matcher amount = AMOUNT.matcher(new String(text, offset, length, UTF_8));
        if (!amount.matches()) {
            return false;
        }
        byte[] number = (amount.group("sign") + amount.group("digits").replace(",", "")).getBytes(ISO_8859_1);
        return Numbers.parse(number, 0, number.length, out) != Numbers.Fit.NONE;
    }

    private static boolean isScientific(byte[] text, int offset, int length, Value out) {
        return SCIENTIFIC.matcher(new String(text, offset, length, ISO_8859_1)).matches()
                && Numbers.parse(text, offset, length, out) != Numbers.Fit.NONE;
    }
}
