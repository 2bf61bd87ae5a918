package dev.dunlin.internal.search.query;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.expand.TermPattern;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.query.Clause.Fuzziness;
import dev.dunlin.internal.search.query.Clause.Matching;
import dev.dunlin.internal.search.query.Clause.Shape;
import dev.dunlin.internal.search.query.Clause.ZeroTerms;
import dev.dunlin.internal.search.query.MatchReader.MultiMatchType;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@code query_string}. It has Lucene's classic grammar and not that of {@link QueryParser}: AND and OR only change
 * the roles of their two neighbours, adjacent bare words are one text, and there are wildcards and regular expressions.
 */
final class QueryString {
    private static final String STARTS_WORD = "[^\\s\u3000+\\-!():^\\[\\]\"{}~\\\\/]";
    private static final String WORD_END = "(?!" + STARTS_WORD + "|[-+\\\\])";
    private static final String IN_QUOTES = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
    private static final Pattern SPACE = token("[\\s\u3000]*+");
    private static final Pattern WORD =
            token("(?:" + STARTS_WORD + "|\\\\.)(?:" + STARTS_WORD + "++|[-+]|\\\\.)*+|[-+!](?=\\s)");
    private static final Pattern AND = token("(?:AND|&&)" + WORD_END);
    private static final Pattern OR = token("(?:OR|\\|\\|)" + WORD_END);
    private static final Pattern NOT = token("NOT" + WORD_END + "|[-!](?!\\s)");
    private static final Pattern PLUS = token("\\+(?!\\s)");
    private static final Pattern QUOTED = token(IN_QUOTES);
    private static final Pattern REGEXP = token("/((?:\\\\/|[^/])*+)/");
    private static final String BOUND = "(" + IN_QUOTES + "|[^\\s\\]}]++)";
    private static final Pattern RANGE = token("([\\[{])\\s*+" + BOUND + "\\s++TO\\s++" + BOUND + "\\s*+([\\]}])");
    private static final Pattern COMPARISON = token("([<>])(=?)(.+)");
    private static final Pattern BOOST = token("\\^(\\d++(?:\\.\\d++)?)");
    private static final Pattern TILDE = token("~(\\d{0,9})(?![\\d.])");
    private static final Pattern ESCAPE = token("\\\\(.)");

    /** What makes a bare word a clause of its own, when it comes next. */
    private static final Pattern BINDS = token("[:^~]|" + AND + "|" + OR);

    private final JsonValue place;
    private final ClauseReader reader;
    private final String text;
    private final Matcher last;
    private final Map<String, Float> defaultFields;
    private final @Nullable Boolean all;
    private final MultiMatchType type;
    private final float tieBreaker;
    private final Fuzziness fuzziness;
    private final int phraseSlop;
    private final @Nullable String analyzer;
    private final @Nullable Boolean lenient;
    private final @Nullable MinimumShouldMatch minimum;
    private final boolean leadingWildcards;
    private final Map<Map.Entry<String, Boolean>, TermSet> patterns = new HashMap<>();
    private int at;

    QueryString(JsonValue body, ClauseReader reader) {
        this.reader = reader;
        place = body.get("query");
        text = place.text();
        if (text.length() > Limits.MAX_QUERY_BYTES) {
            throw JsonValue.pastLimit(Limits.MAX_QUERY_BYTES + " characters in a query_string");
        }
        last = SPACE.matcher(text);
        Map<String, Float> listed = body.get("fields", MatchReader::fields, MatchReader.EVERY_FIELD);
        if (body.find("default_field") != null && !listed.equals(MatchReader.EVERY_FIELD)) {
            throw body.wrong("takes either \"default_field\" or \"fields\"");
        }
        defaultFields = body.get("default_field", MatchReader::fields, listed);
        all = body.get("default_operator", MatchReader::isAnd, null);
        type = body.get("type", json -> json.choice(List.of(MultiMatchType.values())), MultiMatchType.BEST_FIELDS);
        tieBreaker = MatchReader.tieBreaker(body, type.tieBreaker);
        fuzziness = MatchReader.fuzziness(body, "fuzzy_", "fuzzy_transpositions", true);
        phraseSlop = body.get("phrase_slop", MatchReader::slop, 0);
        analyzer = body.get("analyzer", JsonValue::text, null);
        lenient = body.get("lenient", JsonValue::flag, null);
        minimum = MatchReader.minimum(body);
        leadingWildcards = body.get("allow_leading_wildcard", JsonValue::flag, true);
        MatchReader.requireTrue(body, "auto_generate_synonyms_phrase_query");
        MatchReader.requireTrue(body, "enable_position_increments");
    }

    private static Pattern token(String regex) {
        return Pattern.compile(regex, Pattern.DOTALL);
    }

