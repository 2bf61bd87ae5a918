package dev.dunlin.internal.cli.search;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Reasons;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.output.IndexInfo;
import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.ImportOptions;
import dev.dunlin.internal.importer.RecordSink;
import dev.dunlin.internal.node.json.WeightsJson;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.QueryText;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects the topics of a file, in its order, from the records that an import reads. */
final class Topics implements RecordSink {
    /** A topic has weights, or else text. */
    record Topic(String id, String text, Map<String, Float> weights, String file, long line) {}

    /** The fields that may hold a topic's words, the preferred one first. */
    private static final List<String> USUAL_FIELDS = List.of("query", "title", "text");

    private static final Pattern OBJECT = Pattern.compile("(?s)\\s*\\{\\s*\".*\":.*}\\s*");

    private final List<String> wanted;
    private final boolean takesWeights;
    private final ImportListener listener;
    private final Map<String, Topic> topics = new LinkedHashMap<>();

    /** With no field wanted, it takes the usual one. */
    Topics(List<String> wanted, boolean takesWeights, ImportListener listener) {
        this.takesWeights = takesWeights;
        this.wanted = wanted;
        this.listener = listener;
    }

    @Override
    public void put(ByteRun key, byte[] json, int offset, int length, String file, long line) {
        String id = key.toString();
        try {
            JsonTree fields = JsonTree.parse(new String(json, offset, length, StandardCharsets.UTF_8));
            String text = text(fields);
            Map<String, Float> weights = takesWeights ? weights(fields, text) : Map.of();
            if (id.isEmpty()) {
                listener.rejected(file, line, "the topic's id is empty");
            } else if (text.isBlank() && weights.isEmpty()) {
                String missing = (takesWeights ? "weights, and no " : "") + "text in "
                        + String.join(" or ", wanted.isEmpty() ? USUAL_FIELDS : wanted);
                listener.rejected(file, line, "the topic has no " + missing + "; name its field with --topic-fields");
            } else if (topics.putIfAbsent(id, new Topic(id, text, weights, file, line)) != null) {
                listener.rejected(file, line, "an earlier topic has the id \"" + id + "\"");
            }
        } catch (IOException failure) {
            listener.rejected(file, line, Reasons.of(failure));
        } catch (IllegalArgumentException bad) {
            listener.rejected(file, line, String.valueOf(bad.getMessage()));
        }
    }

    /** Finds an object in the usual field or the only one, or spelled out in a table's cell. */
    private Map<String, Float> weights(JsonTree fields, String text) throws IOException {
        List<String> names = !wanted.isEmpty()
                ? wanted
                : fields.members().size() == 1
                        ? List.copyOf(fields.members().keySet())
                        : List.of(ImportOptions.VECTOR, "query");
        for (String name : names) {
            if (!fields.get(name).members().isEmpty()) {
                return weightsOf(fields.get(name));
            }
        }
        return OBJECT.matcher(text).matches() ? weightsOf(JsonTree.parse(text)) : Map.of();
    }

    private String text(JsonTree fields) {
        if (!wanted.isEmpty()) {
            return wanted.stream().map(name -> fields.get(name).text()).collect(Collectors.joining(" "));
        }
        Stream<JsonTree> candidates = fields.members().size() == 1
                ? fields.members().values().stream()
                : USUAL_FIELDS.stream().map(fields::get);
        return candidates
                .map(JsonTree::text)
                .filter(text -> !text.isBlank())
                .findFirst()
                .orElse("");
    }

    @Override
    public void pause() {
        // No topic is run before all have been read.
    }

    List<Topic> all() {
        return List.copyOf(topics.values());
    }

    /** Reads an object of terms and weights. An {@link IllegalArgumentException} names a bad one. */
    private static Map<String, Float> weightsOf(JsonTree object) {
        Map<String, Float> weights = new LinkedHashMap<>();
        object.members().forEach((term, value) -> weights.put(term, WeightsJson.weight(term, value.text())));
        return weights;
    }

