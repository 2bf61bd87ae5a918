package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.node.json.WeightsJson;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The terms and weights of a query, as JSON or repeated words give them. */
final class Weights {
    private static final Pattern TERM = Pattern.compile("[^ \\t\\r\\n]+");

    private Weights() {}

    /** Reads an object of terms and weights. An {@link IllegalArgumentException} names a bad one. */
    static Map<String, Float> of(JsonTree object) {
        Map<String, Float> weights = new LinkedHashMap<>();
        object.members().forEach((term, value) -> weights.put(term, WeightsJson.weight(term, value.text())));
        return weights;
    }

    /** Counts the terms between white space. Anserini's encoded topics repeat each as often as it weighs. */
    static Map<String, Float> ofRepeats(String text) {
        Map<String, Float> weights = new LinkedHashMap<>();
        TERM.matcher(text).results().forEach(term -> weights.merge(term.group(), 1f, Float::sum));
        return weights;
    }
}
