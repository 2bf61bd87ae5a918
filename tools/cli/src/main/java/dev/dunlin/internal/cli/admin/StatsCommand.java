package dev.dunlin.internal.cli.admin;

import static dev.dunlin.internal.cli.terminal.Terminal.printable;

import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.JsonOutput;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(header = "Print an index's settings, sizes, counts and vocabulary.")
public final class StatsCommand extends IndexJob {
    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Option(names = "--brief", description = "Leave out the vocabulary, which takes a pass over every word and pair.")
    private boolean brief;

    @Override
    public int run(Terminal terminal) throws IOException {
        try (Backend backend = openForReading()) {
            String stats = backend.stats(index);
            if (!brief) {
                stats = stats.substring(0, stats.lastIndexOf('}')) + ",\"vocabulary\":" + backend.vocabulary(index)
                        + "}";
            }
            if (json) {
                terminal.println(JsonOutput.safe(stats));
            } else {
                new StatsReport(JsonTree.of(stats)).print(terminal);
            }
        }
        return SUCCESS;
    }

    /** Shows a person the statistics that a backend gives as JSON. */
    private record StatsReport(JsonTree stats) {
        private static final String SEGMENT_ROW = "%-24s %-7s %13s %11s %9s";

        /** Doubling the documents gives some twenty points of growth, of which the last say the most. */
        private static final int POINTS_SHOWN = 5;

        void print(Terminal terminal) {
            List<JsonTree> segments = stats.get("segments").elements();
            summary().forEach((name, value) -> terminal.println(row("%-10s %s", name, value)));
            if (!segments.isEmpty()) {
                terminal.println(
                        "\n" + terminal.bold(row(SEGMENT_ROW, "segment", "tier", "documents", "deleted", "size")));
            }
            Map<String, Long> sections = new LinkedHashMap<>();
            for (JsonTree segment : segments) {
                terminal.println(row(
                        SEGMENT_ROW,
                        segment.get("name").text(),
                        segment.get("tier").text(),
                        Units.number(segment.number("documents")),
                        Units.number(segment.number("deletedDocuments")),
                        Units.bytes(segment.number("bytes"))));
                JsonTree sizes = segment.get("sectionBytes");
                sizes.members().keySet().forEach(name -> sections.merge(name, sizes.number(name), Long::sum));
            }
            if (!sections.isEmpty()) {
                terminal.println("\n" + terminal.bold(row("%-24s %9s", "section", "size")));
                sections.forEach((name, bytes) -> terminal.println(row("%-24s %9s", name, Units.bytes(bytes))));
            }
            stats.get("vocabulary").elements().stream()
                    .collect(Collectors.groupingBy(
                            each -> each.get("field").text(), LinkedHashMap::new, Collectors.toList()))
                    .forEach((field, kinds) -> printVocabulary(field, kinds, terminal));
        }

        private Map<String, String> summary() {
            Map<String, String> rows = new LinkedHashMap<>();
            rows.put("index", text("name"));
            String store = text("store").equals("true") ? ", text stored" : ", text not stored";
            rows.put("settings", "analyzer " + text("analyzer") + ", k1 " + text("k1") + ", b " + text("b") + store);
            rows.put("fields", fields());
            rows.put("documents", Units.number(stats.number("documents")));
            rows.put("deleted", Units.number(stats.number("deletedDocuments")));
            rows.put("size", Units.bytes(stats.number("bytes")));
            rows.put("log", Units.bytes(stats.number("logBytes")));
            rows.put("sequence", Units.number(stats.number("sequence")));
            JsonTree rebuild = stats.members().get("rebuild");
            rows.put(
                    "rebuilding",
                    rebuild == null
                            ? ""
                            : Units.number(rebuild.number("documents")) + " of "
                                    + Units.count(rebuild.number("total"), "document"));
            rows.put("REBUILD STOPPED", text("rebuildFailure"));
            rows.put("NO WRITES", text("writeFailure"));
            rows.put("NO MERGES", text("mergeFailure"));
            rows.values().removeIf(String::isEmpty);
            return rows;
        }

        /** Text is the usual type, and goes without saying. */
        private String fields() {
            StringJoiner fields = new StringJoiner(", ");
            stats.get("fieldTypes").members().forEach((name, types) -> {
                String kinds = types.elements().stream().map(JsonTree::text).collect(Collectors.joining(" and "));
                fields.add(kinds.equals("text") ? name : name + " (" + kinds + ")");
            });
            return fields.toString();
        }

        private String text(String name) {
            return stats.get(name).text();
        }

        private static String row(String layout, String... cells) {
            return printable(String.format(Locale.ROOT, layout, (Object[]) cells));
        }

        /** Shows the words of a text field beside its pairs: their totals, their growth and their lists' lengths. */
        private static void printVocabulary(String field, List<JsonTree> kinds, Terminal terminal) {
            terminal.println(
                    "\n" + terminal.bold(vocabularyRow("vocabulary of " + field, kinds, StatsReport::heading)));
            terminal.println(vocabularyRow("different", kinds, kind -> Units.number(kind.number("terms"))));
            terminal.println(vocabularyRow("postings", kinds, kind -> Units.number(kind.number("postings"))));
            List<JsonTree> points = kinds.getFirst().get("growth").elements();
            for (int point = Math.max(0, points.size() - POINTS_SHOWN); point < points.size() - 1; point++) {
                String label = "in the first " + Units.count(points.get(point).number("documents"), "document");
                terminal.println(vocabularyRow(label, kinds, cell("growth", point, "terms")));
            }
            List<JsonTree> lengths = kinds.getFirst().get("listLengths").elements();
            for (int i = 0; i < lengths.size(); i++) {
                String label = "lists of " + Units.number(lengths.get(i).number("from"))
                        + (i == 0 ? "" : " to " + Units.number(lengths.get(i).number("to")));
                terminal.println(vocabularyRow(label, kinds, cell("listLengths", i, "lists")));
            }
        }

        private static String heading(JsonTree kind) {
            String window = kind.get("window").text();
            return window.isEmpty() ? "words" : "pairs within " + window;
        }

        private static Function<JsonTree, String> cell(String array, int index, String member) {
            return kind -> {
                List<JsonTree> elements = kind.get(array).elements();
                return Units.number(
                        index < elements.size() ? elements.get(index).number(member) : 0);
            };
        }

        private static String vocabularyRow(String label, List<JsonTree> kinds, Function<JsonTree, String> cell) {
            StringBuilder row = new StringBuilder(String.format(Locale.ROOT, "%-34s", printable(label)));
            kinds.forEach(kind -> row.append(String.format(Locale.ROOT, " %15s", cell.apply(kind))));
            return row.toString();
        }
    }
}
