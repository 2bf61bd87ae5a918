package dev.dunlin.internal.cluster.root;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.Hit;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.client.SearchResult;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import dev.dunlin.internal.node.Node;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.StructuredQuery;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The same random writes and requests go to a root over shards and to one node. Every answer must be the same, to the bit. */
class RootModelTest {
    @TempDir
    Path folder;

    @Test
    void aRootAnswersAsOneNodeDoes() throws IOException {
        run(3, 1, 3, 60);
    }

    @Test
    @Tag("long")
    void soItDoesForManySeedsAndAnyNumberOfShards() throws IOException {
        long first = Long.getLong("dunlin.seed", 100);
        for (int shards : List.of(1, 2, 5)) {
            run(shards, first + 10L * shards, 6, 300);
        }
    }

    @Test
    void severalIndexesAnswerAsOneWithAllTheirDocumentsOnANodeAndThroughARoot() throws IOException {
        runOnSeveral(1, 1);
    }

    @Test
    @Tag("long")
    void soTheyDoForManySeeds() throws IOException {
        runOnSeveral(Long.getLong("dunlin.seed", 100), 20);
    }

    /** The parts are written one after another, since ties between indexes go by their names. */
    private void runOnSeveral(long first, int seeds) throws IOException {
        try (FakeCluster cluster = new FakeCluster(folder.resolve("cluster"), 2, 1);
                Node node = Node.start(FakeCluster.options(folder.resolve("one")));
                DunlinClient one = DunlinClient.connect("127.0.0.1", node.port())) {
            DunlinClient root = cluster.connect();
            IndexOptions options = IndexOptions.defaults().withSchema(RandomData.SCHEMA);
            for (long seed = first; seed < first + seeds; seed++) {
                String whole = "s" + seed;
                Trial local = new Trial(seed, one.index(whole), one.index(whole + ".*"));
                Trial remote = new Trial(seed, one.index(whole), root.index("all"));
                one.createIndex(whole, options);
                for (int part = 0; part < 3; part++) {
                    String name = whole + "." + part;
                    WriteBatch batch = local.documents(part);
                    one.index(whole).write(batch);
                    for (DunlinClient client : List.of(one, root)) {
                        client.createIndex(name, options);
                        client.index(name).write(batch);
                    }
                    root.changeAliases(part == 0 ? AliasChange.set("all", name) : AliasChange.add("all", name));
                }
                for (Trial trial : List.of(local, remote)) {
                    trial.search(40);
                    assertTrue(trial.searchesWithHits > 4, "only " + trial.searchesWithHits + " searches had hits");
                }
            }
        }
    }

    private void run(int shards, long firstSeed, int seeds, int requests) throws IOException {
        try (FakeCluster cluster = new FakeCluster(folder.resolve("of-" + shards), shards, 2);
                Node node = Node.start(FakeCluster.options(folder.resolve("one-" + shards)));
                DunlinClient one = DunlinClient.connect("127.0.0.1", node.port())) {
            DunlinClient root = cluster.connect();
            for (long seed = firstSeed; seed < firstSeed + seeds; seed++) {
                IndexOptions options =
                        IndexOptions.defaults().withSchema(RandomData.SCHEMA).withStore(seed % 5 != 0);
                one.createIndex("s" + seed, options);
                root.createIndex("s" + seed, options);
                new Trial(seed, one.index("s" + seed), root.index("s" + seed)).run(requests);
            }
        }
    }

    private static final class Trial {
        private final long seed;
        private final RemoteIndex one;
        private final RemoteIndex root;
        private final Random random;
        private final RandomData data;
        private final int size;
        private int searchesWithHits;

        Trial(long seed, RemoteIndex one, RemoteIndex root) {
            this.seed = seed;
            this.one = one;
            this.root = root;
            random = new Random(seed * 0x9E3779B97F4A7C15L);
            data = new RandomData(random);
            size = List.of(4, 500, 60).get((int) (seed % 3));
        }

