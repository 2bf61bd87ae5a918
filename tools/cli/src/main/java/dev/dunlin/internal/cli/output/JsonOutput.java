package dev.dunlin.internal.cli.output;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;

/** Writes results as JSON on one line. Stored fields keep their spelling, so that no number changes. */
public final class JsonOutput {
    private JsonOutput() {}

    public static void page(Backend.Page page, Terminal terminal) {
        StringBuilder json =
                new StringBuilder("{\"total\":").append(page.total()).append(",\"hits\":[");
        String separator = "";
        for (Backend.Match hit : page.hits()) {
            json.append(separator).append("{\"id\":").append(quote(hit.id()));
            json.append(",\"score\":").append(hit.score());
            json.append(",\"fields\":").append(hit.fields()).append('}');
            terminal.print(safe(json.toString()));
            json.setLength(0);
            separator = ",";
        }
        terminal.println(json + "]}");
    }

    /** Puts the id back among the fields, under a name that none of them has, as an import would expect it. */
    public static String document(String id, String fields) throws IOException {
        JsonTree members = JsonTree.parse(fields);
        String key = "id";
        while (members.members().containsKey(key)) {
            key = "_" + key;
        }
        String rest = members.members().isEmpty() ? "}" : "," + fields.strip().substring(1);
        return safe("{" + quote(key) + ":" + quote(id) + rest);
    }

    /** Keeps valid JSON's meaning: a raw tab or line end can only lie between tokens, any other control only in a string. */
    public static String safe(String json) {
        return Printable.of(json.replace('\n', ' ').replace('\r', ' ').replace('\t', ' '));
    }

    private static String quote(String text) {
        StringBuilder quoted = new StringBuilder().append('"');
        JsonStringEncoder.getInstance().quoteAsString(text, quoted);
        return quoted.append('"').toString();
    }
}
