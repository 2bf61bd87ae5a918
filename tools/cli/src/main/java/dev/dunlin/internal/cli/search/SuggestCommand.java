package dev.dunlin.internal.cli.search;

import static dev.dunlin.internal.cli.terminal.Terminal.printable;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.output.IndexInfo;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.model.Suggestion;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "Complete the word being typed, or propose the next.",
        description = "A text that ends in a space asks for the next word, which needs a field with \"pairs\".",
        showEndOfOptionsDelimiterInUsageHelp = true)
public final class SuggestCommand extends IndexJob {
    @Option(
            names = "--field",
            paramLabel = "NAME",
            description = "Take the words of this text field (default: all), or the values of this keyword field.")
    private String field = "";

    @Option(names = "--filter", paramLabel = "QUERY", description = "Use only the documents that match this.")
    private List<String> filters = new ArrayList<>();

    @Option(names = "--limit", paramLabel = "K", description = "Show at most this many (default: 10).")
    private int limit = 10;

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Parameters(
            arity = "1..*",
            paramLabel = "TEXT",
            description = "What has been typed. Several arguments are joined by spaces.")
    private List<String> words = new ArrayList<>();

    @Override
    public int run(Terminal terminal) throws IOException {
        if (limit < 1) {
            throw new WrongCall("--limit must be at least 1");
        }
        String text = String.join(" ", words);
        try (Backend backend = openForReading()) {
            List<Suggestion> suggestions = backend.suggest(index, field, text, limit, filters);
            if (json) {
                terminal.println(JsonOutput.suggestions(suggestions));
            } else {
                suggestions.forEach(each -> terminal.println(
                        printable(each.text()) + "\t" + terminal.dim(Long.toString(each.documents()))));
            }
            if (suggestions.isEmpty()) {
                explainSilence(backend, text, terminal);
            }
        }
        return SUCCESS;
    }

    private void explainSilence(Backend backend, String text, Terminal terminal) {
        List<String> fields = IndexInfo.of(backend, index).fields();
        boolean paired = backend.schema(index).fields().entrySet().stream()
                .anyMatch(declared ->
                        declared.getValue().pairs() > 0 && (field.isEmpty() || field.equals(declared.getKey())));
        if (!field.isEmpty() && !fields.contains(field) && !fields.contains(field.replaceFirst("\\.keyword$", ""))) {
            terminal.message("note: no document has a field named \"" + field + "\". " + IndexInfo.listed(fields));
        } else if (text.endsWith(" ") && !paired) {
            terminal.message("note: next words come only from a text field that is declared with \"pairs\"");
        }
    }
}
