package dev.dunlin.internal.cli.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.schema.analysis.Analyzers;
import java.util.List;
import java.util.StringJoiner;

/**
 * What each analyzer makes of some words. An index holds the terms of the version that wrote it, so a library whose
 * stemmer or stop words change would hide its documents from later queries, with no error.
 */
final class Terms {
    private static final String SAMPLES = """
            standard Don’t STRASSE Straße İz ﬁne ＡＢＣ CO₂ Łódź ann@example.com 1,000 snake_case мой 中文 ไทย 😀
            universal Don’t Straße İz ＡＢＣ CO₂ Łódź ann@example.com 1,000 a_b C++ мой 中文 แมวนอนบนโซฟา 도서관 キー שָׁלוֹם أسعار 😀
            arabic الكتاب في والمكتبات يكتبون المدرسة
            armenian գրքերը և քաղաքներում աշխատում
            basque liburuak eta etxeetan mendietako
            catalan l'avió i les biblioteques treballaven
            cjk 中文搜索 ﾃｽﾄ 한국어 the ＡＢＣ
            danish bøgerne og husenes arbejdede venligheden
            dutch de boeken en kinderen mogelijkheden fietsen
            english The dog's running in the parks generously dying skies organizations
            estonian raamatutes ja majadele töötasime
            finnish kirjoissa ja taloissamme työskentelivät
            french L'avion et les chevaux travaillaient heureusement
            german Die Häuser und Straßen arbeiteten freundlichsten
            greek τα βιβλία και ΟΔΌΣ ανθρώπων
            hindi किताबें और लड़कियों में पढ़ता
            hungarian a könyvekben és házaknak dolgoztak
            indonesian buku-buku dan membacakan perpustakaannya
            irish na leabhair agus n-athair bhfuinneog d'fhear
            italian l'amico e le biblioteche lavoravano
            lithuanian knygose ir namams dirbome
            nepali किताबहरू र घरमा मानिसहरूले
            norwegian bøkene og husenes arbeidet mulighetene
            portuguese os livros e informações trabalhavam papéis
            romanian cărțile și bibliotecilor lucrează
            russian Ёлки и федеральными законами работавшие
            serbian књигама и kućama gradovima
            spanish los libros y naciones trabajaban luces
            swedish böckerna och husens arbetade möjligheterna
            tamil புத்தகங்கள் மற்றும் வீட்டில்
            turkish İstanbul'da ve kitaplarımızdan IŞIKLAR
            yiddish ביכער און קינדער געשריבן
            """;

    private Terms() {}

    /** Returns a line for each analyzer: its name, a text and the terms, with tabs between them. */
    static List<String> all() {
        return SAMPLES.lines()
                .map(sample -> sample.split(" ", 2))
                .map(sample -> line(sample[0], sample[1]))
                .toList();
    }

    static String line(String analyzer, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        StringJoiner terms = new StringJoiner(" ");
        Analyzers.create(analyzer)
                .analyze(
                        bytes,
                        0,
                        bytes.length,
                        (term, start, length, position) ->
                                terms.add(new String(term, start, length, UTF_8) + "@" + position));
        return analyzer + "\t" + text + "\t" + terms;
    }
}
