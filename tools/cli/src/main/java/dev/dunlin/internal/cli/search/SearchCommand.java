package dev.dunlin.internal.cli.search;

import static dev.dunlin.internal.cli.terminal.Terminal.printable;

import dev.dunlin.client.ClientException;
import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.output.HitList;
import dev.dunlin.internal.cli.output.IndexInfo;
import dev.dunlin.internal.cli.search.Topics.TopicQueries;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.WeightsJson;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "Show the best hits for a query.",
        description =
                "Queries: tea milk (either), +tea +milk (both), tea -milk, \"green tea\", \"green tea\"~2,"
                        + " title:tea, tea^2, gre*, grean~1, year:[1990 TO 2000], AND, OR, NOT, brackets, and * for everything; or OpenSearch's JSON. Quote them for the shell.",
        showEndOfOptionsDelimiterInUsageHelp = true)
public final class SearchCommand extends IndexJob {
    private static final Pattern NUMBER = Pattern.compile("[0-9]{1,19}(\\.[0-9]{1,19})?");

    @Mixin
    SearchOptions options = new SearchOptions(SearchOption.ALL);

    @Option(names = "--json", description = "Print one JSON object, with the total and the hits.")
    private boolean json;

    @Option(
            names = "--weights",
            paramLabel = "JSON",
            description =
                    "Search a sparse field for terms and weights, such as {\"tea\": 1.2}. They follow any QUERY, as optional clauses.")
    private @Nullable String weights;

    @Parameters(
            arity = "0..*",
            paramLabel = "QUERY",
            description = "The query. Several arguments are joined by spaces. With none, a terminal gets a prompt.")
    private List<String> words = new ArrayList<>();

    @Override
    public int run(Terminal terminal) throws IOException {
        options.request("*");
        boolean prompts = words.isEmpty() && weights == null;
        if (prompts && (json || !terminal.isInteractive())) {
            throw new WrongCall(
                    "give a QUERY. The prompt needs a terminal and no --json; 'dunlin pipe' reads queries from a program");
        }

        try (Backend backend = openForReading()) {
            String typed = String.join(" ", words);
            String query =
                    weights == null ? typed : WeightsJson.after(typed, weights, backend.schema(index), "--weights");
            if (prompts) {
                try (Keyboard keyboard = new Keyboard()) {
                    String prompt = terminal.accent(printable(index) + ">") + " ";
                    new Prompt(backend, index, options, terminal).run(() -> keyboard.readLine(prompt));
                }
            } else if (json) {
                new HitList(backend, index, terminal).showJson(options.request(query));
            } else {
                show(backend, index, options.request(query), terminal);
            }
        }
        return SUCCESS;
    }

    /** Shows a person a page of hits, with hints if there are none. Returns whether more hits follow. */
    static boolean show(Backend backend, String index, SearchRequest request, Terminal terminal) {
        String query = request.query();
        SearchResult page = new HitList(backend, index, terminal).show(request);
        page.notes().forEach(note -> terminal.message("note: " + note));
        page.didYouMean().ifPresent(text -> terminal.message("did you mean: " + text));
        if (page.missingShards() == 0 && !request.text() && page.hits().isEmpty() && !query.contains(":")) {
            noteSparseField(backend.schema(index), terminal);
            noteNumber(backend, index, query.strip(), terminal);
        }
        return !page.hits().isEmpty()
                && (long) request.offset() + page.hits().size() < page.total().orElse(Long.MAX_VALUE);
    }

    /** A table's column of codes is easily taken for numbers, which a word without a field does not search. */
    private static void noteNumber(Backend backend, String index, String query, Terminal terminal) {
        if (NUMBER.matcher(query).matches()) {
            IndexInfo.of(backend, index).fieldsOf(FieldType.INTEGER, FieldType.FLOAT).stream()
                    .limit(IndexInfo.FIELDS_SHOWN)
                    .filter(field -> backend.count(index, TopicQueries.inField(field, query)) > 0)
                    .findFirst()
                    .ifPresent(field -> terminal.message(
                            "note: a number is searched by its field's name; " + field + ":" + query + " has hits"));
        }
    }

    private static void noteSparseField(Schema schema, Terminal terminal) {
        schema.fields().entrySet().stream()
                .filter(field -> field.getValue().type() == FieldType.SPARSE
                        && field.getValue().analyzer().isEmpty())
                .findFirst()
                .ifPresent(field -> terminal.message(
                        "note: a sparse field is searched by name, as in " + field.getKey() + ":(tea^2 milk)"));
    }

    /** Answers one typed query after another. A query that fails is explained, and the prompt comes back. */
    record Prompt(Backend backend, String index, SearchOptions options, Terminal terminal) {
        private static final List<String> HELP = List.of(
                "tea milk        either word           \"green tea\"     a phrase",
                "+tea +milk      both                  \"green tea\"~2   near each other",
                "tea -milk       one, not the other    title:tea       in one field",
                "(a OR b) AND c  groups                tea^2           twice the weight",
                "gre*  grean~1   a prefix; a typo      year:[1 TO 5]   a range");

        /** Takes lines until the keyboard gives null, or a person asks to leave. */
        void run(Supplier<@Nullable String> keyboard) {
            IndexInfo info = IndexInfo.of(backend, index);
            terminal.println(
                    Units.count(info.documents(), "document") + ". " + printable(IndexInfo.listed(info.fields())));
            terminal.println(
                    terminal.dim("Type a query. Enter alone shows more hits, ? shows the syntax, and Ctrl-D leaves."));

            SearchRequest request = options.request("");
            boolean more = false;
            for (String line = keyboard.get(); line != null && !line.strip().equals(":q"); line = keyboard.get()) {
                if (line.strip().equals("?")) {
                    HELP.forEach(terminal::println);
                } else if (more || !line.isBlank()) {
                    request = line.isBlank()
                            ? request.withOffset(request.offset() + request.limit())
                            : options.request(line);
                    try {
                        more = SearchCommand.show(backend, index, request, terminal);
                    } catch (DunlinException | ClientException failure) {
                        more = false;
                        terminal.message(String.valueOf(failure.getMessage()));
                    }
                }
            }
        }
    }

    /** Reads lines from the process's terminal, with editing, and a history that lasts as long as the process. */
    private static final class Keyboard implements AutoCloseable {
        private final org.jline.terminal.Terminal device;
        private final LineReader reader;

        Keyboard() throws IOException {
            this.device = TerminalBuilder.builder()
                    .system(true)
                    .dumb(true)
                    .encoding(StandardCharsets.UTF_8)
                    .build();
            // Quotes, backslashes and exclamation marks belong to the query.
            this.reader = LineReaderBuilder.builder()
                    .terminal(device)
                    .parser(new DefaultParser().quoteChars(new char[0]).escapeChars(null))
                    .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                    .build();
        }

        /** Returns null at Ctrl-D. Ctrl-C drops the line that is being typed, and on an empty one it ends too. */
        private @Nullable String readLine(String prompt) {
            while (true) {
                try {
                    return reader.readLine(prompt);
                } catch (EndOfFileException _) {
                    return null;
                } catch (UserInterruptException interrupt) {
                    if (interrupt.getPartialLine().isEmpty()) {
                        return null;
                    }
                }
            }
        }

        @Override
        public void close() throws IOException {
            device.close();
        }
    }
}
