package dev.dunlin.model;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Builds a query in OpenSearch's JSON. Immutable: each method returns a copy. Users' text needs no escaping here.
 *
 * <pre>
 * bool().must(match("title", "green tea").withAllWords()).filter(range("price").lt(10))
 * </pre>
 *
 * A value is a string, a number, a boolean or an {@link Instant}. A parameter that the kind of query does not take is
 * refused by the search, with its name and place.
 */
public final class StructuredQuery {
    private static final JsonFactory JSON = new JsonFactory();

    private final String kind;

    /** The name under which the parameters go, in the kinds that have one. */
    private final @Nullable String field;

    private final Map<String, Object> parameters;

    private StructuredQuery(String kind, @Nullable String field, Map<String, Object> parameters) {
        this.kind = kind;
        this.field = field;
        this.parameters = parameters;
    }

    private static StructuredQuery of(String kind) {
        return new StructuredQuery(kind, null, Map.of());
    }

    private static StructuredQuery inField(String kind, String field) {
        return new StructuredQuery(kind, Objects.requireNonNull(field), Map.of());
    }

    public static StructuredQuery matchAll() {
        return of("match_all");
    }

    public static StructuredQuery matchNone() {
        return of("match_none");
    }

    /** Finds any word of a text. */
    public static StructuredQuery match(String field, Object text) {
        return inField("match", field).with("query", text);
    }

    public static StructuredQuery matchPhrase(String field, String text) {
        return inField("match_phrase", field).with("query", text);
    }

    /** Finds a phrase whose last word is unfinished. */
    public static StructuredQuery matchPhrasePrefix(String field, String text) {
        return inField("match_phrase_prefix", field).with("query", text);
    }

    /** Finds words in any order, of which the last is unfinished. */
    public static StructuredQuery matchBoolPrefix(String field, String text) {
        return inField("match_bool_prefix", field).with("query", text);
    }

    /** Finds a text in fields such as {@code title^3} and {@code name_*}, or without any in all. */
    public static StructuredQuery multiMatch(String text, String... fields) {
        return of("multi_match").with("query", text).with("fields", List.of(fields));
    }

    /** Takes Lucene's syntax, so users' text is not safe in it. */
    public static StructuredQuery queryString(String query, String... fields) {
        return of("query_string").with("query", query).with("fields", List.of(fields));
    }

    /** Finds a value, or a term just as it is indexed. */
    public static StructuredQuery term(String field, Object value) {
        return inField("term", field).with("value", value);
    }

    public static StructuredQuery terms(String field, Collection<?> values) {
        return of("terms").with(field, values);
    }

    public static StructuredQuery ids(Collection<String> ids) {
        return of("ids").with("values", ids);
    }

    /** Returns a range without bounds, to which {@link #gte} and its like add them. */
    public static StructuredQuery range(String field) {
        return inField("range", field);
    }

    public static StructuredQuery exists(String field) {
        return of("exists").with("field", field);
    }

    public static StructuredQuery prefix(String field, String start) {
        return inField("prefix", field).with("value", start);
    }

    public static StructuredQuery wildcard(String field, String pattern) {
        return inField("wildcard", field).with("value", pattern);
    }

    public static StructuredQuery regexp(String field, String pattern) {
        return inField("regexp", field).with("value", pattern);
    }

    public static StructuredQuery fuzzy(String field, String term) {
        return inField("fuzzy", field).with("value", term);
    }

    /** Returns a query without clauses, to which {@link #must} and its like add them. */
    public static StructuredQuery bool() {
        return of("bool");
    }

    /** Scores a document by the best of some queries. */
    public static StructuredQuery disMax(StructuredQuery... queries) {
        return of("dis_max").with("queries", List.of(queries));
    }

    public static StructuredQuery constantScore(StructuredQuery filter) {
        return of("constant_score").with("filter", filter);
    }

    /** Finds the documents with one object of a nested field that matches a query. They score the mean of such objects. */
    public static StructuredQuery nested(String path, StructuredQuery query) {
        return of("nested").with("path", path).with("query", query);
    }

