package dev.dunlin.internal.schema;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import org.jspecify.annotations.Nullable;

/** Reads the spellings that programs write, as {@link Dates} would but without its patterns, since loads meet millions. */
final class IsoDates {
    /** A zero stands for any digit. A date may end after the day, the seconds or the milliseconds. */
    private static final String SHAPE = "0000-00-00T00:00:00.000";

    private static final long DAY_MS = 86_400_000;

    private IsoDates() {}

    /** Returns null for any other text, which may still be a date. */
    static Dates.@Nullable Span parse(byte[] text, int offset, int length) {
        int end = length > 19 && text[offset + length - 1] == 'Z' ? length - 1 : length;
        if (end != 10 && end != 19 && end != SHAPE.length()) {
            return null;
        }
        for (int i = 0; i < end; i++) {
            byte found = text[offset + i];
            char wanted = SHAPE.charAt(i);
            if (wanted == '0' ? found < '0' || found > '9' : found != wanted && (wanted != 'T' || found != ' ')) {
                return null;
            }
        }
        try {
            long day = DAY_MS
                    * LocalDate.of(number(text, offset, 4), number(text, offset + 5, 2), number(text, offset + 8, 2))
                            .toEpochDay();
            if (end == 10) {
                return new Dates.Span(day, day + DAY_MS - 1);
            }
            LocalTime time = LocalTime.of(
                    number(text, offset + 11, 2), number(text, offset + 14, 2), number(text, offset + 17, 2));
            long instant = day + 1000L * time.toSecondOfDay() + number(text, offset + 20, end - 20);
            return new Dates.Span(instant, instant);
        } catch (DateTimeException noSuchDate) {
            return null;
        }
    }

    private static int number(byte[] text, int offset, int digits) {
        int number = 0;
        for (int i = 0; i < digits; i++) {
            number = 10 * number + text[offset + i] - '0';
        }
        return number;
    }
}
