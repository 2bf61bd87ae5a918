package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.HitList;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.Page;
import dev.dunlin.internal.query.Clause;
import dev.dunlin.internal.query.QueryParser;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs a query, and shows a page of its hits to a person. */
final class Results {
    private static final int FIELDS_SHOWN = 20;
    private static final Pattern NUMBER = Pattern.compile("[0-9]{1,19}(\\.[0-9]{1,19})?");
    private static final Set<String> BUILT_IN_KEYS =
            Set.of(SortKey.BEST.field(), SortKey.ID.field(), SortKey.OLDEST.field());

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
        Page page = options.search(backend, index, list.withSnippets(request), terminal);
        long durationNs = System.nanoTime() - startNs;
        list.print(page, request, durationNs);
        if (page.missingShards() == 0) {
            Description description = Description.of(backend, index);
            noteUnknownField(request, description.fields());
            if (page.hits().isEmpty() && !query.contains(":")) {
                noteSparseField();
                noteNumber(query.strip(), description.numberFields());
            }
        }
        return !page.hits().isEmpty() && (long) offset + page.hits().size() < page.total();
    }

    /** A table's column of codes is easily taken for numbers, which a word without a field does not search. */
    private void noteNumber(String query, List<String> fields) {
        if (NUMBER.matcher(query).matches()) {
            fields.stream()
                    .limit(FIELDS_SHOWN)
                    .filter(field -> backend.search(
                                            index,
                                            SearchRequest.of(TopicQueries.inField(field, query))
                                                    .withLimit(0),
                                            false)
                                    .total()
                            > 0)
                    .findFirst()
                    .ifPresent(field -> terminal.message(
                            "note: a number is searched by its field's name; " + field + ":" + query + " has hits"));
        }
    }

    private void noteSparseField() {
        backend.schema(index).fields().entrySet().stream()
                .filter(field -> field.getValue().type() == FieldType.SPARSE
                        && field.getValue().analyzer().isEmpty())
                .findFirst()
                .ifPresent(field -> terminal.message(
                        "note: a sparse field is searched by name, as in " + field.getKey() + ":(tea^2 milk)"));
    }

    static String listed(List<String> fields) {
        String names = String.join(", ", fields.subList(0, Math.min(FIELDS_SHOWN, fields.size())));
        return "Fields: " + (fields.isEmpty() ? "none" : names) + (fields.size() > FIELDS_SHOWN ? ", ..." : "");
    }

    /** Such a field matches, orders and counts nothing, which is no error, but is most often a typing mistake. */
    private void noteUnknownField(SearchRequest request, List<String> fields) {
        Set<String> names = new LinkedHashSet<>();
        QueryParser parser = new QueryParser();
        for (String query : Stream.concat(Stream.of(request.query()), request.filters().stream())
                .toList()) {
            byte[] bytes = query.getBytes(StandardCharsets.UTF_8);
            addFields(parser.parse(bytes, 0, bytes.length), parser.text(), names);
        }
        names.removeAll(List.of("", "id", "_id"));
        request.sort().stream()
                .map(SortKey::field)
                .filter(name -> !BUILT_IN_KEYS.contains(name))
                .forEach(names::add);
        names.addAll(request.facets().keySet());
        names.stream()
                .filter(name -> !fields.contains(name))
                .findFirst()
                .ifPresent(name -> terminal.message("note: no document has a field named \"" + name + "\". "
                        + (name.equals("id") ? "To sort by the key, use _id" : listed(fields))));
    }

    private static void addFields(Clause clause, byte[] text, Set<String> names) {
        names.add(new String(text, clause.fieldOffset(), clause.fieldLength(), StandardCharsets.UTF_8));
        for (Clause child = clause.firstChild(); child != null; child = child.nextSibling()) {
            addFields(child, text, names);
        }
    }
}