    Clause parse() {
        if (text.isBlank()) {
            return new Clause.MatchNone();
        }
        Clause root = list(defaultFields);
        if (at < text.length()) {
            throw error("has a bracket that was never opened");
        }
        return minimum == null ? root : withMinimum(root, minimum);
    }

    /** The minimum applies to the outermost group, which the words of a text in one field are as well. */
    private Clause withMinimum(Clause root, MinimumShouldMatch needed) {
        if (root instanceof Clause.Boosted(Clause inner, float boost)) {
            return new Clause.Boosted(withMinimum(inner, needed), boost);
        }
        if (root instanceof Clause.Bool bool) {
            return new Clause.Bool(bool.must(), List.of(), bool.should(), bool.mustNot(), needed, Clause.Origin.STRING);
        }
        if (root instanceof Clause.Match(var fields, var _, String words, var _, Matching how)
                && how.shape() != Shape.PHRASE
                && (how.shape() == Shape.CROSS_FIELDS || (fields.size() == 1 && !fields.containsKey("*")))) {
            return words(fields, words, how.shape(), 0, needed);
        }
        return root;
    }

    private boolean sees(Pattern token) {
        if (last.usePattern(SPACE).region(at, text.length()).lookingAt()) {
            at = last.end();
        }
        return last.usePattern(token).region(at, text.length()).lookingAt();
    }

    private boolean accept(Pattern token) {
        boolean seen = sees(token);
        at = seen ? last.end() : at;
        return seen;
    }

    private boolean accept(char sign) {
        boolean seen = accept(SPACE) && at < text.length() && text.charAt(at) == sign;
        at += seen ? 1 : 0;
        return seen;
    }

    private Clause list(Map<String, Float> fields) {
        boolean byAnd = Boolean.TRUE.equals(all);
        List<Clause> clauses = new ArrayList<>();
        List<Role> roles = new ArrayList<>();
        boolean signed = false;
        boolean loose = false;
        do {
            boolean and = !clauses.isEmpty() && accept(AND);
            boolean or = !clauses.isEmpty() && !and && accept(OR);
            if ((and || (or && byAnd)) && roles.getLast() != Role.EXCLUDED) {
                roles.set(roles.size() - 1, and ? Role.REQUIRED : Role.OPTIONAL);
            }
            boolean excluded = accept(NOT);
            boolean plus = !excluded && accept(PLUS);
            signed |= excluded || plus;
            boolean required = byAnd ? !or : plus || and;
            roles.add(excluded ? Role.EXCLUDED : required ? Role.REQUIRED : Role.OPTIONAL);
            boolean joins = !(and || or || excluded || plus);
            loose |= joins && !clauses.isEmpty();
            clauses.add(reader.within(() -> clause(fields, joins)));
        } while (accept(SPACE) && at < text.length() && text.charAt(at) != ')');
        if (clauses.size() == 1 && !signed) {
            return clauses.getFirst();
        }
        Function<Role, List<Clause>> with = role -> IntStream.range(0, clauses.size())
                .filter(i -> roles.get(i) == role)
                .mapToObj(clauses::get)
                .toList();
        return new Clause.Bool(
                with.apply(Role.REQUIRED),
                List.of(),
                with.apply(Role.OPTIONAL),
                with.apply(Role.EXCLUDED),
                null,
                loose && all == null ? Clause.Origin.LOOSE_STRING : Clause.Origin.STRING);
    }

    private Clause clause(Map<String, Float> outer, boolean joins) {
        int start = at;
        String words = joins ? bareWords() : null;
        if (words != null) {
            return words(outer, words, type.shape, 0, null);
        }
        at = start;
        String name = acceptWord();
        boolean named = name != null && accept(':');
        at = named ? at : start;
        Map<String, Float> fields = name != null && named ? Map.of(unescape(name), 1f) : outer;
        Clause clause;
        if (accept('(')) {
            clause = list(fields);
            if (!accept(')')) {
                throw error("has a bracket that is never closed");
            }
        } else {
            clause = leaf(fields);
        }
        return accept(BOOST)
                ? new Clause.Boosted(clause, (float) place.number(last.group(1), 0, Limits.MAX_QUERY_BOOST))
                : clause;
    }

    private @Nullable String acceptWord() {
        return sees(AND) || sees(OR) || sees(NOT) || !accept(WORD) ? null : last.group();
    }

    /** Reads two or more words without signs or operators, or returns null. */
    private @Nullable String bareWords() {
        List<String> words = new ArrayList<>();
        int end = at;
        for (String word; (word = acceptWord()) != null && wildcardAt(word) < 0 && !sees(BINDS); end = at) {
            words.add(unescape(word));
        }
        at = end;
        return words.size() < 2 ? null : String.join(" ", words);
    }

