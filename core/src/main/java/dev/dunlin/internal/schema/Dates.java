package dev.dunlin.internal.schema;

import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the spellings of dates that mean the same to everyone. Without a zone, a date is in UTC. */
public final class Dates {
    /** The milliseconds that a spelling covers: {@code 2020-05} is a month, and a time of day is one instant. */
    public record Span(long first, long last) {
        static Span of(LocalDateTime start, ChronoUnit unit, ZoneOffset zone) {
            return new Span(
                    start.toInstant(zone).toEpochMilli(),
                    start.plus(1, unit).toInstant(zone).toEpochMilli() - 1);
        }
    }

    private static final String TIME = "(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)"
            + "(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)? ?(?<half>[AP]M)?)?";
    private static final String OFFSET = " ?(?:Z|UTC?|GMT)?(?<zone>(?<=:.{2,22})[+-]\\d\\d(?::?\\d\\d)?)?";

    /** Go, JavaScript, Java and mail write the zone's name after its offset, where it adds nothing. */
    private static final String ZONE =
            OFFSET + "(?:(?<=[+-]\\d\\d:?\\d\\d)(?: [a-z]{3,5}| \\([^()]+\\))|(?<=[+-]\\d\\d:\\d\\d|Z)\\[[\\w/+-]+])?";

