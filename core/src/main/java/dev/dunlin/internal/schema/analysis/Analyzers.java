package dev.dunlin.internal.schema.analysis;

import dev.dunlin.model.DunlinException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The analyzers that an index can name. */
public final class Analyzers {
    /** The name of the default analyzer. */
    public static final String UNIVERSAL = "universal";

    /** The default of the first release, which keeps words such as {@code example.com} whole. */
    public static final String STANDARD = "standard";

    private Analyzers() {}

    /** Returns a new analyzer, for one thread. It takes a built-in name, or what {@link Definitions} has resolved. */
    public static Analyzer create(String name) {
        if (name.equals(UNIVERSAL)) {
            return new UniversalAnalyzer();
        }
        if (name.equals(STANDARD)) {
            return new StandardAnalyzer();
        }
        if (isCustom(name)) {
            return new CustomAnalyzer(name);
        }
        Language language = Language.named(name);
        if (language != null) {
            return new LanguageAnalyzer(language);
        }
        throw new DunlinException(
                DunlinException.Kind.BAD_REQUEST,
                "no analyzer is named \"" + name + "\"; the analyzers are: " + String.join(", ", names()));
    }

    /** Returns whether a prefix with punctuation can match: it is split as words are, or terms may hold anything. */
    public static boolean takesAnyPrefix(String name) {
        return name.equals(UNIVERSAL) || isCustom(name);
    }

    static boolean isCustom(String name) {
        return name.startsWith("{");
    }

    /** Returns whether an analyzer gives a term for every word. */
    public static boolean keepsEveryWord(String name) {
        return name.equals(UNIVERSAL) || name.equals(STANDARD);
    }

    public static List<String> names() {
        return Stream.concat(
                        Stream.of(STANDARD, UNIVERSAL),
                        Stream.of(Language.values()).map(Language::analyzerName))
                .toList();
    }

    /** The languages that have a Snowball stemmer, and CJK. It names no class of Lucene's, so listing them loads none. */
    enum Language {
        ARABIC,
        ARMENIAN,
        BASQUE,
        CATALAN,
        CJK,
        DANISH,
        DUTCH,
        ENGLISH,
        ESTONIAN,
        FINNISH,
        FRENCH,
        GERMAN,
        GREEK,
        HINDI,
        HUNGARIAN,
        INDONESIAN,
        IRISH,
        ITALIAN,
        LITHUANIAN,
        NEPALI,
        NORWEGIAN,
        PORTUGUESE,
        ROMANIAN,
        RUSSIAN,
        SERBIAN,
        SPANISH,
        SWEDISH,
        TAMIL,
        TURKISH,
        YIDDISH;

        static @Nullable Language named(String name) {
            return Stream.of(values())
                    .filter(language -> language.analyzerName().equals(name))
                    .findFirst()
                    .orElse(null);
        }

        String analyzerName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
