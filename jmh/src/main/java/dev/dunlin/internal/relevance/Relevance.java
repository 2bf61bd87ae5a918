package dev.dunlin.internal.relevance;

import dev.dunlin.BulkLoad;
import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.DunlinIndex;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.Program;
import dev.dunlin.internal.harness.Report;
import dev.dunlin.internal.harness.Timing;
import dev.dunlin.internal.harness.Typos;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.model.Document;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.QueryText;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Each part runs if its input is given. */
@Command(
        name = "jmh/relevance",
        description =
                "Measures how typed text and query syntax rank: names in a catalogue, titles with typos, and judged"
                        + " collections. The first two have no schema.")
final class Relevance extends Program {
    private static final int DEPTH = 1000;
    private static final List<String> NAMES = List.of("vim", "git", "python3");
    private static final Map<String, String> NEAR_NAMES =
            new TreeMap<>(Map.of("firefx", "firefox-esr", "postgres", "postgresql"));

    @Option(names = "--catalogue", paramLabel = "FILE", description = "What apt-cache dumpavail prints.")
    private @Nullable Path catalogue;

    @Option(names = "--articles", paramLabel = "PATH", description = "JSON Lines with an id, a title and a text.")
    private @Nullable Path articles;

    @Option(
            names = "--judged",
            paramLabel = "STEM",
            description = "A collection in STEM.docs.tsv, STEM.queries.tsv and STEM.qrels. It may be repeated.")
    private List<Path> judged = new ArrayList<>();

    @Option(names = "--documents", paramLabel = "N", description = "Articles with distinct titles (${DEFAULT-VALUE}).")
    private int documents = 30_000;

    @Option(names = "--skip", paramLabel = "N", description = "Pass over so many articles first (${DEFAULT-VALUE}).")
    private int skip;

    @Option(names = "--searches", paramLabel = "N", description = "Names and titles to draw (${DEFAULT-VALUE}).")
    private int searches = 1000;

    @Option(names = "--seed", paramLabel = "N", description = "Decides which are drawn (${DEFAULT-VALUE}).")
    private long seed = 1;

    @Option(names = "--misses", description = "Print each search whose first hit is another.")
    private boolean misses;

    private final Report report = new Report();

    /** A text, and the id that should be found first. */
    private record Sought(String text, String id) {}

    Relevance() {
        super("relevance-results");
    }

    @Override
    protected void measure() throws IOException {
        require(catalogue != null || articles != null || !judged.isEmpty(), "give --catalogue, --articles or --judged");
        if (catalogue != null) {
            measureCatalogue(catalogue);
        }
        if (articles != null) {
            measureTitles(articles);
        }
        for (Path collection : judged) {
            measureJudged(collection);
        }
        publish(report);
    }

    /** Returns an index of the documents, which is built again only when the stamp changes. */
    private Dunlin open(String name, String stamp, IndexOptions options, Timing.Action<BulkLoad> filler)
            throws IOException {
        return Dunlin.open(Folders.keep(
                work.resolve("relevance").resolve(name), stamp, to -> DunlinIndex.build(to, options, filler)));
    }

    private static SearchRequest typed(String text) {
        return SearchRequest.of(text).withText(true);
    }

    private static SearchRequest unfinished(String text) {
        return typed(text).withPrefix(true);
    }

    private static SearchRequest syntax(String text) {
        return SearchRequest.of(QueryText.anyWord(text));
    }

