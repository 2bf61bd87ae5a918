package dev.dunlin.internal.cli.search;

import static dev.dunlin.internal.cli.terminal.Terminal.printable;

import dev.dunlin.client.ClientException;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.documents.LoadReport;
import dev.dunlin.internal.cli.output.IndexInfo;
import dev.dunlin.internal.cli.search.Topics.TopicQueries;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.importer.ImportOptions;
import dev.dunlin.internal.importer.Importer;
import dev.dunlin.internal.importer.Inputs;
import dev.dunlin.internal.importer.options.InputOptions;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        header = "Write a TREC run: the best hits for each topic of a file.",
        description =
                "Topics are id<TAB>text lines, TREC topic markup, or any other records that index reads. A topic is"
                        + " plain words, not query syntax: a document needs any one of them, and a repeated word counts each time. For a sparse field, a topic may have a \"vector\" of terms and weights.")
public final class RunCommand extends IndexJob {
    private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}]");

    @Option(names = "--topics", paramLabel = "FILE", required = true, description = "The topics. - is standard input.")
    private Path file = Path.of("-");

    @Option(names = "--limit", paramLabel = "K", description = "Write at most this many hits a topic (default: 1000).")
    private int limit = 1000;

    @Option(
            names = "--topic-fields",
            paramLabel = "NAME",
            split = ",",
            description = "The fields of a topic to search for, such as title,desc (default: query, title or text).")
    private List<String> fields = new ArrayList<>();

    @Option(
            names = "--field",
            paramLabel = "NAME",
            description =
                    "Search only this field (default: the text fields for words, and the sparse field for weights).")
    private @Nullable String field;

    @Mixin
    SearchOptions options = new SearchOptions(List.of(
            SearchOption.PAIR_BONUS,
            SearchOption.PAIR_WEIGHT,
            SearchOption.EXPAND,
            SearchOption.TEXT,
            SearchOption.TYPOS,
            SearchOption.SEARCH_FIELDS));

    @Mixin
    InputOptions input = new InputOptions();

    @Override
    public int run(Terminal terminal) throws IOException {
        if (limit < 1 || limit > Limits.MAX_HITS) {
            throw new WrongCall("--limit must be from 1 to " + Limits.MAX_HITS);
        }
        if (options.request("*").text() && field != null) {
            throw new WrongCall("with --text, name the fields with --search-fields");
        }
        ImportOptions reading = input.importOptions(folder()).withRecordsOnly();
        Inputs inputs = Inputs.of(List.of(file));
        prepareForLongWork(terminal);
        try (Backend backend = openForReading()) {
            TopicQueries queries = new TopicQueries(IndexInfo.of(backend, index), backend.schema(index), field);
            LoadReport report = new LoadReport(terminal, inputs.totalBytes(reading));
            Topics topics = new Topics(fields, queries.takesWeights(), report);
            try (report) {
                new Importer(reading, topics, report).run(inputs, terminal.input());
            }
            if (topics.all().isEmpty()) {
                throw new IOException("no topic was read from " + file);
            }

            return write(backend, queries, topics.all(), terminal) && report.isComplete() ? SUCCESS : FAILED;
        }
    }

    /** Returns whether every topic was run. One that passes a limit on queries is named, and the rest go on. */
    private boolean write(Backend backend, TopicQueries queries, List<Topics.Topic> topics, Terminal terminal) {
        long startNs = System.nanoTime();
        int done = 0;
        int hitless = 0;
        for (Topics.Topic topic : topics) {
            try {
                SearchRequest request = options.request(options.request("").text() ? topic.text() : queries.of(topic))
                        .withLimit(limit)
                        .withTotal(false)
                        .withFields(false);
                String lines = lines(topic, backend.search(index, request).hits());
                terminal.print(lines);
                done++;
                hitless += lines.isEmpty() ? 1 : 0;
            } catch (DunlinException | ClientException failure) {
                if (!Backend.isOfKind(failure, DunlinException.Kind.LIMIT_EXCEEDED)) {
                    throw failure;
                }
                terminal.message(topic.file() + ":" + topic.line() + ": " + failure.getMessage());
            }
        }
        terminal.message("ran " + Units.count(done, "topic") + " in " + Units.duration(System.nanoTime() - startNs)
                + (hitless == 0 ? "" : "; " + Units.number(hitless) + " had no hits"));
        return done == topics.size();
    }

    /** Returns a line of {@code TOPIC Q0 ID RANK SCORE dunlin} for each hit. */
    private static String lines(Topics.Topic topic, List<Hit> hits) {
        StringBuilder lines = new StringBuilder();
        String start = column(topic.id()) + " Q0 ";
        float previous = Float.POSITIVE_INFINITY;
        int rank = 0;
        for (Hit hit : hits) {
            rank++;
            // Evaluators ignore the ranks and order equal scores their own way, so each tie goes down by one step.
            previous = Math.min(hit.score(), Math.nextDown(previous));
            String score = new BigDecimal(Float.toString(previous)).toPlainString();
            lines.append(start + column(hit.id()) + " " + rank + " " + score + " dunlin\n");
        }
        return lines.toString();
    }

    /** White space separates the columns, so in an id it is written as in a URL. */
    private static String column(String id) {
        return printable(SPACE.matcher(id)
                .replaceAll(space ->
                        URLEncoder.encode(space.group(), StandardCharsets.UTF_8).replace("+", "%20")));
    }
}
