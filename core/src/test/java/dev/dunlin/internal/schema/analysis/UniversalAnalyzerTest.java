package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UniversalAnalyzerTest {
    private static final List<String> ASCII = List.of(
            "a|c|Z|word|Longerthansixteenletters|0|19|_|.|.|,|'|:|;|\"|#|+|++|*|-| | |\n|\0|@|\u001b[1;32m|\u001b[2J"
                    .split("\\|", -1));
    private static final List<String> OTHER = List.of(
            "é|ẞ|İ|ﬁ|Σ|ά|й|ё|א|ְ|״|أ|َ|٣|中|ｶﾞ|カ|ー|が|กำ|แมว|한|कि|़|’|½|²|™|，|２|＋|\u0301|\u00ad|\u00a0|\u200b|\u200c|\u200d|\ufe0f|\u20e3|👩|🏽|🇫🇷|𝐀"
                    .split("\\|", -1));

    private final Analyzer analyzer = Analyzers.create(Analyzers.UNIVERSAL);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            The quick-brown FOX.                | the quick brown fox
            baker's l’atelier пʼять             | baker s l atelier п ять
            kim@lark.org a_b.PNG key:value      | kim lark org a b png key value
            3.14 1,000; v1.2.3 1.a 1:2 1，2      | 3.14 1,000 v1 2.3 1 a 1 2 1 2
            python3.11 scan2024.7z é1.5 版1.5    | python3 11 scan2024 7z e1 5 版 1.5
            C++ C# F♯ g++-12 c++17 A+ Ｃ＋＋      | c++ c# f# g++ 12 c++ 17 a+ c++
            a+b x+1 p/a#top c+++ Disney+ #tag   | a b x 1 p a top c disney tag
            Notepad++ libstdc++6 会C#开发        | notepad ++ libstdc ++ 6 会 c# 开 发
            Élan E\u0301lan Việt Łódź Æsop      | elan elan viet lodz aesop
            İstanbul ısparta Straße STRAẞE      | istanbul isparta strasse strasse
            ΟΔΟΣ οδός ёж за\u0301мок            | οδοσ οδοσ еж замок
            МОЙ мои мои\u0306 किताब कताब ज़      | мой мои мой किताब कताब ज़
            ﬁne ＡＢＣ１２ CO₂ Java™ Acme® 1½     | fine abc12 co2 java acme 1 1 2
            ٢٠٢٤ ۱۴ २०                          | 2024 14 20
            hy\u00adphen a\u200bb \ufeffc       | hyphen a b c
            中文 ｶﾞｽ キー iPhone을 2024년         | 中 文 ガ ス キ ー iphone 을 2024 년
            ฉันดื่มน้ำทุกวัน                         | ฉัน ดื่ม น้ำ ทุก วัน
            ok👩🏽\u200d💻go ❤\ufe0f 1\ufe0f\u20e3  | ok 👩\u200d💻 go ❤ 1
            """)
    void wordsAreSplitAndFolded(String text, String expected) {
        assertEquals(List.of(expected.split(" ", -1)), analyzer.terms(text));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            בְּרֵאשִׁ֖ית בָּרָ֣א        | בראשית ברא
            בֵּית־סֵפֶר צה״ל      | בית ספר צה"ל
            إِلَى ٱلْمَكْتَبَةِ آمال    | الي المكتبه امال
            كتـــاب مسؤول هٰذا   | كتاب مسوول هذا
            کتاب\u200cهای ایران | كتاب هاي ايران
            ພາສາລາວງ່າຍ         | ພາສາ ລາວ ງ່າຍ
            ខ្ញុំស្រលាញ់អ្នក        | ខ្ញុំ ស្រលាញ់ អ្នក
            """)
    void aTextIsFoundAsItIsTyped(String written, String typed) {
        assertEquals(analyzer.terms(typed), analyzer.terms(written));
    }

    @Test
    void aTerminalsCodesAreNoText() {
        assertEquals(
                List.of("green", "tea", "top", "link", "plain", "x"),
                analyzer.terms("\u001b[1;32mGre\u001b[m\u001b[Ken\u001b[0m tea\u001b[2;1Htop"
                        + "\u001b]8;;http://a/b c\u001b\\link\u001b]0;title\u0007\u001b(Bplain\u001bx\u001b"));
    }

    @Test
    void aLongWordIsCutByBytesBetweenCharacters() {
        assertEquals(List.of("a".repeat(255), "a".repeat(45)), analyzer.terms("a".repeat(300)));
        assertEquals(List.of("я".repeat(127), "я".repeat(73)), analyzer.terms("я".repeat(200)));
        assertEquals(analyzer.terms("e".repeat(20_000)), analyzer.terms("é".repeat(20_000)));
    }

    @Test
    void aLongTextIsCutOnlyBetweenWords() {
        List<String> once = analyzer.terms("слово、키보드。中文 ");
        assertEquals(
                Collections.nCopies(3000, once).stream().flatMap(List::stream).toList(),
                analyzer.terms("слово、키보드。中文 ".repeat(3000)));
    }

    @Test
    void theFastPathGivesTheTermsOfTheGeneralPath() {
        UniversalWords general = new UniversalWords();
        for (int seed = 0; seed < 10_000; seed++) {
            String text = randomText(new Random(seed), seed % 2 == 0);
            byte[] bytes = text.getBytes(UTF_8);
            List<String> expected = new ArrayList<>();
            for (int index = 0; index < bytes.length; ) {
                index = general.split(
                        bytes,
                        index,
                        bytes.length,
                        (term, offset, length, _) -> expected.add(new String(term, offset, length, UTF_8)));
            }
            assertEquals(expected, analyzer.terms(text), "seed " + seed);
        }
    }

    @Test
    void composedAndDecomposedTextGiveTheSameTerms() {
        for (int seed = 0; seed < 3000; seed++) {
            // A mark would compose with the last letter of a terminal's code.
            String text = randomText(new Random(seed), true).replace("\u001b", "");
            assertEquals(
                    analyzer.terms(Normalizer.normalize(text, Normalizer.Form.NFC)),
                    analyzer.terms(Normalizer.normalize(text, Normalizer.Form.NFD)),
                    "seed " + seed);
        }
    }

    @Test
    void anyBytesGiveValidTermsAtRisingPositions() {
        for (int seed = 0; seed < 3000; seed++) {
            Random random = new Random(seed);
            byte[] bytes = randomText(random, true).getBytes(UTF_8);
            for (int i = 0; i < bytes.length / 4; i++) {
                bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            }
            int[] next = {0};
            analyzer.analyze(bytes, 0, bytes.length, (term, offset, length, position) -> {
                assertTrue(length > 0 && length <= Limits.MAX_TERM_BYTES);
                assertEquals(offset + length, Utf8.skipValid(term, offset, offset + length));
                assertEquals(next[0]++, position);
            });
        }
    }

    @Test
    void partsArePlacedWhereTheyWereWritten() {
        String text = "😀 Ｃ＋＋ \u001b[31mE\u0301lan's_ｶﾞ שָׁלוֹם";
        assertEquals(
                List.of("😀", "Ｃ＋＋", "E\u0301lan", "s", "ｶﾞ", "שָׁלוֹם"),
                Locator.of(Analyzers.UNIVERSAL).tokens(text).stream()
                        .map(token -> text.substring(token.start(), token.end()))
                        .toList());
    }

    private static String randomText(Random random, boolean mixed) {
        return random.ints(random.nextInt(30), 0, 3)
                .mapToObj(kind -> mixed && kind == 0 ? OTHER : ASCII)
                .map(parts -> parts.get(random.nextInt(parts.size())))
                .collect(Collectors.joining());
    }
}
