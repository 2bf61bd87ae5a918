package dev.dunlin.internal.cli.search;

import static dev.dunlin.internal.cli.terminal.Terminal.printable;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.model.Token;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(header = "Show the terms that an index makes of a text.", showEndOfOptionsDelimiterInUsageHelp = true)
public final class AnalyzeCommand extends IndexJob {
    @Option(names = "--field", paramLabel = "NAME", description = "Use this field's analyzer (default: the index's).")
    private String field = "";

    @Option(names = "--analyzer", paramLabel = "NAME", description = "Use this one, built in or from the schema.")
    private String analyzer = "";

    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Parameters(arity = "1..*", paramLabel = "TEXT", description = "Several arguments are joined by spaces.")
    private List<String> words = new ArrayList<>();

    @Override
    public int run(Terminal terminal) throws IOException {
        if (!field.isEmpty() && !analyzer.isEmpty()) {
            throw new WrongCall("give --field or --analyzer, not both");
        }
        String text = String.join(" ", words);
        try (Backend backend = openForReading()) {
            List<Token> tokens = backend.analyze(index, field, analyzer, text);
            if (json) {
                terminal.println(JsonOutput.tokens(tokens));
            } else {
                tokens.forEach(token -> terminal.println(token.position() + "\t" + printable(token.term()) + "\t"
                        + terminal.dim(printable(text.substring(token.start(), token.end())))));
            }
        }
        return SUCCESS;
    }
}
