package dev.dunlin.model;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The declared fields of an index, by their dotted names. A field that is not declared takes its type from each JSON
 * value. A schema may also define analyzers and synonyms. Immutable. A mistake in a schema is a {@code BAD_REQUEST} that names the field.
 */
public final class Schema {
    private static final Schema EMPTY = new Schema(new TreeMap<>(), new TreeMap<>(), null);

    private final Map<String, FieldOptions> fields;

    /** The JSON of each analyzer and part, by its section, a dot and its name. */
    final SortedMap<String, String> definitions;

    /** Null if none are given, which leaves those of an index as they are. */
    final @Nullable List<String> synonyms;

    Schema(Map<String, FieldOptions> fields, SortedMap<String, String> definitions, @Nullable List<String> synonyms) {
        this.fields = Collections.unmodifiableMap(fields);
        this.definitions = definitions;
        this.synonyms = synonyms;
    }

    public static Schema empty() {
        return EMPTY;
    }

    /** Reads a schema such as <code>{"fields": {"year": "integer", "title": {"type": "text", "pairs": 2}}}</code>. */
    public static Schema parse(String json) {
        return SchemaJson.read(json);
    }

    /** Adds a field without options. */
    public Schema with(String name, FieldType type) {
        return with(name, FieldOptions.of(type));
    }

    /** Adds a field. Declaring one again is allowed only in the same way. */
    public Schema with(String name, FieldOptions options) {
        TreeMap<String, FieldOptions> more = new TreeMap<>(fields);
        add(more, name, options);
        return new Schema(more, definitions, synonyms);
    }

    /** Adds the fields and analyzers of another schema, each of which may be repeated but not changed. If it gives synonyms, they replace these. */
    public Schema with(Schema other) {
        TreeMap<String, FieldOptions> more = new TreeMap<>(fields);
        other.fields.forEach((name, options) -> add(more, name, options));
        TreeMap<String, String> parts = new TreeMap<>(definitions);
        other.definitions.forEach((name, json) -> {
            if (!json.equals(parts.computeIfAbsent(name, absent -> json))) {
                throw invalid(
                        "analysis." + name + " is defined as " + parts.get(name) + ", so it cannot become " + json);
            }
        });
        return new Schema(more, parts, synonymsUnder(other));
    }

    /** Adds the fields and analyzers of another schema, in the place of those that have their names. It is for a rebuild. */
    public Schema overriddenBy(Schema other) {
        TreeMap<String, FieldOptions> more = new TreeMap<>(fields);
        more.putAll(other.fields);
        TreeMap<String, String> parts = new TreeMap<>(definitions);
        parts.putAll(other.definitions);
        return new Schema(more, parts, synonymsUnder(other));
    }

    private @Nullable List<String> synonymsUnder(Schema other) {
        return other.synonyms == null ? synonyms : other.synonyms.isEmpty() ? null : other.synonyms;
    }

    /** Adds analyzers and their parts, given as OpenSearch's {@code analysis} object. */
    public Schema withAnalysis(String json) {
        return with(parse("{\"analysis\":" + json + "}"));
    }

    /**
     * Sets the synonyms, as rules such as {@code sofa, couch} and {@code tv => television}. Declared on an index, they
     * replace its earlier ones, and an empty list removes those.
     */
    public Schema withSynonyms(List<String> rules) {
        return new Schema(fields, definitions, List.copyOf(rules));
    }

    static void add(Map<String, FieldOptions> fields, String name, FieldOptions options) {
        if (name.isEmpty()) {
            throw invalid("a declared field needs a name");
        }
        FieldOptions before = fields.putIfAbsent(name, options);
        if (before != null && !before.equals(options)) {
            throw invalid("field " + SchemaJson.quote(name) + " is declared as " + before + ", so it cannot become "
                    + options + " without a rebuild");
        }
    }

    static DunlinException invalid(String problem) {
        return new DunlinException(DunlinException.Kind.BAD_REQUEST, problem);
    }

    /** Returns the declarations, sorted by name. */
    public Map<String, FieldOptions> fields() {
        return fields;
    }

    /** Returns the JSON of the analyzers and their parts, if any are defined. */
    public Optional<String> analysis() {
        return definitions.isEmpty() ? Optional.empty() : Optional.of(SchemaJson.writeAnalysis(definitions));
    }

    public List<String> synonyms() {
        return synonyms == null ? List.of() : synonyms;
    }

    /** Returns whether declaring this schema could change no index. */
    public boolean isEmpty() {
        return equals(EMPTY);
    }

    /** Returns the JSON that {@link #parse} reads, on one line. */
    public String toJson() {
        return SchemaJson.write(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Schema schema
                && fields.equals(schema.fields)
                && definitions.equals(schema.definitions)
                && Objects.equals(synonyms, schema.synonyms);
    }

    @Override
    public int hashCode() {
        return fields.hashCode();
    }

    @Override
    public String toString() {
        return toJson();
    }
}
