package dev.dunlin.internal.cli.output;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ExcerptsTest {
    private static final Terminal COLOURED = new Terminal(
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            OutputStream.nullOutputStream(),
            new Terminal.Screen(true, false, 80));

    @Test
    void showsWhereTheWordsStandTogetherAndMarksThemAsTheyWereWritten() {
        String text = "Green things come first. " + "Filler follows. ".repeat(9) + "Then comes\n  Gréen TEA with milk, "
                + "and so on ".repeat(9);
        assertEquals("…comes [Gréen] [TEA] with milk, and so on…", excerpt("\"green tea\" -milk", text, 40));
    }

    @Test
    void marksEveryFormOfAWordThatTheIndexsAnalyzerJoins() {
        String marked = new Excerpts("the parking", "english", COLOURED)
                .of("The parks", 40)
                .text();
        assertEquals("The " + COLOURED.highlight("parks"), marked);
    }

    @Test
    void showsTheStartWhenNoWordIsThere() {
        assertEquals("one two three four…", excerpt("*", "one two three four five six", 20));
    }

    @Test
    void neverPassesTheWidthOrSplitsACharacter() {
        List<String> pieces = List.of("tea", " ", " ", "😀", "茶", "x".repeat(30), "\n", "é");
        for (int seed = 0; seed < 2000; seed++) {
            Random random = new Random(seed);
            StringBuilder text = new StringBuilder();
            random.ints(random.nextInt(60), 0, pieces.size()).forEach(piece -> text.append(pieces.get(piece)));
            int width = 10 + random.nextInt(40);
            String plain =
                    excerpt("tea 茶", text.toString(), width).replace("[", "").replace("]", "");
            assertTrue(plain.length() <= width, "seed " + seed + ": " + plain);
            assertTrue(StandardCharsets.UTF_8.newEncoder().canEncode(plain), "seed " + seed);
            assertTrue(text.toString().replaceAll("\\s+", " ").contains(plain.replace("…", "")), "seed " + seed);
        }
    }

    private static String excerpt(String query, String text, int width) {
        return new Excerpts(query, "standard", COLOURED)
                .of(text, width)
                .text()
                .replace("\033[1;33m", "[")
                .replace("\033[0m", "]");
    }
}
