package dev.dunlin.internal.schema;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The spelling of dates that a field declares for itself. */
final class DatePattern {
    private final DateTimeFormatter formatter;

    /** Throws {@link IllegalArgumentException} for a pattern that is malformed, or cannot read what it writes. */
    DatePattern(String pattern) {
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

    Dates.@Nullable Span parse(String text) {
        try {
            TemporalAccessor parts = formatter.parse(text);
            LocalDate day = LocalDate.from(parts);
            LocalTime time = parts.query(TemporalQueries.localTime());
            ZoneId zone = Objects.requireNonNullElse(parts.query(TemporalQueries.zone()), ZoneOffset.UTC);
            if (time != null) {
                long instant = day.atTime(time).atZone(zone).toInstant().toEpochMilli();
                return new Dates.Span(instant, instant);
            }
            return parts.isSupported(ChronoField.HOUR_OF_AMPM) || parts.isSupported(ChronoField.MINUTE_OF_HOUR)
                    ? null
                    : new Dates.Span(startOf(day, zone), startOf(day.plusDays(1), zone) - 1);
        } catch (DateTimeException | ArithmeticException noSuchDate) {
            return null;
        }
    }

    private static long startOf(LocalDate day, ZoneId zone) {
        return day.atStartOfDay(zone).toInstant().toEpochMilli();
    }
}
