package dev.dunlin.internal.search.query;

import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.FunctionMatcher.Mode;
import dev.dunlin.internal.search.match.NestedMatcher.ScoreMode;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A node of a structured query, with the meaning that OpenSearch gives it. {@link ClauseReader} reads one from JSON. */
public sealed interface Clause {
    record MatchAll() implements Clause {}

    record MatchNone() implements Clause {}

    record Boosted(Clause clause, float boost) implements Clause {}

    /** A range, or a test for a value, which means the same as in query syntax. */
    record Condition(Query.Leaf leaf) implements Clause {}

    /** One term as it is indexed, or one value. */
    record Term(String field, String value) implements Clause {}

    record Terms(String field, List<String> values) implements Clause {}

    /** The terms or keywords of a set. The spelling names it in explanations and errors. */
    record InSet(String field, TermSet set, String spelling) implements Clause {}

    record Fuzzy(String field, String value, Fuzziness fuzziness) implements Clause {}

    /**
     * Text to analyze and look for.
     *
     * @param fields names, or with {@code patterns} also names with stars, and their boosts
     * @param tieBreaker the share of their scores that the fields other than the best add
     */
    record Match(Map<String, Float> fields, boolean patterns, String text, float tieBreaker, Matching how)
            implements Clause {}

    /** Clauses in their roles. */
    record Bool(
            List<Clause> must,
            List<Clause> filter,
            List<Clause> should,
            List<Clause> mustNot,
            @Nullable MinimumShouldMatch minimum,
            Origin origin)
            implements Clause {}

    /** A term-level clause of a query string, whose text is normalized for each of the fields. */
    record InFields(Map<String, Float> fields, float tieBreaker, boolean lenient, PerField clause) implements Clause {}

    record DisMax(List<Clause> queries, float tieBreaker) implements Clause {}

    record ConstantScore(Clause filter) implements Clause {}

    /**
     * The documents with an object of a nested field that matches a query.
     *
     * @param ignoreUnmapped whether a path that is no nested field matches nothing, instead of being refused
     */
    record Nested(String path, Clause query, ScoreMode scoreMode, boolean ignoreUnmapped) implements Clause {}

    /** A query whose scores are combined with those of functions. */
    record FunctionScore(Clause query, List<WeightedFunction> functions, Mode scoreMode, Mode boostMode, float maxBoost)
            implements Clause {}

    /** Makes a clause for one field, given what folds a text as that field's terms are folded. */
    @FunctionalInterface
    interface PerField {
        Clause in(String field, UnaryOperator<String> normalizer);
    }

    /** Where a {@link Bool} was written. In a query string, one without words is left out of its group. */
    enum Origin {
        JSON,
        STRING,
        /** A query string in which two clauses stand side by side, and nothing says whether both are needed. */
        LOOSE_STRING
    }

    /** How the words of a {@link Match} must occur. */
    enum Shape {
        WORDS,
        /** Each word in any of the fields. */
        CROSS_FIELDS,
        /** Words, of which the last is a prefix. */
        BOOL_PREFIX,
        PHRASE,
        PHRASE_PREFIX
    }

    /** What a text without words matches. */
    enum ZeroTerms {
        NONE,
        ALL,
        /** The clause is left out of its group. */
        OMITTED
    }

    /**
     * The parameters of a {@link Match}.
     *
     * @param all whether every word is required, or null if the query does not say
     * @param fuzziness also holds the most terms that a phrase's prefix stands for
     * @param lenient whether a text that does not fit a field's type matches nothing there, instead of being refused
     */
    record Matching(
            Shape shape,
            @Nullable Boolean all,
            @Nullable MinimumShouldMatch minimum,
            Fuzziness fuzziness,
            int slop,
            @Nullable String analyzer,
            ZeroTerms zeroTerms,
            boolean lenient) {}

    /**
     * The edits that a word may have.
     *
     * @param oneFrom the length from which a word may have one edit
     * @param prefixLength how many of its first characters must be right
     */
    record Fuzziness(int oneFrom, int twoFrom, int prefixLength, boolean transpositions, int maxExpansions) {
        public static final int NEVER = Integer.MAX_VALUE;

        public int edits(String word) {
            int length = word.codePointCount(0, word.length());
            return length < oneFrom ? 0 : length < twoFrom ? 1 : 2;
        }
    }
}
