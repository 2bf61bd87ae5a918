package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.UnknownField;
import dev.dunlin.model.DunlinException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The fields in which a search looks for words that name none, and their weights. */
final class SearchFields {
    /** Every field, each with a weight of 1. */
    static final SearchFields ALL = new SearchFields(Map.of());

    private static final Pattern WEIGHTED = Pattern.compile("(.+)\\^([^^]*)");
    private static final Pattern WEIGHT = Pattern.compile("\\d{1,3}(\\.\\d*)?|\\.\\d+");
    private static final float LEAST_WEIGHT = 0.001f;

    private final Map<String, Float> weights;

    private SearchFields(Map<String, Float> weights) {
        this.weights = weights;
    }

    /** Reads {@code name}, {@code name^weight} and {@code start*}. A field takes the weight that it is first given. */
    static SearchFields parse(List<String> entries, Snapshot snapshot) {
        if (entries.isEmpty()) {
            return ALL;
        }
        Map<String, Float> weights = new HashMap<>();
        // The empty name is no field. It tells a list that matches none from no list.
        weights.put("", 0f);
        for (String entry : entries) {
            Matcher weighted = WEIGHTED.matcher(entry);
            boolean hasWeight = !snapshot.knows(entry) && weighted.matches();
            float weight = hasWeight ? readWeight(weighted.group(2), entry) : 1;
            named(snapshot.fieldNamed(hasWeight ? weighted.group(1) : entry), snapshot)
                    .forEach(name -> weights.putIfAbsent(name, weight));
        }
        return new SearchFields(weights);
    }

    private static float readWeight(String text, String entry) {
        float weight = WEIGHT.matcher(text).matches() ? Float.parseFloat(text) : 0;
        if (weight < LEAST_WEIGHT) {
            throw refusal("the weight in " + Printable.quote(entry) + " must be a number from 0.001 to 999");
        }
        return weight;
    }

    private static List<String> named(String pattern, Snapshot snapshot) {
        if (snapshot.knows(pattern)
                || pattern.equals("_id")
                || snapshot.knownFields().isEmpty()) {
            return List.of(pattern);
        }
        String start = pattern.endsWith("*") ? pattern.substring(0, pattern.length() - 1) : pattern + ".";
        List<String> names = Stream.concat(snapshot.knownFields().stream(), Stream.of("_id"))
                .filter(name -> name.startsWith(start))
                .toList();
        if (names.isEmpty()) {
            throw refusal(UnknownField.message(pattern, snapshot.knownFields()));
        }
        return names;
    }

    static DunlinException refusal(String problem) {
        return new DunlinException(DunlinException.Kind.BAD_REQUEST, "search-fields: " + problem);
    }

    /** Returns whether the search names its fields. */
    boolean areNamed() {
        return !weights.isEmpty();
    }

    /** Returns a field's weight, or 0 if it is not searched. */
    float weightOf(String field) {
        return weights.isEmpty() ? 1 : weights.getOrDefault(field, 0f);
    }
}
