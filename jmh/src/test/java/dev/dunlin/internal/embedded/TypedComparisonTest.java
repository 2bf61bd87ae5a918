package dev.dunlin.internal.embedded;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.Dunlin;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TypedComparisonTest {
    @Test
    void everyCellAgreesWithLuceneAndAnIndexOfOtherTextIsCaught(@TempDir Path folder) throws IOException {
        Random random = new Random(1);
        List<String> words = List.of("green", "greet", "tea", "team", "tae", "milk", "mild", "sugar");
        Path corpus = folder.resolve("corpus.jsonl");
        Files.write(
                corpus,
                IntStream.range(0, 1500)
                        .mapToObj(id -> "{\"id\":\"d" + id + "\",\"title\":\"" + words.get(id % 8) + "\",\"text\":\""
                                + random.ints(4, 0, words.size())
                                        .mapToObj(words::get)
                                        .collect(Collectors.joining(" ")) + "\"}")
                        .toList());
        Path queries = Files.writeString(folder.resolve("log.tsv"), "1\tgreen tea\n2\tmilk sugar\n");
        String[] arguments = {
            "--corpus=" + corpus,
            "--queries=" + queries,
            "--work=" + folder,
            "--searches=4",
            "--rounds=1",
            "--warmup=0",
            "--keep-index"
        };
        ByteArrayOutputStream table = new ByteArrayOutputStream();
        PrintStream output = new PrintStream(table, true, StandardCharsets.UTF_8);
        assertEquals(0, new TypedComparison().run(output, arguments));
        assertTrue(table.toString(StandardCharsets.UTF_8).contains("| `newest:date` |"));
        assertEquals(0, new StructuredComparison().run(output, arguments));
        assertTrue(table.toString(StandardCharsets.UTF_8).contains("| `decay:top10count` |"));
        try (Dunlin dunlin = Dunlin.open(folder.resolve("corpus.jsonl-typed/dunlin-data"))) {
            dunlin.index("default").deleteByQuery("tea");
        }
        assertEquals(1, new TypedComparison().run(output, arguments));
    }
}
