package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.model.Suggestion;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "Complete the word being typed, or propose the next.",
        description = "A text that ends in a space asks for the next word, which needs a field with \"pairs\".",
        showEndOfOptionsDelimiterInUsageHelp = true)
final class SuggestCommand implements Job {
    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Option(names = "--field", paramLabel = "NAME", description = "Take words from this text field (default: all).")
    String field = "";

    @Option(names = "--limit", paramLabel = "K", description = "Show at most this many (default: 10).")
    int limit = 10;

    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Parameters(
            arity = "1..*",
            paramLabel = "TEXT",
            description = "What has been typed. Several arguments are joined by spaces.")
    List<String> words = new ArrayList<>();

    @Override
    public int run(Terminal terminal) throws IOException {
        if (limit < 1) {
            throw new WrongCall("--limit must be at least 1");
        }
        String text = String.join(" ", words);
        try (Backend backend = where.openForReading()) {
            List<Suggestion> suggestions = backend.suggest(index.name, field, text, limit);
            if (json) {
                terminal.println(JsonOutput.suggestions(suggestions));
            } else {
                suggestions.forEach(each -> terminal.println(
                        Printable.of(each.text()) + "\t" + terminal.dim(Long.toString(each.documents()))));
            }
            if (suggestions.isEmpty()) {
                explainSilence(backend, text, terminal);
            }
        }
        return Status.SUCCESS;
    }

    private void explainSilence(Backend backend, String text, Terminal terminal) {
        List<String> fields = Description.of(backend, index.name).fields();
        boolean paired = backend.schema(index.name).fields().entrySet().stream()
                .anyMatch(declared ->
                        declared.getValue().pairs() > 0 && (field.isEmpty() || field.equals(declared.getKey())));
        if (!field.isEmpty() && !fields.contains(field)) {
            terminal.message("note: no document has a field named \"" + field + "\". " + Results.listed(fields));
        } else if (text.endsWith(" ") && !paired) {
            terminal.message("note: next words come only from a text field that is declared with \"pairs\"");
        }
    }
}
