package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.node.json.JsonObject;
import dev.dunlin.internal.schema.Numbers;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Printable;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.QueryText;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The terms and weights of a query, as JSON or repeated words give them. */
final class Weights {
    private static final Pattern TERM = Pattern.compile("[^ \\t\\r\\n]+");

    private Weights() {}

    /** Reads an object of terms and weights. An {@link IllegalArgumentException} names a bad one. */
    static Map<String, Float> of(JsonTree object) {
        Map<String, Float> weights = new LinkedHashMap<>();
        object.members().forEach((term, value) -> weights.put(term, weight(term, value.text())));
        return weights;
    }

    private static float weight(String term, String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        Value value = new Value();
        if (Numbers.parse(bytes, 0, bytes.length, value) == Numbers.Fit.NONE
                || value.toDouble() < 0
                || value.toDouble() > Limits.MAX_QUERY_BOOST) {
            throw new IllegalArgumentException("the weight of " + Printable.quote(term) + " must be a number from 0 to "
                    + Limits.MAX_QUERY_BOOST + (text.isEmpty() ? "" : ", not " + Printable.of(text, 60)));
        }
        return (float) value.toDouble();
    }

    /** Counts the terms between white space. Anserini's encoded topics repeat each as often as it weighs. */
    static Map<String, Float> ofRepeats(String text) {
        Map<String, Float> weights = new LinkedHashMap<>();
        TERM.matcher(text).results().forEach(term -> weights.merge(term.group(), 1f, Float::sum));
        return weights;
    }

    static List<String> sparseFields(Schema schema) {
        return schema.fields().entrySet().stream()
                .filter(field -> field.getValue().type() == FieldType.SPARSE)
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Returns the query for {@code --weights}: an object of terms, or as in a document, of fields that hold such. */
    static String query(String json, Schema schema) {
        JsonTree tree;
        try {
            // This refuses what is no object, and whatever follows one.
            JsonObject.parse(json);
            tree = JsonTree.parse(json);
        } catch (IOException _) {
            throw new WrongCall("--weights takes a JSON object, such as '{\"tea\": 1.2, \"milk\": 0.4}'");
        }
        List<String> sparse = sparseFields(schema);
        boolean byField = tree.members().values().stream()
                .anyMatch(value -> !value.members().isEmpty());
        if (byField ? !sparse.containsAll(tree.members().keySet()) : sparse.size() != 1) {
            throw new WrongCall(
                    "--weights needs one sparse field, or names them as in '{\"vector\": {\"tea\": 1.2}}'. Sparse "
                            + Results.listed(sparse).replaceFirst("F", "f"));
        }
        try {
            return (byField ? tree.members() : Map.of(sparse.getFirst(), tree))
                    .entrySet().stream()
                            .map(field ->
                                    TopicQueries.inField(field.getKey(), QueryText.weighted(of(field.getValue()))))
                            .collect(Collectors.joining(" "));
        } catch (IllegalArgumentException bad) {
            throw new WrongCall("in --weights, " + bad.getMessage());
        }
    }
}
