package dev.dunlin.internal.schema;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.schema.analysis.Definitions;
import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.internal.schema.analysis.Synonyms;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Token;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An index's schema, checked and ready for use. Immutable: adding declarations makes another. */
public final class Fields {
    /** One declared field. Its analyzers are its own or the index's, as {@link Definitions} resolves them. */
    public record Declared(
            FieldOptions options,
            String analyzer,
            String searchAnalyzer,
            ValueParser parser,
            @Nullable SparseField sparse) {
        public FieldType type() {
            return options.type();
        }
    }

    private final IndexOptions options;
    private final Map<String, Declared> declared = new HashMap<>();
    private final Set<String> parents = new HashSet<>();
    private final Set<String> withoutPositions = new HashSet<>();
    private final List<SparseField> sparseFields;
    private final int nestedCount;
    private final Definitions definitions;
    private final String analyzer;
    private final String searchAnalyzer;

    /** Each analyzer that reads queries, once. */
    private final List<String> searchAnalyzers;

    private final List<Synonyms.Rule> rules;

    /** Filled for each analyzer at its first search. */
    private final Map<String, Synonyms> synonyms = new ConcurrentHashMap<>();

    /** Refuses a schema that cannot be used, naming the field. */
    public Fields(IndexOptions options) {
        this.options = options;
        definitions = new Definitions(schema());
        analyzer = definitions.ofIndex(options.analyzer());
        searchAnalyzer = definitions.ofQueries(options.analyzer());
        rules = Synonyms.parse(schema().synonyms());
        if (schema().fields().size() > Limits.MAX_FIELDS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the schema passes the limit of " + Limits.MAX_FIELDS + " fields");
        }
        for (Map.Entry<String, FieldOptions> field : schema().fields().entrySet()) {
            String name = field.getKey();
            declared.put(name, declare(name, field.getValue()));
            if (!field.getValue().positions()) {
                withoutPositions.add(name);
            }
            for (int dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
                parents.add(name.substring(0, dot));
            }
        }
        searchAnalyzers = Stream.concat(
                        Stream.of(searchAnalyzer), declared.values().stream().map(Declared::searchAnalyzer))
                .distinct()
                .toList();
        Definitions.checkCount(searchAnalyzers.size());
        sparseFields = schema().fields().keySet().stream()
                .map(this::sparse)
                .filter(Objects::nonNull)
                .toList();
        nestedCount = (int) declared.keySet().stream().filter(this::isNested).count();
        if (nestedCount > Limits.MAX_NESTED_FIELDS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the schema passes the limit of " + Limits.MAX_NESTED_FIELDS + " nested fields");
        }
        for (SparseField field : sparseFields) {
            if (hasChildren(field.name())) {
                throw refusal(
                        field.name(), "the keys of a sparse field are terms, so no field can be declared within it");
            }
        }
    }

