package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.node.json.JsonObject;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Set;

/**
 * Declares {@code vector} as a sparse field, if one of a JSON file's first records has an object of weights there, as
 * those of Anserini's and Pyserini's vector collections do. Each term would otherwise become a field.
 */
final class VectorFinder {
    private static final String FIELD = CiffOptions.USUAL_FIELD;
    private static final int RECORDS_SEARCHED = 100;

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
        // If the index holds other values there, it refuses, and these join them.
        if (members.stream().allMatch(member -> Character.isDigit(member.json().charAt(0)))
                && sink.declare(FIELD, FieldOptions.of(FieldType.SPARSE)) == null) {
            listener.noted(
                    file,
                    line,
                    "\"" + FIELD + "\" holds terms and weights, so it is a sparse field; --schema can say otherwise");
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
