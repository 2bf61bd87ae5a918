package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.node.json.JsonObject;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Declares {@code vector} as a sparse field, if one of a JSON file's first records has an object of weights there, as
 * those of Anserini's and Pyserini's vector collections do. Each term would otherwise become a field.
 */
final class VectorFinder {
    private static final String FIELD = CiffOptions.USUAL_FIELD;
    private static final int RECORDS_SEARCHED = 100;
    private static final Pattern WEIGHT = Pattern.compile("\"?[0-9][-+.0-9eE]*+\"?");

    /** What programs write for a weight that they lack. The index says which of these it takes. */
    private static final Pattern MISSING = Pattern.compile("(?i)null|\"(?:n/?a|nan|)\"");

    private final RecordSink sink;
    private final ImportListener listener;
    private int recordsLeft = RECORDS_SEARCHED;

    VectorFinder(RecordSink sink, ImportListener listener) {
        this.sink = sink;
        this.listener = listener;
    }

    /** Returns whether a schema leaves the field and its members to be found out. */
    static boolean isNeeded(Set<String> declared) {
        return declared.stream().noneMatch(name -> name.equals(FIELD) || name.startsWith(FIELD + "."));
    }

    /** Looks at a record before the sink gets it, and returns whether to look at more. */
    boolean look(byte[] json, int offset, int length, String file, long line) {
        List<JsonObject.Member> members = membersOf(new String(json, offset, length, StandardCharsets.UTF_8));
        if (members.isEmpty()) {
            return --recordsLeft > 0;
        }
        if (members.stream().anyMatch(member -> WEIGHT.matcher(member.json()).matches())) {
            String refusal = members.stream()
                            .map(JsonObject.Member::json)
                            .allMatch(value -> WEIGHT.matcher(value).matches()
                                    || MISSING.matcher(value).matches())
                    ? sink.declare(FIELD, FieldOptions.of(FieldType.SPARSE))
                    : "not all its values are weights; --schema can declare it as sparse";
            listener.noted(
                    file,
                    line,
                    '"'
                            + FIELD
                            + (refusal == null
                                    ? "\" holds terms and weights, so it is a sparse field; --schema can say otherwise"
                                    : "\" is no sparse field, and each of its keys becomes a field: " + refusal));
        }
        return false;
    }

    private static List<JsonObject.Member> membersOf(String record) {
        try {
            JsonObject vector = record.contains('"' + FIELD + '"')
                    ? JsonObject.parse(record).object(FIELD)
                    : null;
            return vector == null ? List.of() : vector.members();
        } catch (IOException _) {
            // The index rejects it too, and says why.
            return List.of();
        }
    }
}
