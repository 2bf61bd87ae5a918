package dev.dunlin.internal.compare;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.compare.Contender.Mode;
import dev.dunlin.internal.compare.Contender.Query;
import dev.dunlin.internal.compare.IndexCache.Engine;
import dev.dunlin.internal.harness.Workload;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareTest {
    @TempDir
    Path folder;

    private Path corpus;
    private Path tagged;
    private Path log;

    @BeforeEach
    void writeInputs() throws IOException {
        corpus = Files.writeString(folder.resolve("corpus.jsonl"), """
                {"id": "a", "text": "Green tea with milk"}
                {"id": 2, "title": {"text": "ignored"}, "text": "thé vert, green \\"tea\\" and more tea"}
                {"id": "c", "text": "tea is green"}
                """);
        tagged = Files.writeString(folder.resolve("queries.jsonl"), """
                {"query": "+green +tea", "tags": ["intersection", "global"]}
                {"tags": ["union"], "query": "milk THE"}
                {"query": "\\"green tea\\"", "tags": ["phrase"]}
                """);
        log = Files.writeString(folder.resolve("web.txt"), "1:tea (AND milk?\n2\tvert: a:b c++\n3:?\n");
    }

    @Test
    void aRunWritesATableAChartAndTheRawTimes() throws Exception {
        assertEquals(
                0,
                new Compare()
                        .run(
                                System.out,
                                "--corpus=" + corpus,
                                "--queries=" + tagged,
                                "--queries=" + log,
                                "--work=" + folder,
                                "--cells=nine,web:top10",
                                "--reordered",
                                "--forks=1",
                                "--rounds=2",
                                "--warmup=0",
                                "--slowest=1",
                                "--jvm=-Xms64m"));
        Path results = folder.resolve("results");
        String table = Files.readString(results.resolve("table.md"));
        assertTrue(table.contains("| web:top10 | 2 |") && table.contains("Geometric mean of the nine cells"), table);
        assertTrue(Files.readString(results.resolve("chart.svg")).contains(">top 100<"));
        assertEquals(
                1 + 10 * 3, Files.readAllLines(results.resolve("rounds.tsv")).size());
        assertTrue(Files.readString(results.resolve("queries.tsv")).contains("\nand\t'+green +tea\t"));
    }

    @Test
    void theCompactComparisonTimesTheSecondHalfOfTheLog() {
        ByteArrayOutputStream report = new ByteArrayOutputStream();
        assertEquals(
                0,
                new CompactComparison()
                        .run(
                                new PrintStream(report, true, StandardCharsets.UTF_8),
                                "--corpus=" + corpus,
                                "--queries=" + tagged,
                                "--log=" + log,
                                "--work=" + folder));
        String printed = report.toString(StandardCharsets.UTF_8);
        assertTrue(printed.contains("top 10 of 1 logged queries") && printed.contains("| phrase:top100 |"), printed);
    }

    @Test
    void churnLeavesBothEnginesWithTheSameDeletionsAndFreshWrites() throws IOException {
        Files.write(
                corpus,
                IntStream.range(0, 500)
                        .mapToObj(i -> "{\"id\": " + i + ", \"text\": \"green " + "tea ".repeat(i % 7)
                                + "milk ".repeat(i % 3)
                                + "more than fits a log at rest ".repeat(20) + "\"}")
                        .toList());
        IndexCache cache = new IndexCache(folder, corpus, true, 0);
        cache.prepare(Engine.DUNLIN);
        cache.prepare(Engine.LUCENE);
        try (DunlinContender ours = (DunlinContender) cache.open(Engine.DUNLIN);
                LuceneContender peer = (LuceneContender) cache.open(Engine.LUCENE)) {
            assertEquals(5, ours.shape().fresh());
            assertEquals(50.0, (double) ours.shape().deleted(), 15.0);
            assertEquals(500, ours.shape().documents() + ours.shape().deleted());
            assertEquals(ours.shape().documents(), peer.shape().documents());
            peer.borrowStatistics(ours);
            List<Cell> cells = Cell.select(new Workload(List.of(tagged), 10), List.of("all"));
            assertEquals(List.of(), Answer.differences(cells, ours, peer));
        }
    }

    @Test
    void bothEnginesGetTheSameSegmentsAndDeletions() throws IOException {
        Files.write(
                corpus,
                IntStream.range(0, 200)
                        .mapToObj(i -> "{\"id\": " + i + ", \"text\": \"green " + "tea ".repeat(i % 7) + "\"}")
                        .toList());
        IndexCache cache = new IndexCache(folder, corpus, false, 3);
        List<Cell> cells = Cell.select(new Workload(List.of(tagged), 10), List.of("count", "top1000"));
        for (Engine engine : List.of(Engine.LUCENE, Engine.LUCENE_REORDERED)) {
            try (Contender ours = Engine.DUNLIN.open(cache.prepare(Engine.DUNLIN));
                    Contender peer = engine.open(cache.prepare(engine))) {
                assertEquals(3, ours.shape().segments());
                assertEquals(20.0, (double) ours.shape().deleted(), 10.0);
                assertEquals(ours.shape(), peer.shape());
                assertEquals(List.of(), Answer.differences(cells, ours, peer));
            }
        }
    }

    @Test
    void aLostCellIsMarkedInTheChart() {
        Cell cell = new Cell("or", Mode.COUNT, List.of());
        assertTrue(Chart.draw("", "", List.of(new Chart.Bar(cell, 4, 2))).contains("0.50×, slower"));
    }

    @Test
    void answersThatDifferAreNamed() throws IOException {
        Path other = Files.writeString(
                folder.resolve("other.jsonl"),
                Files.readString(corpus).replace("\"c\"", "\"d\"").replace("milk", "ice"));
        List<Cell> cells = Cell.select(new Workload(List.of(tagged), 10), List.of("and:top10", "or:count", "phrase"));
        try (Contender ours = open(Engine.DUNLIN, corpus);
                Contender peer = open(Engine.LUCENE, other)) {
            assertEquals(
                    List.of(
                            "and:top10\t+green +tea\thit 1 is c, not d",
                            "or:count\tmilk THE\t2 matches and 0 hits, not 1 and 0"),
                    Answer.differences(cells, ours, peer));
        }
    }

    @Test
    void aChangedCorpusIsIndexedAgain() throws IOException {
        open(Engine.DUNLIN, corpus).close();
        Files.writeString(corpus, "{\"id\": \"d\", \"text\": \"tea\"}", StandardOpenOption.APPEND);
        try (Contender ours = open(Engine.DUNLIN, corpus)) {
            assertEquals(4, ours.run(new Query("tea"), Mode.COUNT));
        }
    }

    @Test
    void aLogsLinesAreWordsAndNotSyntax() throws IOException {
        List<String> queries = new Workload(List.of(log), 10).queries("web");
        assertEquals(List.of("tea and milk", "vert a b c\\+\\+"), queries);
    }

    private Contender open(Engine engine, Path corpusFile) throws IOException {
        return engine.open(new IndexCache(folder, corpusFile).prepare(engine));
    }
}
