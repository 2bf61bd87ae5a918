package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class LocatorTest {
    private static final List<String> PARTS = List.of(
            " ",
            " ",
            " ",
            "\n",
            ", ",
            ".",
            "'",
            "-",
            "_",
            "the",
            "Running",
            "dog's",
            "É",
            "e\u0301",
            "ß",
            "ﬁ",
            "™",
            "½",
            "\u00AD",
            "İ",
            "Закон",
            "на",
            "и\u0306",
            "東京",
            "都",
            "ｶﾞ",
            "한",
            "\u1112\u1161",
            "😀",
            "\u200D",
            "𝐀",
            "3.5",
            "é".repeat(140));

    @Test
    void givesTheTermsAndPositionsOfEveryAnalyzerAtPlacesInOrder() {
        long seed = Long.getLong("dunlin.seed", 1);
        Random random = new Random(seed);
        for (String name : Analyzers.names()) {
            Analyzer analyzer = Analyzers.create(name);
            Locator locator = Locator.of(name);
            for (int round = 0; round < (Analyzers.keepsEveryWord(name) ? 500 : 20); round++) {
                String text = random.ints(round == 0 ? 1000 : 12, 0, PARTS.size())
                        .mapToObj(PARTS::get)
                        .collect(Collectors.joining());
                String context = name + ", seed " + seed + ": " + text;
                List<String> expected = new ArrayList<>();
                byte[] bytes = text.getBytes(UTF_8);
                analyzer.analyze(
                        bytes,
                        0,
                        bytes.length,
                        (term, offset, length, position) ->
                                expected.add(new String(term, offset, length, UTF_8) + "@" + position));
                List<Token> tokens = locator.tokens(text);
                assertEquals(
                        expected,
                        tokens.stream()
                                .map(token -> token.term() + "@" + token.position())
                                .toList(),
                        context);
                Set<String> wanted = tokens.stream()
                        .map(Token::term)
                        .filter(_ -> random.nextInt(4) == 0)
                        .limit(3)
                        .collect(Collectors.toSet());
                List<Token> found = new ArrayList<>();
                locator.locate(text, wanted, found::add);
                found.removeIf(token -> !wanted.contains(token.term()));
                assertEquals(
                        tokens.stream()
                                .filter(token -> wanted.contains(token.term()))
                                .toList(),
                        found,
                        context);
                int start = 0;
                for (Token token : tokens) {
                    assertTrue(
                            start <= token.start() && token.start() < token.end() && token.end() <= text.length(),
                            context);
                    start = token.start();
                }
            }
        }
    }

    @Test
    void placesCoverWordsAsTheyWereWritten() {
        assertEquals(
                List.of("E\u0301lan", "Straße", "ﬁn", "co\u00ADop", "Java", "™", "東", "京"),
                written("standard", "«E\u0301lan» Straße ﬁn, co\u00ADop Java™ 東京"));
        assertEquals(List.of("России\u0306ской", "Федерации"), written("russian", "в России\u0306ской Федерации"));
        assertEquals(List.of("dog's", "Running"), written("english", "The dog's Running"));
    }

    private static List<String> written(String analyzer, String text) {
        return Locator.of(analyzer).tokens(text).stream()
                .map(token -> text.substring(token.start(), token.end()))
                .toList();
    }
}
