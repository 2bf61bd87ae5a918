package dev.dunlin.internal.search.query;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.query.Clause.Fuzziness;
import dev.dunlin.internal.search.query.Clause.Matching;
import dev.dunlin.internal.search.query.Clause.Shape;
import dev.dunlin.internal.search.query.Clause.ZeroTerms;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the {@code match} queries and {@code fuzzy}. A parameter is read only for the shapes in which it means something. */
final class MatchReader {
    static final Map<String, Float> EVERY_FIELD = Map.of("*", 1f);
    static final Fuzziness EXACT = new Fuzziness(Fuzziness.NEVER, Fuzziness.NEVER, 0, true, Limits.MAX_FUZZY_TERMS);

    private static final Fuzziness AUTO = new Fuzziness(3, 6, 0, true, Limits.MAX_FUZZY_TERMS);
    private static final Pattern AUTO_FROM = Pattern.compile("AUTO:(\\d{1,4}),(\\d{1,4})");

    /** The types of {@code multi_match}. */
    enum MultiMatchType {
        BEST_FIELDS(Shape.WORDS, 0),
        MOST_FIELDS(Shape.WORDS, 1),
        CROSS_FIELDS(Shape.CROSS_FIELDS, 0),
        PHRASE(Shape.PHRASE, 0),
        PHRASE_PREFIX(Shape.PHRASE_PREFIX, 0),
        BOOL_PREFIX(Shape.BOOL_PREFIX, 1);

        final Shape shape;
        final float tieBreaker;

        MultiMatchType(Shape shape, float tieBreaker) {
            this.shape = shape;
            this.tieBreaker = tieBreaker;
        }
    }

    private MatchReader() {}

    static Clause match(JsonValue field, Shape shape) {
        Matching how = field.isObject()
                ? matching(field, shape, false)
                : new Matching(shape, null, null, EXACT, 0, null, ZeroTerms.NONE, false);
        String text = (field.isObject() ? field.get("query") : field).text();
        return new Clause.Match(Map.of(field.name(), 1f), false, text, 0, how);
    }

    static Clause multiMatch(JsonValue body) {
        MultiMatchType type =
                body.get("type", json -> json.choice(List.of(MultiMatchType.values())), MultiMatchType.BEST_FIELDS);
        Map<String, Float> fields = body.get("fields", MatchReader::fields, EVERY_FIELD);
        Matching how = matching(body, type.shape, fields.containsKey("*"));
        return new Clause.Match(fields, true, body.get("query").text(), tieBreaker(body, type.tieBreaker), how);
    }

    static Clause fuzzy(JsonValue field) {
        return field.isObject()
                ? new Clause.Fuzzy(
                        field.name(), field.get("value").text(), fuzziness(field, "", "transpositions", true))
                : new Clause.Fuzzy(field.name(), field.text(), AUTO);
    }

    /** Reads names such as {@code title^3} and {@code name_*}. */
    static Map<String, Float> fields(JsonValue json) {
        Map<String, Float> fields = new LinkedHashMap<>();
        for (JsonValue field : json.list()) {
            String[] parts = field.text().split("\\^", 2);
            if (parts[0].isEmpty() || fields.size() == Limits.MAX_QUERY_CLAUSES) {
                throw field.wrong("must name a field, and be one of at most " + Limits.MAX_QUERY_CLAUSES);
            }
            fields.put(parts[0], parts.length == 1 ? 1 : (float) field.number(parts[1], 0, Limits.MAX_QUERY_BOOST));
        }
        return fields.isEmpty() ? EVERY_FIELD : fields;
    }

    private static Matching matching(JsonValue json, Shape shape, boolean lenient) {
        boolean phrase = shape == Shape.PHRASE || shape == Shape.PHRASE_PREFIX;
        Fuzziness fuzziness = fuzziness(json, "", "fuzzy_transpositions", false);
        if ((phrase || shape == Shape.CROSS_FIELDS) && json.find("fuzziness") != null) {
            throw json.get("fuzziness").wrong("cannot be used with phrases or cross_fields");
        }
        requireTrue(json, "auto_generate_synonyms_phrase_query");
        // Clients send the defaults of parameters that mean nothing to the shape, and those change no answer.
        return new Matching(
                shape,
                json.get("operator", MatchReader::isAnd, null),
                minimum(json),
                fuzziness,
                json.get("slop", value -> phrase ? slop(value) : value.integer(0, 0), 0),
                json.get("analyzer", JsonValue::text, null),
                json.get(
                        "zero_terms_query",
                        value -> value.choice(List.of(ZeroTerms.NONE, ZeroTerms.ALL)),
                        ZeroTerms.NONE),
                json.get("lenient", JsonValue::flag, lenient));
    }

    static void requireTrue(JsonValue json, String name) {
        if (!json.get(name, JsonValue::flag, true)) {
            throw json.get(name).wrong("is only supported as true");
        }
    }

    static int slop(JsonValue json) {
        return Math.min(json.integer(0, Integer.MAX_VALUE), QueryLimits.WIDEST_SLOP);
    }

    static Boolean isAnd(JsonValue json) {
        return json.choice(List.of("or", "and")).equals("and");
    }

    static @Nullable MinimumShouldMatch minimum(JsonValue json) {
        JsonValue minimum = json.find("minimum_should_match");
        return minimum == null || minimum.isNull() ? null : MinimumShouldMatch.read(minimum);
    }

    static float tieBreaker(JsonValue json, float otherwise) {
        return json.get("tie_breaker", value -> (float) value.number(0, 1), otherwise);
    }

    /** Reads {@code fuzziness} and the parameters that go with it, two of whose names may have a prefix. */
    static Fuzziness fuzziness(JsonValue json, String prefix, String transpositions, boolean byDefault) {
        Fuzziness edits = json.get("fuzziness", MatchReader::edits, byDefault ? AUTO : EXACT);
        return new Fuzziness(
                edits.oneFrom(),
                edits.twoFrom(),
                json.get(prefix + "prefix_length", value -> value.integer(0, Integer.MAX_VALUE), 0),
                json.get(transpositions, JsonValue::flag, true),
                json.get(
                        prefix + "max_expansions",
                        value -> value.integer(1, Limits.MAX_EXPANDED_TERMS),
                        Limits.MAX_FUZZY_TERMS));
    }

    private static Fuzziness edits(JsonValue json) {
        String text = json.text().toUpperCase(Locale.ROOT);
        Matcher from = AUTO_FROM.matcher(text);
        if (from.matches()) {
            return new Fuzziness(Integer.parseInt(from.group(1)), Integer.parseInt(from.group(2)), 0, true, 0);
        }
        if (!text.matches("AUTO|[012](\\.0)?")) {
            throw json.wrong("must be 0, 1, 2, AUTO or such as AUTO:3,6");
        }
        return text.equals("AUTO") ? AUTO : fixed(text.charAt(0) - '0', EXACT);
    }

    /** Returns a fuzziness with the same number of edits for every word. */
    static Fuzziness fixed(int edits, Fuzziness rest) {
        return new Fuzziness(
                edits > 0 ? 0 : Fuzziness.NEVER,
                edits > 1 ? 0 : Fuzziness.NEVER,
                rest.prefixLength(),
                rest.transpositions(),
                rest.maxExpansions());
    }
}
