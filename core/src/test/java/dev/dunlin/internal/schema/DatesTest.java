package dev.dunlin.internal.schema;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The shortcuts for dates, against the patterns. */
class DatesTest {
    private static final List<String> DATES = List.of(
            "2024-02-29",
            "2024/05/17 09:30",
            "1999-12-31T23:59:59Z",
            "2024-05-17T09:30:00.25+02:00",
            "2024-05-17 09:30:00.123456789-11:30",
            "20240517T093000Z",
            "17.05.2024",
            "7 May 2024",
            "March 1958",
            "Fri May 17 09:30:00 +0000 2024");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "17/May/2024:11:30:00 +0200",
                "2024-05-17 09:30:00 +0000 UTC",
                "2024-05-17T11:30+02:00[Europe/Paris]",
                "2024-05-17T09:30Z[UTC]",
                "Fri May 17 2024 11:30:00 GMT+0200 (Central European Summer Time)",
                "Fri, 17 May 2024 02:30:00 -0700 (PDT)",
                "Fri, 17 May 2024 04:30:00 EST"
            })
    void whatProgramsWriteIsRead(String text) {
        long instant = Instant.parse("2024-05-17T09:30:00Z").toEpochMilli();
        assertEquals(new Dates.Span(instant, instant), Dates.parse(text));
        assertTrue(Dates.couldBeDate(text.getBytes(ISO_8859_1), 0, text.length()));
    }

    @Test
    void aZoneThatIsOnlyNamedIsNeverTakenForUtc() {
        assertNull(Dates.parse("2024-05-17 09:30:00 CEST"));
        assertNull(Dates.parse("2024-05-17T09:30[Europe/Paris]"));
        assertNull(Dates.parse("Fri May 17 09:30:00 CST 2024"));
    }

    @Test
    void theShortcutsAgreeWithThePatternsOnDamagedDates() {
        Random random = new Random(3);
        String letters = "0123456789-+:./TZ ";
        int quick = 0;
        for (int i = 0; i < 20_000; i++) {
            StringBuilder text = new StringBuilder(DATES.get(i % DATES.size()));
            for (int edits = random.nextInt(3); edits > 0; edits--) {
                text.setCharAt(random.nextInt(text.length()), letters.charAt(random.nextInt(letters.length())));
            }
            text.setLength(text.length() - (random.nextInt(4) == 0 ? random.nextInt(5) : 0));
            byte[] bytes = text.toString().getBytes(ISO_8859_1);
            Dates.Span expected = Dates.parse(text.toString());
            Dates.Span iso = Dates.parseIso(bytes, 0, bytes.length);
            if (iso != null) {
                quick++;
                assertEquals(expected, iso, text.toString());
            }
            if (expected != null && !text.toString().matches("\\d{4}(\\d{4})?([ Z].*)?")) {
                assertTrue(Dates.couldBeDate(bytes, 0, bytes.length), text.toString());
            }
        }
        assertTrue(quick > 2000, quick + " were read by the shortcut");
    }
}
