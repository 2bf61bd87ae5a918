package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.HitList;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.query.Clause;
import dev.dunlin.internal.query.QueryParser;
import dev.dunlin.model.SearchRequest;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a query, and shows a page of its hits to a person. */
final class Results {
    private static final int FIELDS_SHOWN = 20;

    private final Backend backend;
    private final String index;
    private final SearchOptions options;
    private final Terminal terminal;

    Results(Backend backend, String index, SearchOptions options, Terminal terminal) {
        this.backend = backend;
        this.index = index;
        this.options = options;
        this.terminal = terminal;
    }

    /** Returns whether more hits follow the page. */
    boolean show(String query, int offset) {
        HitList list = new HitList(terminal);
        SearchRequest request = options.request(query, offset);
        long startNs = System.nanoTime();
        Backend.Page page = backend.search(index, list.withSnippets(request), options.wantsCursor());
        long durationNs = System.nanoTime() - startNs;
        list.print(page, request, durationNs);
        Description description = Description.of(backend, index);
        byte[] bytes = query.getBytes(StandardCharsets.UTF_8);
        QueryParser parser = new QueryParser();
        String unknown = unknownField(parser.parse(bytes, 0, bytes.length), parser.text(), description.fields());
        if (unknown != null) {
            terminal.message(
                    "note: no document has a field named \"" + unknown + "\". " + listed(description.fields()));
        }
        return !page.hits().isEmpty() && (long) offset + page.hits().size() < page.total();
    }

    static String listed(List<String> fields) {
        String names = String.join(", ", fields.subList(0, Math.min(FIELDS_SHOWN, fields.size())));
        return "Fields: " + (fields.isEmpty() ? "none" : names) + (fields.size() > FIELDS_SHOWN ? ", ..." : "");
    }

    /** Such a field matches nothing, which is no error, but is most often a typing mistake. */
    private static @Nullable String unknownField(Clause clause, byte[] text, List<String> fields) {
        String name = new String(text, clause.fieldOffset(), clause.fieldLength(), StandardCharsets.UTF_8);
        String unknown =
                name.isEmpty() || name.equals("id") || name.equals("_id") || fields.contains(name) ? null : name;
        for (Clause child = clause.firstChild(); child != null && unknown == null; child = child.nextSibling()) {
            unknown = unknownField(child, text, fields);
        }
        return unknown;
    }
}
