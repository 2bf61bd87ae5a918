package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.model.json.JsonValues;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The analyzers that a schema can name. Each name resolves to what {@link Analyzers#create} takes: the name of a built-in
 * analyzer, or JSON in which every part is spelled out. So two fields are analyzed alike if those strings are equal, in
 * any index and at any time. Immutable.
 */
public final class Definitions {
    /** OpenSearch's other ready-made analyzers. */
    private static final Map<String, String> PRESETS = Map.of(
            "keyword", "{\"tokenizer\":\"keyword\"}",
            "simple", "{\"tokenizer\":\"lowercase\"}",
            "stop", "{\"filter\":[\"stop\"],\"tokenizer\":\"lowercase\"}",
            "whitespace", "{\"tokenizer\":\"whitespace\"}");

    private final Map<?, ?> analysis;
    private final Map<String, String> resolved = new TreeMap<>();
    private final Set<String> stacking = new HashSet<>();

    /** Refuses a definition that cannot be used, and names it. */
    public Definitions(Schema schema) {
        analysis = schema.analysis()
                .map(json -> (Map<?, ?>) JsonValues.parse(json))
                .orElse(Map.of());
        checkCount(section("analyzer").size());
        section("analyzer").forEach((name, parts) -> resolved.put(name.toString(), define(name.toString(), parts)));
    }

    public static void checkCount(int analyzers) {
        if (analyzers > Limits.MAX_ANALYZERS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the schema passes the limit of " + Limits.MAX_ANALYZERS + " analyzers");
        }
    }

    private Map<?, ?> section(String kind) {
        return analysis.get(kind) instanceof Map<?, ?> section ? section : Map.of();
    }

    private String define(String name, Object definition) {
        try {
            if (Analyzers.names().contains(name) || PRESETS.containsKey(name)) {
                throw Parameters.refusal("a built-in analyzer has that name");
            }
            Parameters given = new Parameters(definition);
            String type = given.text("type", "custom");
            String whole = type.equals("custom") ? spellOut(given) : builtIn(type, List.of());
            given.refuseTheRest();
            if (Analyzers.create(whole).stacks()) {
                stacking.add(whole);
            }
            return whole;
        } catch (DunlinException e) {
            throw Parameters.refusal("the analyzer " + Printable.quote(name) + " cannot be used: " + e.getMessage());
        }
    }

    private String spellOut(Parameters given) {
        Map<String, Object> parts = new TreeMap<>();
        parts.put("tokenizer", part("tokenizer", given.value("tokenizer")));
        for (String kind : List.of("char_filter", "filter")) {
            if (given.list(kind).size() > Limits.MAX_ANALYZER_FILTERS) {
                throw Parameters.refusal("it has more than " + Limits.MAX_ANALYZER_FILTERS + " filters");
            }
            parts.put(
                    kind,
                    given.list(kind).stream().map(name -> part(kind, name)).toList());
        }
        return JsonValues.write(parts);
    }

    private Object part(String kind, Object name) {
        return Objects.requireNonNullElse(name instanceof String ? section(kind).get(name) : null, name);
    }

    private static String builtIn(String name, Iterable<String> others) {
        if (Analyzers.names().contains(name) || PRESETS.containsKey(name)) {
            return PRESETS.getOrDefault(name, name);
        }
        List<String> names = new ArrayList<>();
        others.forEach(names::add);
        Stream.concat(Analyzers.names().stream(), PRESETS.keySet().stream().sorted())
                .forEach(names::add);
        throw Parameters.refusal(
                "no analyzer is named " + Printable.quote(name) + "; the analyzers are: " + String.join(", ", names));
    }

    /** Returns the analyzer of the fields that name none. */
    public String ofIndex(String name) {
        return resolve(name.equals(Analyzers.UNIVERSAL) && resolved.containsKey("default") ? "default" : name);
    }

    public static String ofIndex(IndexOptions options) {
        return new Definitions(options.schema()).ofIndex(options.analyzer());
    }

    /** Returns the analyzer of the queries in those fields. */
    public String ofQueries(String name) {
        return resolved.getOrDefault("default_search", ofIndex(name));
    }

    /** Returns what a name stands for, or refuses it. */
    public String resolve(String name) {
        String definition = resolved.get(name);
        return definition != null ? definition : builtIn(name, resolved.keySet());
    }

    /** Returns whether an analyzer may give several terms at one position. */
    public boolean stacks(String definition) {
        return stacking.contains(definition);
    }

    /** Returns a name that resolves to a definition, for messages. */
    public String nameOf(String definition) {
        return Stream.concat(resolved.entrySet().stream(), PRESETS.entrySet().stream())
                .filter(entry ->
                        Analyzers.isCustom(definition) && entry.getValue().equals(definition))
                .map(Map.Entry::getKey)
                .findFirst()
                .orElse(definition);
    }
}
