package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Indexes judged collections as Anserini does, and compares the runs with the BM25 results that it publishes. */
@EnabledIfSystemProperty(named = "dunlin.data", matches = ".+")
class PublishedFiguresTest {
    private static final double TOLERANCE = 0.001;

    @TempDir
    Path folder;

    @Test
    void cacmGivesThePublishedFiguresAndTheSameRunThroughAServer() throws IOException {
        String run = run("--data", "cacm.docs.tsv", "cacm.queries.tsv", 3204);
        Judgments judgments = new Judgments(judged("cacm.qrels"));
        assertEquals(0.3123, judgments.mean(run, Judgments.AVERAGE_PRECISION), TOLERANCE);
        assertEquals(0.1942, judgments.mean(run, Judgments.PRECISION_AT_30), TOLERANCE);
        assertEquals(run, run("--server", "cacm.docs.tsv", "cacm.queries.tsv", 3204));
    }

    @Test
    void nfcorpusGivesThePublishedFigures() throws IOException {
        String run = run("--data", "nfcorpus.docs.tsv", "nfcorpus.queries.tsv", 3633);
        Judgments judgments = new Judgments(judged("nfcorpus.qrels"));
        assertEquals(0.3218, judgments.mean(run, Judgments.NDCG_AT_10), TOLERANCE);
        assertEquals(0.2457, judgments.mean(run, Judgments.RECALL_AT_100), TOLERANCE);
    }

    @Test
    void typedTextScoresNoLower() throws IOException {
        String run = run("--data", "cacm.docs.tsv", "cacm.queries.tsv", 3204, "--text");
        Judgments judgments = new Judgments(judged("cacm.qrels"));
        assertTrue(judgments.mean(run, Judgments.AVERAGE_PRECISION) >= 0.3123);
        assertTrue(judgments.mean(run, Judgments.PRECISION_AT_30) >= 0.1942);
        run = run("--server", "nfcorpus.docs.tsv", "nfcorpus.queries.tsv", 3633, "--text");
        judgments = new Judgments(judged("nfcorpus.qrels"));
        assertTrue(judgments.mean(run, Judgments.NDCG_AT_10) >= 0.3218);
        assertTrue(judgments.mean(run, Judgments.RECALL_AT_100) >= 0.2457);
    }

    /** Nothing is published for these settings. Ids that missed their judgments would score near 0. */
    @Test
    void vaswaniLoadsFromItsMarkupAndEveryTopicRuns() throws IOException {
        String run = run("--data", "vaswani/doc-text.trec", "vaswani/query-text.trec", 11_429);
        assertEquals(
                93,
                run.lines().filter(line -> line.split(" ", -1)[3].equals("1")).count());
        assertTrue(new Judgments(judged("vaswani/qrels")).mean(run, Judgments.AVERAGE_PRECISION) > 0.25);
    }

    private String run(String kind, String documents, String topics, int count, String... flags) throws IOException {
        try (Place place = new Place(kind, folder.resolve("by" + kind))) {
            place.run(
                            "index",
                            "--analyzer",
                            "english",
                            "--k1",
                            "0.9",
                            "--b",
                            "0.4",
                            judged(documents).toString())
                    .ok();
            assertEquals(count + "\n", place.feed("COUNT\t*", "pipe").ok());
            return place.run(
                            "run",
                            Stream.concat(Stream.of("--topics", judged(topics).toString()), Stream.of(flags))
                                    .toArray(String[]::new))
                    .ok();
        }
    }

    private static Path judged(String name) {
        return Path.of(System.getProperty("dunlin.data"), "judged", name);
    }
}
