package dev.dunlin.internal.search.query;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.expand.TermPattern;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.FunctionMatcher.Mode;
import dev.dunlin.internal.search.match.NestedMatcher.ScoreMode;
import dev.dunlin.internal.search.query.Clause.Shape;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a query in OpenSearch's JSON, within the limits that hold for query syntax. An instance reads one query. */
public final class ClauseReader {
    private static final String KINDS =
            "bool, boosting, constant_score, dis_max, exists, function_score, fuzzy, ids, match,"
                    + " match_all, match_bool_prefix, match_none, match_phrase, match_phrase_prefix, multi_match, nested, prefix,"
                    + " query_string, range, regexp, term, terms and wildcard";

    private int clauses;
    private int patterns;
    private int patternStates;
    private int depth;

    private ClauseReader() {}

    /** Returns whether a query's text starts with a brace, a quoted name and a colon, which query syntax never can. It allocates nothing. */
    public static boolean isJson(byte[] utf8, int offset, int length) {
        int end = offset + length;
        int at = after('"', utf8, after('{', utf8, offset, end), end);
        while (at < end && utf8[at] != '"') {
            at += utf8[at] == '\\' ? 2 : 1;
        }
        return after(':', utf8, after('"', utf8, at, end), end) <= end;
    }

    /** Returns the index after a sign that may follow white space, or one past the end if it is not there. */
    private static int after(char sign, byte[] utf8, int from, int end) {
        int at = from;
        while (at < end && (utf8[at] == ' ' || utf8[at] == '\n' || utf8[at] == '\r' || utf8[at] == '\t')) {
            at++;
        }
        return at < end && utf8[at] == sign ? at + 1 : end + 1;
    }

    public static Query read(byte[] utf8, int offset, int length) {
        return new Query.Structured(new ClauseReader().clause(JsonValue.parse(utf8, offset, length)));
    }

    Clause clause(JsonValue json) {
        JsonValue body = json.only("kind of query");
        return within(() -> boosted(body, this::ofKind));
    }

    /** Counts a clause, and reads it one level deeper. */
    Clause within(Supplier<Clause> reader) {
        if (++clauses > Limits.MAX_QUERY_CLAUSES) {
            throw JsonValue.pastLimit(Limits.MAX_QUERY_CLAUSES + " clauses");
        }
        if (depth++ > Limits.MAX_QUERY_DEPTH) {
            throw JsonValue.pastLimit(Limits.MAX_QUERY_DEPTH + " nested clauses");
        }
        Clause clause = reader.get();
        depth--;
        return clause;
    }

    private Clause ofKind(JsonValue body) {
        return switch (body.name()) {
            case "match_all" -> plain(body, new Clause.MatchAll());
            case "match_none" -> plain(body, new Clause.MatchNone());
            case "match" -> inField(body, field -> MatchReader.match(field, Shape.WORDS));
            case "match_phrase" -> inField(body, field -> MatchReader.match(field, Shape.PHRASE));
            case "match_phrase_prefix" -> inField(body, field -> MatchReader.match(field, Shape.PHRASE_PREFIX));
            case "match_bool_prefix" -> inField(body, field -> MatchReader.match(field, Shape.BOOL_PREFIX));
            case "multi_match" -> MatchReader.multiMatch(body);
            case "query_string" -> new QueryString(body, this).parse();
            case "term", "prefix", "wildcard", "regexp" -> inField(body, field -> termLevel(body.name(), field));
            case "fuzzy" -> inField(body, MatchReader::fuzzy);
            case "terms" -> terms(body);
            case "ids" -> new Clause.Terms("_id", body.get("values", JsonValue::texts, List.of()));
            case "range" -> inField(body, ClauseReader::range);
            case "exists" -> new Clause.Condition(new Query.Exists().set(fieldName(body.get("field")), ""));
            case "bool" -> bool(body);
            case "dis_max" -> new Clause.DisMax(clauses(body.get("queries")), MatchReader.tieBreaker(body, 0));
            case "constant_score" -> new Clause.ConstantScore(clause(body.get("filter")));
            case "nested" ->
                new Clause.Nested(
                        fieldName(body.get("path")),
                        clause(body.get("query")),
                        body.get("score_mode", mode -> mode.choice(List.of(ScoreMode.values())), ScoreMode.AVG),
                        body.get("ignore_unmapped", JsonValue::flag, false));
            case "boosting" -> boosting(body);
            case "function_score" -> FunctionReader.read(body, this);
            default -> throw body.wrong("is not a supported kind of query; those are " + KINDS);
        };
    }

    /** Reads an object's boost and the rest of it, and refuses what neither takes. */
    private static Clause boosted(JsonValue body, Function<JsonValue, Clause> reader) {
        Clause clause = reader.apply(body);
        float boost = body.isObject() ? body.get("boost", JsonValue::boost, 1f) : 1;
        body.refuseRest();
        return boost == 1 ? clause : new Clause.Boosted(clause, boost);
    }

    private static Clause plain(JsonValue body, Clause clause) {
        body.find("boost");
        return clause;
    }