    /** The hours from UTC of the zones that RFC 5322 names. Outside its spelling, CST could as well be China's time. */
    private static final Map<String, Integer> MAIL_ZONES =
            Map.of("EDT", -4, "EST", -5, "CDT", -5, "CST", -6, "MDT", -6, "MST", -7, "PDT", -7, "PST", -8);

    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?";
    private static final String YEAR = "(?<year>\\d{4})";
    private static final String DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th)?";
    private static final String NAME = "(?<month>[a-z]{3,9})\\.?";

    private static final List<Pattern> SPELLINGS = List.of(
            spelling(YEAR + "(?:[-/.](?<month>\\d\\d?)(?:[-/.]" + DAY + TIME + ZONE + ")?)?"),
            spelling(YEAR + "(?<month>\\d\\d)(?<day>\\d\\d)(?:T(?<hour>\\d\\d)(?<minute>\\d\\d)(?<second>\\d\\d)?"
                    + "Z?(?<zone>[+-]\\d{4})?)?"),
            // Only the day comes first where points part the numbers.
            spelling(DAY + "\\.(?<month>\\d\\d?)\\." + YEAR + TIME + ZONE),
            spelling(WEEKDAY + "(?:" + DAY + "[- ])?" + NAME + ",?[- ]" + YEAR + TIME + ZONE),
            spelling(WEEKDAY + NAME + " +" + DAY + ",? " + YEAR + TIME + ZONE),
            spelling(WEEKDAY + NAME + " +" + DAY + TIME + OFFSET + " " + YEAR),
            spelling(WEEKDAY + DAY + " " + NAME + " " + YEAR + TIME + "(?<=:\\d\\d) (?<mail>[ECMP][DS]T)"),
            // The logs of web servers.
            spelling(DAY + "/" + NAME + "/" + YEAR + "(?::(?<hour>\\d\\d):(?<minute>\\d\\d):(?<second>\\d\\d))?"
                    + OFFSET));

    private static final Pattern EITHER_ORDER = Pattern.compile("\\d\\d?[-/]\\d\\d?[-/]\\d\\d.*");
    private static final int LONGEST = 80;
    private static final long DAY_MS = 86_400_000;

    private static final int[] NAME_STARTS = Stream.concat(Stream.of(Month.values()), Stream.of(DayOfWeek.values()))
            .mapToInt(name -> start(name.name().getBytes(StandardCharsets.ISO_8859_1), 0))
            .sorted()
            .toArray();

    private Dates() {}

    private static Pattern spelling(String pattern) {
        return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE);
    }

    /** Returns null for text that is no date. Digits beyond the millisecond are dropped. */
    public static @Nullable Span parse(String text) {
        for (int i = 0; i < SPELLINGS.size() && text.length() <= LONGEST; i++) {
            Matcher parts = SPELLINGS.get(i).matcher(text);
            if (parts.matches()) {
                try {
                    return span(parts);
                } catch (DateTimeException noSuchDate) {
                    return null;
                }
            }
        }
        return null;
    }

    /** Returns whether text looks like a date in which either the day or the month could come first. */
    static boolean hasEitherOrder(String text) {
        return EITHER_ORDER.matcher(text).matches();
    }

    private static Span span(Matcher parts) {
        String month = parts.group("month");
        String fraction = part(parts, "fraction");
        LocalDateTime start = LocalDate.of(
                        number(parts, "year", 0), month == null ? 1 : month(month), number(parts, "day", 1))
                .atTime(
                        hour(number(parts, "hour", 0), part(parts, "half")),
                        number(parts, "minute", 0),
                        number(parts, "second", 0),
                        fraction == null ? 0 : 1_000_000 * Integer.parseInt((fraction + "00").substring(0, 3)));
        ChronoUnit unit = parts.group("hour") != null
                ? ChronoUnit.MILLIS
                : parts.group("day") != null ? ChronoUnit.DAYS : month != null ? ChronoUnit.MONTHS : ChronoUnit.YEARS;
        return Span.of(start, unit, offset(parts));
    }

    private static ZoneOffset offset(Matcher parts) {
        String mail = part(parts, "mail");
        if (mail != null) {
            return ZoneOffset.ofHours(Objects.requireNonNull(MAIL_ZONES.get(mail.toUpperCase(Locale.ROOT))));
        }
        String zone = part(parts, "zone");
        return zone == null ? ZoneOffset.UTC : ZoneOffset.of(zone);
    }

    private static @Nullable String part(Matcher parts, String name) {
        return parts.namedGroups().containsKey(name) ? parts.group(name) : null;
    }

    private static int number(Matcher parts, String name, int otherwise) {
        String digits = parts.group(name);
        return digits == null ? otherwise : Integer.parseInt(digits);
    }

    private static int hour(int hour, @Nullable String half) {
        if (half != null && (hour < 1 || hour > 12)) {
            throw new DateTimeException("no such hour");
        }
        return half == null ? hour : hour % 12 + (half.equalsIgnoreCase("PM") ? 12 : 0);
    }

    private static int month(String text) {
        for (Month month : Month.values()) {
            if (text.length() > 2 && month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
                return month.getValue();
            }
        }
        return text.length() > 2 ? 0 : Integer.parseInt(text);
    }

    /**
     * Turns down most text that is no date, far faster than the patterns would. A date has a year of exactly four digits, or
     * eight digits and a T, and starts with a digit or the name of a month or a weekday.
     */
    public static boolean couldBeDate(byte[] text, int offset, int length) {
        if (length > LONGEST || length < 4) {
            return false;
        }
        if (isDigit(text[offset])) {
            int run = 1;
            while (run < length && isDigit(text[offset + run])) {
                run++;
            }
            byte next = run < length ? text[offset + run] : 0;
            if (run > 2) {
                return run == 4 ? isSeparator(next) : run == 8 && (next | 0x20) == 't';
            }
        } else if (Arrays.binarySearch(NAME_STARTS, start(text, offset)) < 0) {
            return false;
        }
        for (int at = offset, run = 0; at < offset + length; at++) {
            run = isDigit(text[at]) ? run + 1 : 0;
            if (run == 4 && (at + 1 == offset + length || !isDigit(text[at + 1]))) {
                return true;
            }
        }
        return false;
    }

    /** Packs three letters in lower case. */
    private static int start(byte[] text, int offset) {
        return (text[offset] & 0xFF) << 16 | (text[offset + 1] & 0xFF) << 8 | (text[offset + 2] & 0xFF) | 0x202020;
    }

    private static boolean isDigit(byte letter) {
        return letter >= '0' && letter <= '9';
    }

    private static boolean isSeparator(byte letter) {
        return letter == '-' || letter == '/' || letter == '.';
    }

    /**
     * Reads the spellings that programs write without the patterns, since loads meet millions: {@code 2024-05-17}, perhaps
     * with a time and a zone. Returns null for any other text, which may still be a date.
     */
    static @Nullable Span parseIso(byte[] text, int offset, int length) {
        int end = offset + length;
        if (length < 10 || !isSeparator(text[offset + 4]) || !isSeparator(text[offset + 7])) {
            return null;
        }
        int year = digits(text, offset, 4, 9999);
        int month = digits(text, offset + 5, 2, 12);
        int day = digits(text, offset + 8, 2, 31);
        if (year < 0 || month < 1 || day < 1 || day > Month.of(month).length(Year.isLeap(year))) {
            return null;
        }
        long dayMs = LocalDate.of(year, month, day).toEpochDay() * DAY_MS;
        if (length == 10) {
            return new Span(dayMs, dayMs + DAY_MS - 1);
        }
        int minutes = length >= 16 && (text[offset + 10] == 'T' || text[offset + 10] == ' ')
                ? minutes(text, offset + 11, 23)
                : -1;
        int at = offset + 16;
        int seconds = 0;
        int millis = 0;
        if (at + 3 <= end && text[at] == ':') {
            seconds = digits(text, at + 1, 2, 59);
            at += 3;
            if (at + 1 < end && text[at] == '.' && isDigit(text[at + 1])) {
                int last = Math.min(end, ++at + 9);
                for (int worth = 100; at < last && isDigit(text[at]); worth /= 10) {
                    millis += worth * (text[at++] - '0');
                }
            }
        }
        boolean utc = at == end || (at + 1 == end && text[at] == 'Z');
        int zone = utc ? 0 : at + 6 == end && (text[at] == '+' || text[at] == '-') ? minutes(text, at + 1, 17) : -1;
        if (minutes < 0 || seconds < 0 || zone < 0) {
            return null;
        }
        long instant = dayMs + (minutes + (utc || text[at] == '-' ? zone : -zone)) * 60_000L + seconds * 1000L + millis;
        return new Span(instant, instant);
    }

    /** Reads {@code hh:mm}, or returns -1. */
    private static int minutes(byte[] text, int offset, int mostHours) {
        int hours = digits(text, offset, 2, mostHours);
        int minutes = digits(text, offset + 3, 2, 59);
        return hours < 0 || minutes < 0 || text[offset + 2] != ':' ? -1 : 60 * hours + minutes;
    }

    /** Reads a number of so many digits, or returns -1. */
    private static int digits(byte[] text, int offset, int count, int most) {
        int number = 0;
        for (int at = offset; at < offset + count; at++) {
            if (!isDigit(text[at])) {
                return -1;
            }
            number = 10 * number + text[at] - '0';
        }
        return number <= most ? number : -1;
    }

    /** The spelling of dates that a field declares for itself. */
    static final class Format {
        private final DateTimeFormatter formatter;

        /** Throws {@link IllegalArgumentException} for a pattern that is malformed, or cannot read what it writes. */
        Format(String pattern) {
            DateTimeFormatterBuilder builder =
                    new DateTimeFormatterBuilder().parseCaseInsensitive().appendPattern(pattern);
            // Strict reading refuses 31 February, but it also wants an era beside the letter y.
            formatter = builder.parseDefaulting(ChronoField.ERA, 1)
                    .toFormatter(Locale.ENGLISH)
                    .withResolverStyle(ResolverStyle.STRICT);
            if (parse(formatter.format(ZonedDateTime.of(2001, 2, 3, 16, 5, 6, 0, ZoneId.of("UTC")))) == null) {
                throw new IllegalArgumentException("it needs a year, a month and a day, and an hour h needs an a");
            }
        }

        @Nullable
        Span parse(String text) {
            try {
                TemporalAccessor parts = formatter.parse(text);
                LocalDate day = LocalDate.from(parts);
                LocalTime time = parts.query(TemporalQueries.localTime());
                ZoneId zone = Objects.requireNonNullElse(parts.query(TemporalQueries.zone()), ZoneOffset.UTC);
                if (time != null) {
                    long instant = day.atTime(time).atZone(zone).toInstant().toEpochMilli();
                    return new Span(instant, instant);
                }
                return parts.isSupported(ChronoField.HOUR_OF_AMPM) || parts.isSupported(ChronoField.MINUTE_OF_HOUR)
                        ? null
                        : new Span(startOf(day, zone), startOf(day.plusDays(1), zone) - 1);
            } catch (DateTimeException | ArithmeticException noSuchDate) {
                return null;
            }
        }

        private static long startOf(LocalDate day, ZoneId zone) {
            return day.atStartOfDay(zone).toInstant().toEpochMilli();
        }
    }
}
