package dev.dunlin.internal.cli.output;

import dev.dunlin.internal.cli.json.JsonObject;
import dev.dunlin.internal.cli.terminal.Printable;
import java.io.IOException;
import java.util.List;

/** Writes results as JSON on one line. Stored fields keep their spelling, so that no number changes. */
public final class JsonOutput {
    private JsonOutput() {}

    /** Puts the id back among the fields, under a name that none of them has. */
    public static String document(String id, String fields) throws IOException {
        JsonTree members = JsonTree.parse(fields);
        String key = "id";
        while (members.members().containsKey(key)) {
            key = "_" + key;
        }
        String rest = members.members().isEmpty() ? "}" : "," + fields.strip().substring(1);
        return safe("{" + JsonObject.quote(key) + ":" + JsonObject.quote(id) + rest);
    }

    /**
     * Writes a document so that an import gives it back. If one of its fields would be taken for the key or for an
     * envelope, it goes into an envelope itself.
     */
    public static String record(String id, String fields) {
        boolean mayClash = fields.contains("\"id\"") || fields.contains("\"_source\"") || fields.contains("\\u00");
        List<String> names = mayClash ? JsonObject.firstNames(fields) : List.of();
        if (names.contains("id") || names.contains("_source")) {
            return safe("{\"_id\":" + JsonObject.quote(id) + ",\"_source\":" + fields.strip() + "}");
        }
        String rest = fields.substring(fields.indexOf('{') + 1).strip();
        return safe("{\"id\":" + JsonObject.quote(id) + (rest.equals("}") ? "" : ",") + rest);
    }

    /** Keeps valid JSON's meaning: a raw tab or line end can only lie between tokens, any other control only in a string. */
    public static String safe(String json) {
        return Printable.of(json.replace('\n', ' ').replace('\r', ' ').replace('\t', ' '));
    }
}