    private void measureCatalogue(Path file) throws IOException {
        List<Map<String, String>> packages = readPackages(file);
        report.line("## A catalogue of %,d packages\n", packages.size());
        report.table(
                2,
                "fields | search | " + String.join(" | ", NAMES) + " | " + String.join(" | ", NEAR_NAMES.keySet())
                        + " | drawn names first");
        List<String> names =
                packages.stream().map(each -> each.getOrDefault("Package", "")).toList();
        List<Sought> drawn =
                draw(names.stream().map(name -> new Sought(name, name)).toList());
        for (boolean whole : List.of(false, true)) {
            String fields = whole ? "all, as apt names them" : "name, section, tags, description";
            try (Dunlin dunlin = open(
                    whole ? "packages-whole" : "packages", new Corpus(file).stamp(), IndexOptions.defaults(), load -> {
                        // The ids are numbers, so that they give no name away.
                        for (int i = 0; i < packages.size(); i++) {
                            load.add(describe(Integer.toString(i), packages.get(i), whole));
                        }
                    })) {
                Index index = dunlin.index(DunlinIndex.NAME);
                UnaryOperator<String> nameOf = id -> names.get(Integer.parseInt(id));
                Map<String, Function<String, SearchRequest>> ways = new LinkedHashMap<>();
                ways.put("typed text", Relevance::typed);
                ways.put("with prefix", Relevance::unfinished);
                ways.put("query syntax", Relevance::syntax);
                ways.forEach((way, request) -> {
                    String ranks = Stream.concat(NAMES.stream(), NEAR_NAMES.keySet().stream())
                            .map(text -> ids(index, request.apply(text), DEPTH).stream()
                                    .map(nameOf)
                                    .toList()
                                    .indexOf(NEAR_NAMES.getOrDefault(text, text)))
                            .map(rank -> rank < 0 ? "none" : Integer.toString(rank + 1))
                            .collect(Collectors.joining(" | "));
                    report.row(
                            "%s | %s | %s | %.1f%%", fields, way, ranks, percentFirst(index, drawn, request, nameOf));
                });
            }
        }
        report.line("");
    }

    private static List<Map<String, String>> readPackages(Path file) throws IOException {
        List<Map<String, String>> packages = new ArrayList<>();
        for (String paragraph : Files.readString(file).strip().split("\n\n", -1)) {
            Map<String, String> fields = new LinkedHashMap<>();
            paragraph
                    .replace("\n ", " ")
                    .lines()
                    .map(line -> line.split(": ?", 2))
                    .filter(pair -> pair.length == 2)
                    .forEach(pair -> fields.put(pair[0], pair[1]));
            packages.add(fields);
        }
        return packages;
    }

    private static Document describe(String id, Map<String, String> fields, boolean whole) {
        Document.Builder document = Document.builder(id);
        if (whole) {
            fields.forEach(document::text);
        } else {
            Map.of("Package", "name", "Section", "section", "Tag", "tags", "Description", "description")
                    .forEach((theirs, ours) -> document.text(ours, fields.getOrDefault(theirs, "")));
        }
        return document.build();
    }

    private void measureTitles(Path path) throws IOException {
        Map<String, Corpus.Entry> byTitle = new LinkedHashMap<>();
        Corpus corpus = new Corpus(path, skip + 2L * documents);
        corpus.entries().stream()
                .skip(skip)
                .takeWhile(_ -> byTitle.size() < documents)
                .forEach(entry -> byTitle.putIfAbsent(entry.title().toLowerCase(Locale.ROOT), entry));
        Pattern eligible = Pattern.compile(".*\\S \\p{L}{7,}");
        List<Sought> whole = draw(byTitle.values().stream()
                .filter(entry -> eligible.matcher(entry.title()).matches())
                .map(entry -> new Sought(entry.title(), entry.id()))
                .toList());
        Random random = new Random(seed);
        List<Sought> swapped = edited(whole, title -> Typos.swapTwoLetters(title, random));
        List<Sought> cut = edited(whole, title -> title.substring(0, title.length() - 2));
        report.line("## %,d titles among %,d articles: the share that comes first\n", whole.size(), byTitle.size());
        report.table(1, "search | whole | two letters swapped | two letters short");
        try (Dunlin dunlin = open(
                "titles-" + skip,
                corpus.stamp(),
                IndexOptions.defaults(),
                load -> byTitle.values().forEach(entry -> load.add(entry.article())))) {
            Index index = dunlin.index(DunlinIndex.NAME);
            BiConsumer<String, Function<String, SearchRequest>> row = (way, request) -> report.row(
                    "%s | %s",
                    way,
                    Stream.of(whole, swapped, cut)
                            .map(texts -> "%.1f%%".formatted(percentFirst(index, texts, request, id -> id)))
                            .collect(Collectors.joining(" | ")));
            row.accept("typed text with prefix", Relevance::unfinished);
            row.accept("typed text", Relevance::typed);
            row.accept("query syntax", Relevance::syntax);
        }
        report.line("");
    }

