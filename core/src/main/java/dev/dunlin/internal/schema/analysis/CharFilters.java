package dev.dunlin.internal.schema.analysis;

import com.ibm.icu.text.Normalizer2;
import dev.dunlin.internal.base.util.Printable;
import java.io.Reader;
import java.util.HexFormat;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.analysis.charfilter.HTMLStripCharFilter;
import org.apache.lucene.analysis.charfilter.MappingCharFilter;
import org.apache.lucene.analysis.charfilter.NormalizeCharMap;
import org.apache.lucene.analysis.icu.ICUNormalizer2CharFilter;

/** Lucene's character filters, under the names and parameters that OpenSearch gives them. */
final class CharFilters {
    private static final Pattern ESCAPE = Pattern.compile("\\\\(u\\p{XDigit}{4}|.)");

    private CharFilters() {}

    static UnaryOperator<Reader> of(Parameters given) {
        return switch (given.type()) {
            case "html_strip" -> {
                Set<String> kept = Set.copyOf(given.texts("escaped_tags"));
                yield text -> new HTMLStripCharFilter(text, kept);
            }
            case "mapping" -> {
                NormalizeCharMap.Builder builder = new NormalizeCharMap.Builder();
                given.requiredTexts("mappings").stream()
                        .map(CharFilters::sides)
                        .forEach(sides -> builder.add(unescape(sides[0]), unescape(sides[1])));
                NormalizeCharMap map = builder.build();
                yield text -> new MappingCharFilter(map, text);
            }
            case "pattern_replace" -> {
                Patterns pattern = new Patterns(given, null);
                String replacement = pattern.replacement(given);
                yield text -> pattern.replaceInText(text, replacement);
            }
            case "icu_normalizer" -> {
                Normalizer2 form = normalizer(given);
                yield text -> new ICUNormalizer2CharFilter(text, form);
            }
            default ->
                throw Parameters.refusal(
                        "the type is not known; the types are html_strip, icu_normalizer, mapping, pattern_replace");
        };
    }

    static Normalizer2 normalizer(Parameters given) {
        return Normalizer2.getInstance(
                null,
                given.choice("name", "nfkc_cf", "nfc", "nfkc", "nfkc_cf"),
                given.choice("mode", "compose", "compose", "decompose").equals("compose")
                        ? Normalizer2.Mode.COMPOSE
                        : Normalizer2.Mode.DECOMPOSE);
    }

    /** Splits a rule such as {@code ph => f}. */
    static String[] sides(String rule) {
        int arrow = rule.lastIndexOf("=>");
        if (arrow < 0) {
            throw Parameters.refusal("the rule " + Printable.quote(rule) + " has no =>");
        }
        return new String[] {
            rule.substring(0, arrow).strip(), rule.substring(arrow + 2).strip()
        };
    }

    private static String unescape(String text) {
        return ESCAPE.matcher(text)
                .replaceAll(match -> Matcher.quoteReplacement(
                        match.group(1).length() == 5
                                ? Character.toString(HexFormat.fromHexDigits(match.group(), 2, 6))
                                : match.group().translateEscapes()));
    }
}