        /** Deleted documents count in scores until a merge drops them, so only those that no merge will reach are deleted. */
        void run(int requests) {
            read(3);
            write(0, size);
            // No answer depends on the tier, so the two sides need not have the same.
            one.merge(seed % 4 == 2 ? "compact" : "fast");
            root.merge(seed % 4 == 0 ? "fast" : "compact");
            write(1, size);
            for (int request = 0; request < requests; request += 20) {
                read(20);
                write(1, 1 + random.nextInt(4));
                // A delete needs an operator at each space that is outside quotes and ranges.
                String query = "+batch:1 +price:>250 +("
                        + data.query()
                                .replaceAll(" (?=([^\"]*\"[^\"]*\")*[^\"]*$)(?!TO)(?<!TO )", " OR ")
                                .replace("+", "")
                        + ")";
                same("deleting " + query, index -> index.deleteByQuery(query).deleted());
                StructuredQuery structured = StructuredQuery.bool()
                        .filter(
                                StructuredQuery.term("batch", 1),
                                StructuredQuery.range("price").lt(50))
                        .must(data.structured(0));
                same(
                        "deleting " + structured,
                        index -> index.deleteByQuery(structured).deleted());
            }
            assertTrue(searchesWithHits > requests / 10, "only " + searchesWithHits + " searches had hits");
            same("the vocabulary", RemoteIndex::vocabulary);
            same("the schema", RemoteIndex::schema);
            same(
                    "the statistics",
                    index -> index.stats().replaceAll("\"sequence\":.*?\"fields\"|\"fieldTypes\".*", ""));
            same("a scan", index -> {
                List<String> documents = new ArrayList<>();
                index.scan(document -> documents.add(document.id() + document.json()));
                return documents;
            });
        }

        private void write(int batchNumber, int records) {
            WriteBatch batch = new WriteBatch();
            for (int i = 0; i < records; i++) {
                String id = "d" + (2 * size * batchNumber + random.nextInt(2 * size));
                switch (random.nextInt(25)) {
                    case 0, 1 -> batch.delete(id);
                    case 2 -> batch.put(id, "{\"price\": \"dear\"}");
                    default -> batch.put(id, data.document(batchNumber, size));
                }
            }
            same("a write", index -> {
                WriteResult result = index.write(batch);
                return IntStream.range(0, records).mapToObj(result::outcome).toList() + " " + result.rejections();
            });
        }

        WriteBatch documents(int part) {
            WriteBatch batch = new WriteBatch();
            IntStream.range(0, 1 + random.nextInt(size))
                    .forEach(i -> batch.put("d" + (size * part + i), data.document(part, size)));
            return batch;
        }

        private void read(int requests) {
            search(requests);
            for (int i = 0; i < requests; i += 3) {
                String id = "d" + random.nextInt(4 * size);
                same("getting " + id, index -> index.get(id).map(document -> document.id() + document.json()));
            }
        }

        void search(int requests) {
            for (int i = 0; i < requests; i++) {
                RandomData.Request request = data.request();
                same(request.description(), index -> pages(index, request));
                if (i % 3 == 0) {
                    String field = data.one(List.of("", "body", "title", "note", "rare", "tag", "tag", "note.keyword"));
                    List<String> filters = data.one(
                            List.of(List.of(), List.of(), List.of("price:<100"), List.of("-body:a*", "year:*")));
                    String typed = data.typed();
                    int limit = data.one(List.of(1, 5, 30));
                    same(
                            "suggesting " + field + ":" + typed + " " + filters,
                            index -> index.suggest(field, typed, limit, filters));
                }
            }
        }

        /** Each side follows its own cursors. The second page also rests on remembered statistics. */
        private String pages(RemoteIndex index, RandomData.Request asked) {
            StringJoiner text = new StringJoiner("\n");
            SearchRequest request = asked.request();
            for (int page = 0; page < 2; page++) {
                SearchResult result = index.search(request);
                text.add(result.total() + " " + result.facets() + " " + result.missingShards() + " "
                        + result.didYouMean());
                searchesWithHits +=
                        page == 0 && index.equals(root) && !result.hits().isEmpty() ? 1 : 0;
                for (Hit hit : result.hits()) {
                    text.add(hit.id() + " " + hit.score() + hit.json() + hit.snippets() + hit.explanation());
                    IntStream.range(0, hit.sortValues().size())
                            .filter(key -> !asked.sort().get(key).startsWith("_written"))
                            .forEach(key -> text.add("  " + hit.sortValues().get(key)));
                    request = hit.cursor().map(asked.request()::withAfter).orElse(request);
                }
            }
            return text.toString();
        }

        private void same(String what, Function<RemoteIndex, Object> call) {
            List<String> expected = outcome(one, call).lines().toList();
            List<String> actual = outcome(root, call).lines().toList();
            for (int line = 0; line < Math.min(expected.size(), actual.size()); line++) {
                assertEquals(expected.get(line), actual.get(line), "seed " + seed + ", line " + line + ": " + what);
            }
            assertEquals(expected.size(), actual.size(), "seed " + seed + ": " + what);
        }

        private static String outcome(RemoteIndex index, Function<RemoteIndex, Object> call) {
            try {
                return call.apply(index).toString();
            } catch (ClientException refusal) {
                assertTrue(refusal.kind().name().matches("BAD_.*|LIMIT_EXCEEDED"), refusal::toString);
                return refusal.kind() + ": " + refusal.getMessage();
            }
        }
    }
}
