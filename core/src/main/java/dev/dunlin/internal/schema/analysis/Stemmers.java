package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Printable;
import java.util.Locale;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.ar.ArabicStemFilter;
import org.apache.lucene.analysis.bg.BulgarianStemFilter;
import org.apache.lucene.analysis.br.BrazilianStemFilter;
import org.apache.lucene.analysis.cz.CzechStemFilter;
import org.apache.lucene.analysis.de.GermanLightStemFilter;
import org.apache.lucene.analysis.de.GermanMinimalStemFilter;
import org.apache.lucene.analysis.el.GreekStemFilter;
import org.apache.lucene.analysis.en.EnglishMinimalStemFilter;
import org.apache.lucene.analysis.en.EnglishPossessiveFilter;
import org.apache.lucene.analysis.en.KStemFilter;
import org.apache.lucene.analysis.en.PorterStemFilter;
import org.apache.lucene.analysis.es.SpanishLightStemFilter;
import org.apache.lucene.analysis.fr.FrenchLightStemFilter;
import org.apache.lucene.analysis.fr.FrenchMinimalStemFilter;
import org.apache.lucene.analysis.hi.HindiStemFilter;
import org.apache.lucene.analysis.it.ItalianLightStemFilter;
import org.apache.lucene.analysis.lv.LatvianStemFilter;
import org.apache.lucene.analysis.pt.PortugueseLightStemFilter;
import org.apache.lucene.analysis.ru.RussianLightStemFilter;
import org.apache.lucene.analysis.snowball.SnowballFilter;
import org.apache.lucene.analysis.sv.SwedishLightStemFilter;
import org.jspecify.annotations.Nullable;

/** The stemmers that the filters {@code stemmer} and {@code snowball} can name. */
final class Stemmers {
    private Stemmers() {}

    static String nameIn(Parameters given) {
        return given.text("language", given.text("name", "english")).toLowerCase(Locale.ROOT);
    }

    /** Returns the language whose endings a filter removes, or null if it is none that Dunlin knows. */
    static Analyzers.@Nullable Language languageOf(Parameters filter) {
        return switch (filter.type()) {
            case "kstem", "porter_stem" -> Analyzers.Language.ENGLISH;
            case "stemmer", "snowball" ->
                Analyzers.Language.named(
                        nameIn(filter).replaceFirst("^(light|minimal)_", "").replaceFirst("porter2?", "english"));
            default -> null;
        };
    }

    static TokenStream add(String type, String name, TokenStream in) {
        if (type.equals("snowball")) {
            return snowball(name, in);
        }
        return switch (name) {
            case "english", "porter" -> new PorterStemFilter(in);
            case "porter2" -> snowball("english", in);
            case "light_english" -> new KStemFilter(in);
            case "minimal_english" -> new EnglishMinimalStemFilter(in);
            case "possessive_english" -> new EnglishPossessiveFilter(in);
            case "arabic" -> new ArabicStemFilter(in);
            case "brazilian" -> new BrazilianStemFilter(in);
            case "bulgarian" -> new BulgarianStemFilter(in);
            case "czech" -> new CzechStemFilter(in);
            case "greek" -> new GreekStemFilter(in);
            case "hindi" -> new HindiStemFilter(in);
            case "latvian" -> new LatvianStemFilter(in);
            case "light_french" -> new FrenchLightStemFilter(in);
            case "minimal_french" -> new FrenchMinimalStemFilter(in);
            case "light_german" -> new GermanLightStemFilter(in);
            case "minimal_german" -> new GermanMinimalStemFilter(in);
            case "light_italian" -> new ItalianLightStemFilter(in);
            case "light_portuguese" -> new PortugueseLightStemFilter(in);
            case "light_russian" -> new RussianLightStemFilter(in);
            case "light_spanish" -> new SpanishLightStemFilter(in);
            case "light_swedish" -> new SwedishLightStemFilter(in);
            default -> snowball(name, in);
        };
    }

    private static TokenStream snowball(String language, TokenStream in) {
        if (language.equals("cjk") || (Analyzers.Language.named(language) == null && !language.equals("porter"))) {
            throw Parameters.refusal("no stemmer is named " + Printable.quote(language));
        }
        return new SnowballFilter(in, Character.toUpperCase(language.charAt(0)) + language.substring(1));
    }
}