    /** Reads {@code {FIELD: VALUE}} or {@code {FIELD: {PARAMETERS}}}. */
    private static Clause inField(JsonValue body, Function<JsonValue, Clause> reader) {
        JsonValue field = body.only("field");
        if (field.name().isEmpty()) {
            throw body.wrong("names a field with an empty name");
        }
        Clause clause = boosted(field, reader);
        // The body's one member may be a field called "boost", which must not be read again.
        body.forget(field.name());
        return clause;
    }

    static String fieldName(JsonValue json) {
        if (json.text().isEmpty() || json.text().contains("*")) {
            throw json.wrong("must be the whole name of a field");
        }
        return json.text();
    }

    private Clause termLevel(String kind, JsonValue field) {
        boolean full = field.isObject();
        JsonValue alias = full && kind.equals("wildcard") ? field.find(kind) : null;
        JsonValue value = alias != null ? alias : full ? field.get("value") : field;
        boolean anyCase = full && field.get("case_insensitive", JsonValue::flag, false);
        String text = value.text();
        if (!anyCase && kind.equals("term")) {
            return new Clause.Term(field.name(), text);
        }
        if (!anyCase && kind.equals("prefix")) {
            return new Clause.InSet(field.name(), new TermSet.Prefix(text), text + "*");
        }
        if (kind.equals("regexp")) {
            String flags = full ? field.get("flags", JsonValue::text, "ALL") : "ALL";
            TermSet set = pattern(value, () -> TermPattern.regexp(text, flags, anyCase));
            return new Clause.InSet(field.name(), set, "/" + text + "/");
        }
        String wildcard =
                kind.equals("wildcard") ? text : TermPattern.escape(text) + (kind.equals("prefix") ? "*" : "");
        return wildcard(field.name(), wildcard, anyCase, value);
    }

    /** A lone star asks only whether the field has a value. */
    Clause wildcard(String field, String text, boolean anyCase, JsonValue place) {
        return text.equals("*")
                ? new Clause.Condition(new Query.Exists().set(field, ""))
                : new Clause.InSet(field, pattern(place, () -> TermPattern.wildcard(text, anyCase)), text);
    }

    TermSet pattern(JsonValue place, Supplier<TermSet> compiler) {
        if (++patterns > Limits.MAX_QUERY_PATTERNS) {
            throw JsonValue.pastLimit(Limits.MAX_QUERY_PATTERNS + " wildcards and regular expressions");
        }
        // No deadline ends a compilation, so this bounds the time of them all.
        if (patternStates > Limits.MAX_PATTERN_STATES) {
            throw JsonValue.pastLimit(Limits.MAX_PATTERN_STATES + " states in its wildcards and regular expressions");
        }
        try {
            TermSet set = compiler.get();
            patternStates += set instanceof TermPattern compiled ? compiled.states() : 0;
            return set;
        } catch (IllegalArgumentException bad) {
            throw place.wrong(String.valueOf(bad.getMessage()));
        }
    }

    private static Clause terms(JsonValue body) {
        JsonValue boost = body.find("boost");
        boolean isField = boost != null && boost.isArray();
        JsonValue values = boost != null && isField ? boost : body.only("field");
        if (!values.isArray() || values.name().isEmpty()) {
            throw values.wrong("must be an array of a field's values; a look-up in another document is not supported");
        }
        body.forget(values.name());
        return new Clause.Terms(values.name(), values.texts());
    }

    private static Clause range(JsonValue field) {
        Query.Range range = new Query.Range();
        range.set(field.name(), "");
        bound(range.low, field, "gt", "from", "include_lower");
        bound(range.high, field, "lt", "to", "include_upper");
        return new Clause.Condition(range);
    }

    /** Clients of older versions write a bound as {@code from} and {@code include_lower}, and none as null. */
    private static void bound(Query.Bound bound, JsonValue range, String strict, String older, String inclusion) {
        for (String name : List.of(strict, strict + "e", older)) {
            JsonValue value = range.find(name);
            if (value == null) {
                continue;
            }
            boolean included = name.equals(older) ? range.get(inclusion, JsonValue::flag, true) : !name.equals(strict);
            if (value.isNull()) {
                continue;
            }
            if (!bound.open) {
                throw value.wrong("is a second bound at one end of the range");
            }
            bound.set(value.text(), included);
        }
    }

    private Clause bool(JsonValue body) {
        if (!body.get("adjust_pure_negative", JsonValue::flag, true)) {
            throw body.get("adjust_pure_negative").wrong("can only be true");
        }
        return new Clause.Bool(
                clauses(body.find("must")),
                clauses(body.find("filter")),
                clauses(body.find("should")),
                clauses(body.find("must_not")),
                MatchReader.minimum(body),
                Clause.Origin.JSON);
    }

    private List<Clause> clauses(@Nullable JsonValue json) {
        return json == null || json.isNull()
                ? List.of()
                : json.list().stream().map(this::clause).toList();
    }

    private Clause boosting(JsonValue body) {
        Clause positive = clause(body.get("positive"));
        WeightedFunction demotion = new WeightedFunction(
                clause(body.get("negative")), body.get("negative_boost").boost(), null);
        return new Clause.FunctionScore(positive, List.of(demotion), Mode.MULTIPLY, Mode.MULTIPLY, Float.MAX_VALUE);
    }
}