    private static List<Sought> edited(List<Sought> texts, UnaryOperator<String> edit) {
        return texts.stream()
                .map(each -> new Sought(edit.apply(each.text), each.id))
                .toList();
    }

    private List<Sought> draw(List<Sought> all) {
        List<Sought> shuffled = new ArrayList<>(all);
        Collections.shuffle(shuffled, new Random(seed));
        return shuffled.subList(0, Math.min(searches, shuffled.size()));
    }

    private double percentFirst(
            Index index, List<Sought> texts, Function<String, SearchRequest> request, UnaryOperator<String> nameOf) {
        int first = 0;
        for (Sought each : texts) {
            List<String> found =
                    ids(index, request.apply(each.text), 1).stream().map(nameOf).toList();
            if (found.contains(each.id)) {
                first++;
            } else if (misses) {
                System.err.println(each + " finds " + found);
            }
        }
        return 100.0 * first / texts.size();
    }

    private static List<String> ids(Index index, SearchRequest request, int limit) {
        return index.search(request.withLimit(limit).withTotal(false).withFields(false)).hits().stream()
                .map(Hit::id)
                .toList();
    }

    /** The published figures have an English analyzer, k1 0.9 and b 0.4. */
    private void measureJudged(Path stem) throws IOException {
        Path texts = Path.of(stem + ".docs.tsv");
        Judgments judgments = new Judgments(Path.of(stem + ".qrels"));
        Map<String, String> queries = readTabbed(Path.of(stem + ".queries.tsv"));
        report.line("## %s\n", stem.getFileName()).table(2, "settings | search | MAP | P@30 | nDCG@10 | R@100");
        for (boolean published : List.of(true, false)) {
            String settings = published ? "published" : "default";
            IndexOptions options = published
                    ? IndexOptions.defaults()
                            .withAnalyzer("english")
                            .withK1(0.9f)
                            .withB(0.4f)
                    : IndexOptions.defaults();
            try (Dunlin dunlin = open(
                    stem.getFileName() + "-" + settings,
                    new Corpus(texts).stamp(),
                    options,
                    load -> readTabbed(texts).forEach((id, text) -> load.add(new Corpus.Entry(id, text).document())))) {
                Index index = dunlin.index(DunlinIndex.NAME);
                Analyzer analyzer = Analyzers.create(options.analyzer());
                BiConsumer<String, Function<String, SearchRequest>> row = (way, request) -> {
                    Map<String, List<String>> run = new HashMap<>();
                    queries.forEach((topic, text) -> run.put(topic, byScoreThenId(index, request.apply(text))));
                    report.row("%s | %s | %s", settings, way, judgments.figures(run));
                };
                row.accept("any word", text -> syntax(String.join(" ", analyzer.words(text))));
                row.accept("typed text", Relevance::typed);
            }
        }
        report.line("");
    }

    private static List<String> byScoreThenId(Index index, SearchRequest request) {
        return index
                .search(request.withLimit(DEPTH).withFields(false).withSort(SortKey.BEST, SortKey.ID))
                .hits()
                .stream()
                .map(Hit::id)
                .toList();
    }

    private static Map<String, String> readTabbed(Path file) throws IOException {
        Map<String, String> texts = new LinkedHashMap<>();
        Files.readAllLines(file).stream()
                .map(line -> line.split("\t", 2))
                .forEach(pair -> texts.put(pair[0], pair.length > 1 ? pair[1] : ""));
        return texts;
    }
}