    /** Multiplies the scores of those matches of one query that match another too. */
    public static StructuredQuery boosting(StructuredQuery positive, StructuredQuery negative, double negativeBoost) {
        return of("boosting")
                .with("positive", positive)
                .with("negative", negative)
                .with("negative_boost", negativeBoost);
    }

    /** Multiplies a query's scores by those of functions. */
    public static StructuredQuery functionScore(StructuredQuery query, ScoreFunction... functions) {
        return of("function_score").with("query", query).with("functions", List.of(functions));
    }

    public StructuredQuery must(StructuredQuery... clauses) {
        return adding("must", clauses);
    }

    /** Adds required clauses that change no score. */
    public StructuredQuery filter(StructuredQuery... clauses) {
        return adding("filter", clauses);
    }

    public StructuredQuery should(StructuredQuery... clauses) {
        return adding("should", clauses);
    }

    public StructuredQuery mustNot(StructuredQuery... clauses) {
        return adding("must_not", clauses);
    }

    private StructuredQuery adding(String role, StructuredQuery... clauses) {
        List<Object> all = new ArrayList<>(parameters.get(role) instanceof List<?> earlier ? earlier : List.of());
        all.addAll(List.of(clauses));
        return with(role, all);
    }

    public StructuredQuery gt(Object bound) {
        return with("gt", bound);
    }

    public StructuredQuery gte(Object bound) {
        return with("gte", bound);
    }

    public StructuredQuery lt(Object bound) {
        return with("lt", bound);
    }

    public StructuredQuery lte(Object bound) {
        return with("lte", bound);
    }

    public StructuredQuery withBoost(double boost) {
        return with("boost", boost);
    }

    /** Requires every word of the text. */
    public StructuredQuery withAllWords() {
        return with(kind.equals("query_string") ? "default_operator" : "operator", "and");
    }

    /** Takes a number, or a text such as {@code 75%}. */
    public StructuredQuery withMinimumShouldMatch(Object minimum) {
        return with("minimum_should_match", minimum);
    }

    /** Takes 0, 1, 2 or {@code AUTO}. */
    public StructuredQuery withFuzziness(Object edits) {
        return with("fuzziness", edits);
    }

    public StructuredQuery withSlop(int moves) {
        return with("slop", moves);
    }

    public StructuredQuery withTieBreaker(double share) {
        return with("tie_breaker", share);
    }

    /** Sets any parameter by its name in the JSON, as in {@code with("type", "cross_fields")}. */
    public StructuredQuery with(String parameter, Object value) {
        return new StructuredQuery(kind, field, changed(parameters, parameter, value));
    }

    static Map<String, Object> changed(Map<String, Object> parameters, String name, Object value) {
        Map<String, Object> copy = new LinkedHashMap<>(parameters);
        copy.put(name, value instanceof Collection<?> list ? List.copyOf(list) : Objects.requireNonNull(value));
        return copy;
    }

    /** Returns the JSON, which every call that takes a query or a filter as a string accepts. */
    public String toJson() {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = JSON.createGenerator(text)) {
            write(this, out);
        } catch (StreamConstraintsException deep) {
            throw new DunlinException(DunlinException.Kind.LIMIT_EXCEEDED, "the query is nested too deeply", deep);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }

    private static void write(Object value, JsonGenerator out) throws IOException {
        if (value instanceof StructuredQuery query) {
            write(
                    Map.of(query.kind, query.field == null ? query.parameters : Map.of(query.field, query.parameters)),
                    out);
        } else if (value instanceof ScoreFunction function) {
            write(function.members(), out);
        } else if (value instanceof Map<?, ?> members) {
            out.writeStartObject();
            for (Map.Entry<?, ?> member : members.entrySet()) {
                out.writeFieldName(member.getKey().toString());
                write(member.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof List<?> elements) {
            out.writeStartArray();
            for (Object element : elements) {
                write(element, out);
            }
            out.writeEndArray();
        } else if (value instanceof Number || value instanceof Boolean) {
            out.writeObject(value);
        } else if (value instanceof CharSequence || value instanceof Instant) {
            out.writeString(value.toString());
        } else {
            throw new DunlinException(
                    DunlinException.Kind.BAD_QUERY,
                    "a query cannot hold a " + value.getClass().getName());
        }
    }

    @Override
    public String toString() {
        return toJson();
    }
}