    /** Makes the query for a topic's weights, or for its plain words, which each field's own analyzer finds. One thread owns it. */
    static final class TopicQueries {
        private static final String EVERY_FIELD = "";
        private static final Pattern TERM = Pattern.compile("[^ \\t\\r\\n]+");

        private final Map<String, Analyzer> analyzers = new LinkedHashMap<>();

        /** The fields that weights may go to. */
        private final List<String> weighted;

        /** Whether plain words too go to such a field, as they stand. */
        private final boolean verbatim;

        /** With no field named, words search every field that has an analyzer, and weights the one sparse field. */
        TopicQueries(IndexInfo index, Schema schema, @Nullable String named) {
            List<String> sparse = WeightsJson.sparseFields(schema);
            List<String> analyzed = new ArrayList<>(index.fieldsOf(FieldType.TEXT));
            sparse.stream()
                    .filter(field -> declaredAnalyzer(schema, field).isPresent())
                    .forEach(analyzed::add);
            if (named != null && !analyzed.contains(named) && !sparse.contains(named)) {
                throw new WrongCall("the index has no text or sparse field named \"" + named + "\". "
                        + IndexInfo.listed(index.fields()));
            }
            analyzed.removeIf(field -> named != null && !field.equals(named));
            weighted = named == null ? sparse : List.of(named);
            verbatim = analyzed.isEmpty() && !weighted.isEmpty();
            Map<String, String> names = new LinkedHashMap<>();
            Fields fields = new Fields(
                    IndexOptions.defaults().withAnalyzer(index.analyzer()).withSchema(schema));
            analyzed.forEach(field -> names.put(field, fields.searchAnalyzerOf(field)));
            if (named != null || Set.copyOf(names.values()).size() > 1) {
                names.forEach((field, name) -> analyzers.put(field, Analyzers.create(name)));
            } else {
                analyzers.put(
                        EVERY_FIELD,
                        Analyzers.create(names.values().stream().findFirst().orElse(fields.analyzer())));
            }
        }

        private static Optional<String> declaredAnalyzer(Schema schema, String field) {
            return Optional.ofNullable(schema.fields().get(field)).flatMap(FieldOptions::analyzer);
        }

        boolean takesWeights() {
            return !weighted.isEmpty();
        }

        String of(Topics.Topic topic) {
            if (topic.weights().isEmpty() && !verbatim) {
                return ofWords(topic.text());
            } else if (weighted.size() > 1) {
                throw new WrongCall(
                        "the index has several sparse fields; name one with --field. " + IndexInfo.listed(weighted));
            }
            return inField(
                    weighted.getFirst(),
                    QueryText.weighted(topic.weights().isEmpty() ? countRepeats(topic.text()) : topic.weights()));
        }

        private String ofWords(String topic) {
            return analyzers.entrySet().stream()
                    .map(field -> inField(field.getKey(), anyOf(field.getValue().words(topic))))
                    .collect(Collectors.joining(" "));
        }

        static String inField(String field, String query) {
            return field.equals(EVERY_FIELD) ? query : WeightsJson.inField(field, query);
        }

        /**
         * The words come split, as the query syntax would make a phrase of "multi-target". They keep their order, which
         * the pair bonus reads, unless they are so many that only counting the repeats can fit them into a query.
         */
        private String anyOf(List<String> words) {
            if (words.size() < Limits.MAX_QUERY_CLAUSES / analyzers.size()) {
                return words.isEmpty()
                        ? QueryText.phrase("")
                        : words.stream().map(QueryText::phrase).collect(Collectors.joining(" "));
            }
            Map<String, Integer> counts = new LinkedHashMap<>();
            words.forEach(word -> counts.merge(word, 1, Integer::sum));
            return counts.entrySet().stream()
                    .map(word -> QueryText.phrase(word.getKey()) + "^" + word.getValue())
                    .collect(Collectors.joining(" "));
        }

        /** Counts the terms between white space. Anserini's encoded topics repeat each as often as it weighs. */
        private static Map<String, Float> countRepeats(String text) {
            Map<String, Float> weights = new LinkedHashMap<>();
            TERM.matcher(text).results().forEach(term -> weights.merge(term.group(), 1f, Float::sum));
            return weights;
        }
    }
}