    private Declared declare(String name, FieldOptions field) {
        byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
        if (bytes.length > Limits.MAX_FIELD_NAME_BYTES) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "field " + Printable.quote(name) + " cannot be declared: a name may have "
                            + Limits.MAX_FIELD_NAME_BYTES + " bytes");
        }
        if (HiddenFields.isHidden(name) || !name.equals(new String(bytes, StandardCharsets.UTF_8))) {
            throw refusal(name, "a name may neither start with U+0000 nor have half a surrogate pair");
        }
        try {
            Optional<String> own = field.analyzer().map(definitions::resolve);
            return new Declared(
                    field,
                    own.orElse(analyzer),
                    field.searchAnalyzer()
                            .map(definitions::resolve)
                            .or(() -> own)
                            .orElse(searchAnalyzer),
                    new ValueParser(field),
                    field.type() == FieldType.SPARSE ? SparseField.of(name, field, own.orElse(null)) : null);
        } catch (DunlinException e) {
            throw refusal(name, String.valueOf(e.getMessage()));
        } catch (IllegalArgumentException | DateTimeException e) {
            throw refusal(name, "its format cannot be used: " + Printable.of(String.valueOf(e.getMessage()), 200));
        }
    }

    /** Returns the error for a declaration that is refused. */
    public static DunlinException refusal(String name, String reason) {
        return new DunlinException(
                DunlinException.Kind.BAD_REQUEST, "field " + Printable.quote(name) + " cannot be declared: " + reason);
    }

    public IndexOptions options() {
        return options;
    }

    public Schema schema() {
        return options.schema();
    }

    /** Returns a field's declaration, or null if it takes its type from each value. */
    public @Nullable Declared declared(String name) {
        return declared.get(name);
    }

    /** Returns a sparse field, or null if the name is not that of one. */
    public @Nullable SparseField sparse(String name) {
        Declared field = declared.get(name);
        return field == null ? null : field.sparse();
    }

    /** Returns the sparse fields, sorted by name. */
    public List<SparseField> sparseFields() {
        return sparseFields;
    }

    public boolean isNested(String name) {
        Declared field = declared.get(name);
        return field != null && field.type() == FieldType.NESTED;
    }

    public int nestedCount() {
        return nestedCount;
    }

    /** Returns the innermost nested field that a name lies within, or "" for the document itself. */
    public String nestedParentOf(String name) {
        String parent = name.substring(0, Math.max(0, name.lastIndexOf('.')));
        return parent.isEmpty() || isNested(parent) ? parent : nestedParentOf(parent);
    }

    /** Returns whether a declared field lies within an object of this name. */
    public boolean hasChildren(String name) {
        return parents.contains(name);
    }

    public Definitions definitions() {
        return definitions;
    }

    /** Returns the analyzer of the text fields that name none, for {@link Analyzers#create}. */
    public String analyzer() {
        return analyzer;
    }

    /** Returns the analyzer of a text field's values. */
    public String analyzerOf(String name) {
        Declared field = declared.get(name);
        return field == null ? analyzer : field.analyzer();
    }

    /** Returns the analyzer of the queries in a text field. */
    public String searchAnalyzerOf(String name) {
        Declared field = declared.get(name);
        return field == null ? searchAnalyzer : field.searchAnalyzer();
    }

    /** Numbers the analyzers of queries from 0 to 63. */
    public int numberOf(String searchAnalyzer) {
        return searchAnalyzers.indexOf(searchAnalyzer);
    }

    /** Returns what a field, or a named analyzer, makes of a text. With both names empty it is the index's analyzer. */
    public List<Token> analyze(String field, String analyzerName, String text) {
        Declared known = declared.get(field);
        if (!field.isEmpty() && (!analyzerName.isEmpty() || (known != null && known.type() != FieldType.TEXT))) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    analyzerName.isEmpty()
                            ? "field " + Printable.quote(field) + " is no text field, so its values are not analyzed"
                            : "name a field or an analyzer, not both");
        }
        List<Token> tokens = new ArrayList<>();
        Locator.of(analyzerName.isEmpty() ? analyzerOf(field) : definitions.resolve(analyzerName))
                .locate(text, token -> {
                    if (tokens.size() == Limits.MAX_ANALYZED_TOKENS) {
                        throw new DunlinException(
                                DunlinException.Kind.LIMIT_EXCEEDED,
                                "the text has more tokens than the limit of " + Limits.MAX_ANALYZED_TOKENS);
                    }
                    tokens.add(token);
                });
        return tokens;
    }

    public boolean hasSynonyms() {
        return !rules.isEmpty();
    }

    /** Returns the synonyms as an analyzer reads them. */
    public Synonyms synonyms(String searchAnalyzer) {
        return synonyms.computeIfAbsent(searchAnalyzer, name -> new Synonyms(rules, Analyzers.create(name)));
    }

    /** Returns false for a text field that is declared without positions. */
    public boolean hasPositions(String name) {
        return !withoutPositions.contains(name);
    }

    public boolean omitsAnyPositions() {
        return !withoutPositions.isEmpty();
    }

    /** Returns the window of a text field's word pairs, or 0 if it has none. */
    public int pairsOf(String name) {
        Declared field = declared.get(name);
        return field == null ? 0 : field.options().pairs();
    }
}