    private Clause leaf(Map<String, Float> fields) {
        if (accept(QUOTED)) {
            String phrase = unescape(last.group(1));
            int slop = accept(TILDE) && !last.group(1).isEmpty() ? Integer.parseInt(last.group(1)) : phraseSlop;
            return words(fields, phrase, Shape.PHRASE, Math.min(slop, QueryLimits.WIDEST_SLOP), null);
        }
        if (accept(RANGE)) {
            return range(
                    fields,
                    bound(2),
                    last.group(1).equals("["),
                    bound(4),
                    last.group(6).equals("]"));
        }
        if (accept(REGEXP)) {
            String regexp = last.group(1);
            return inFields(
                    fields,
                    (field, fold) -> new Clause.InSet(field, compiled(fold.apply(regexp), true), "/" + regexp + "/"));
        }
        String word = acceptWord();
        if (word == null) {
            throw error("needs a word, a phrase, a range or an opening bracket; write \\ before a sign that is text");
        }
        if (wildcardAt(word) >= 0) {
            return wildcard(fields, word);
        }
        String plain = unescape(word);
        if (accept(TILDE)) {
            Fuzziness edits = last.group(1).isEmpty()
                    ? fuzziness
                    : MatchReader.fixed((int) place.number(last.group(1), 0, Limits.MAX_FUZZY_EDITS), fuzziness);
            return inFields(fields, (field, fold) -> new Clause.Fuzzy(field, fold.apply(plain), edits));
        }
        Matcher comparison = COMPARISON.matcher(plain);
        if (comparison.matches() && !fields.containsKey("*")) {
            boolean above = comparison.group(1).equals(">");
            boolean included = !comparison.group(2).isEmpty();
            String bound = comparison.group(3);
            return range(fields, above ? bound : null, included, above ? null : bound, included);
        }
        return words(fields, plain, type.shape, 0, null);
    }

    private @Nullable String bound(int group) {
        String quoted = last.group(group + 1);
        return last.group(group).equals("*") ? null : unescape(quoted != null ? quoted : last.group(group));
    }

    private Clause words(
            Map<String, Float> fields, String words, Shape shape, int slop, @Nullable MinimumShouldMatch needed) {
        if (fields.containsKey("_exists_")) {
            return new Clause.Condition(new Query.Exists().set(words, ""));
        }
        Matching how = new Matching(
                shape, all, needed, MatchReader.EXACT, slop, analyzer, ZeroTerms.OMITTED, isLenient(fields));
        return new Clause.Match(fields, true, words, tieBreaker, how);
    }

    private Clause range(
            Map<String, Float> fields, @Nullable String low, boolean withLow, @Nullable String high, boolean withHigh) {
        return inFields(fields, (field, _) -> {
            Query.Range range = new Query.Range();
            range.set(field, "");
            range.low.set(low, withLow);
            range.high.set(high, withHigh);
            return new Clause.Condition(range);
        });
    }

    private Clause wildcard(Map<String, Float> fields, String word) {
        if (word.equals("*") && fields.containsKey("*")) {
            return new Clause.MatchAll();
        }
        if (!leadingWildcards && wildcardAt(word) == 0 && !word.equals("*")) {
            throw error("has a leading wildcard, which allow_leading_wildcard forbids");
        }
        if (word.length() > 1 && wildcardAt(word) == word.length() - 1 && word.endsWith("*")) {
            String prefix = unescape(word.substring(0, word.length() - 1));
            return inFields(
                    fields, (field, fold) -> new Clause.InSet(field, new TermSet.Prefix(fold.apply(prefix)), word));
        }
        return inFields(
                fields,
                (field, fold) -> word.equals("*")
                        ? new Clause.Condition(new Query.Exists().set(field, ""))
                        : new Clause.InSet(field, compiled(TermPattern.fold(word, fold), false), word));
    }

    /** Most fields fold a pattern alike, and share one automaton. */
    private TermSet compiled(String pattern, boolean regexp) {
        Supplier<TermSet> compiler =
                () -> regexp ? TermPattern.regexp(pattern, "ALL", false) : TermPattern.wildcard(pattern, false);
        return patterns.computeIfAbsent(Map.entry(pattern, regexp), _ -> reader.pattern(place, compiler));
    }

    private Clause inFields(Map<String, Float> fields, Clause.PerField clause) {
        return new Clause.InFields(fields, tieBreaker, isLenient(fields), clause);
    }

    private boolean isLenient(Map<String, Float> fields) {
        return lenient != null ? lenient : defaultFields.containsKey("*") || fields.containsKey("*");
    }

    /** Returns the index of a word's first wildcard that is not escaped, or -1. */
    private static int wildcardAt(String word) {
        for (int i = 0; i < word.length(); i += word.charAt(i) == '\\' ? 2 : 1) {
            if (word.charAt(i) == '*' || word.charAt(i) == '?') {
                return i;
            }
        }
        return -1;
    }

    private static String unescape(String word) {
        return ESCAPE.matcher(word).replaceAll("$1");
    }

    private DunlinException error(String problem) {
        return place.wrong("at character " + (at + 1) + " " + problem);
    }
}
