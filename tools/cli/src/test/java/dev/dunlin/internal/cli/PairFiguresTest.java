package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the figures that the page on suggestions gives for word pairs. */
@EnabledIfSystemProperty(named = "dunlin.data", matches = ".+")
@Tag("long")
class PairFiguresTest {
    private static final double LAST_DIGIT = 0.0001;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "cacm.docs.tsv, cacm.queries.tsv, cacm.qrels, 0.4543, 0.4529",
        "nfcorpus.docs.tsv, nfcorpus.queries.tsv, nfcorpus.qrels, 0.3217, 0.3214",
        "vaswani/doc-text.trec, vaswani/query-text.trec, vaswani/qrels, 0.4368, 0.4399"
    })
    void theBonusMovesNdcgAsStated(String documents, String topics, String qrels, double without, double with)
            throws IOException {
        try (Place place = new Place("--data", folder.resolve("index"))) {
            place.run(
                            "index",
                            "--analyzer",
                            "english",
                            "--k1",
                            "0.9",
                            "--b",
                            "0.4",
                            "--schema",
                            schema(2),
                            data("judged/" + documents))
                    .ok();
            Judgments judgments = new Judgments(Path.of(data("judged/" + qrels)));
            String plain = place.run("run", "--limit", "10", "--topics", data("judged/" + topics))
                    .ok();
            String raised = place.run("run", "--limit", "10", "--topics", data("judged/" + topics), "--pair-bonus")
                    .ok();
            assertEquals(without, judgments.mean(plain, Judgments.NDCG_AT_10), LAST_DIGIT);
            assertEquals(with, judgments.mean(raised, Judgments.NDCG_AT_10), LAST_DIGIT);
        }
    }

    @Test
    void theLawsHaveTenPairsToAWordAndSuggestTheirOwnPhrases() throws IOException {
        try (Place place = new Place("--data", folder.resolve("index"))) {
            place.run("index", "--no-store", "--schema", schema(1), data("russian/laws.jsonl.xz"))
                    .ok();
            List<JsonTree> vocabulary = JsonTree.parse(
                            place.run("stats", "--json").ok())
                    .get("vocabulary")
                    .elements();
            assertEquals(
                    List.of(35_752L, 378_392L),
                    vocabulary.stream().map(each -> each.number("terms")).toList());
            assertEquals(
                    "Российской федерации\t26\n",
                    place.run("suggest", "--limit", "1", "Российской ").ok());
            assertEquals(
                    "право на возмещение\t16\n",
                    place.run("suggest", "--limit", "1", "право на в").ok());
        }
    }

    private String schema(int window) throws IOException {
        Schema schema =
                Schema.empty().with("text", FieldOptions.of(FieldType.TEXT).withPairs(window));
        return Files.writeString(folder.resolve("pairs.json"), schema.toJson()).toString();
    }

    private static String data(String name) {
        return Path.of(System.getProperty("dunlin.data"), name).toString();
    }
}
