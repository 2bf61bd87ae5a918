package dev.dunlin.internal.index.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** The slow and obvious index: each id's text, in write order, and the schema. Immutable. */
record Model(List<Map.Entry<String, String>> documents, Schema schema) {
    static final Model EMPTY = new Model(List.of(), Schema.empty());

    private static final String[] WORDS = {"ash", "birch", "cedar", "elm", "fir", "oak"};

    /** Requires a version, which is that of the document with this JSON unless it is one of the special ones. */
    record Condition(long version, String json) {}

    /** A put if it has both an id and JSON, a delete if only an id, and a delete of a word's documents if only that. */
    record Change(String id, String json, String word, Condition condition) {
        Change(String id, String json, String word) {
            this(id, json, word, null);
        }

        Change onlyIf(Condition required) {
            return word != null || isBad() ? this : new Change(id, json, null, required);
        }

        static Change put(String id, String text) {
            return new Change(id, "{\"text\":\"" + text + "\"}", null);
        }

        static Change delete(String id) {
            return new Change(id, null, null);
        }

        static Change deleteWord(String word) {
            return new Change(null, null, word);
        }

        static Change randomPut(SplittableRandom random, int ids) {
            return put(
                    "d" + random.nextInt(ids),
                    randomWord(random) + " " + randomWord(random) + " larches v" + random.nextInt(1 << 30));
        }

        static List<Change> randomBatch(SplittableRandom random, int ids) {
            return Stream.generate(() -> {
                        int choice = random.nextInt(40);
                        if (choice < 2) {
                            return choice == 0 ? deleteWord(randomWord(random)) : new Change("d1", "{broken", null);
                        }
                        return choice < 10 ? delete("d" + random.nextInt(ids)) : randomPut(random, ids);
                    })
                    .limit(1 + random.nextInt(6))
                    .toList();
        }

        boolean isBad() {
            return json != null && !json.endsWith("}");
        }

        boolean removes(Map.Entry<String, String> document) {
            return word != null
                    ? document.getValue().contains(word)
                    : !isBad() && document.getKey().equals(id);
        }
    }

    private static String randomWord(SplittableRandom random) {
        return WORDS[random.nextInt(WORDS.length)];
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    static WriteBatch batch(List<Change> changes) {
        WriteBatch batch = new WriteBatch();
        for (Change change : changes) {
            byte[] key = utf8(change.word != null ? change.word : change.id);
            if (change.word != null) {
                batch.deleteByQuery(key, 0, key.length);
            } else if (change.json == null) {
                batch.delete(key, 0, key.length);
            } else {
                batch.put(key, 0, key.length, utf8(change.json), 0, utf8(change.json).length);
            }
            if (change.condition != null) {
                batch.require(batch.size() - 1, change.condition.version);
            }
        }
        return batch;
    }

    static void load(Engine engine, IndexHandle index, List<Change> puts) {
        try (BulkBuilder load = engine.startLoad(index)) {
            puts.forEach(
                    put -> load.add(utf8(put.id), 0, utf8(put.id).length, utf8(put.json), 0, utf8(put.json).length));
            engine.commitLoad(index, load);
        }
    }

    Model after(List<Change> changes) {
        List<Map.Entry<String, String>> next = new ArrayList<>(documents);
        for (Change change : changes) {
            if (conflicts(change, next)) {
                continue;
            }
            next.removeIf(change::removes);
            if (change.json != null && !change.isBad()) {
                next.add(Map.entry(change.id, change.json));
            }
        }
        return new Model(next, schema);
    }

    private static boolean conflicts(Change change, List<Map.Entry<String, String>> documents) {
        if (change.condition == null) {
            return false;
        }
        if (change.condition.json != null) {
            return !documents.contains(Map.entry(change.id, change.condition.json));
        }
        boolean exists =
                documents.stream().anyMatch(document -> document.getKey().equals(change.id));
        return exists != (change.condition.version == Versions.PRESENT);
    }

    /** Declares one more keyword field. */
    Model withTag() {
        return new Model(documents, schema.with("tag" + schema.fields().size(), FieldType.KEYWORD));
    }

    /** Gives each put a number, and a string in the field that {@link #withTag} declared last. */
    List<Change> typed(List<Change> changes) {
        String members = "{\"size\":7,"
                + (schema.fields().isEmpty() ? "" : "\"tag" + (schema.fields().size() - 1) + "\":\"A B\",");
        return changes.stream()
                .map(change ->
                        change.json == null ? change : new Change(change.id, change.json.replace("{", members), null))
                .toList();
    }

    /** Checks what a completed batch reports for each of its records. */
    void assertResults(List<Change> changes, WriteBatch batch) {
        Model model = this;
        for (int i = 0; i < changes.size(); i++) {
            Change change = changes.get(i);
            boolean conflicts = conflicts(change, model.documents);
            assertEquals(change.isBad() || conflicts, batch.error(i) != null, change.toString());
            assertEquals(
                    conflicts
                            ? 0
                            : model.documents.stream().filter(change::removes).count(),
                    batch.removed(i),
                    change.toString());
            model = model.after(List.of(change));
        }
    }

    static Model of(IndexHandle index, Searcher searcher) {
        IndexSnapshot snapshot = index.acquire();
        try {
            return of(snapshot, searcher);
        } finally {
            snapshot.release();
        }
    }

    /** Reads everything back through a search, and checks that the postings agree with the stored text. */
    static Model of(IndexSnapshot snapshot, Searcher searcher) {
        searcher.search(snapshot.snapshot(), utf8("*"), 0, 1, 10_000, true, Searcher.NO_DEADLINE);
        List<Map.Entry<String, String>> documents = new ArrayList<>();
        ByteRun id = new ByteRun();
        ByteRun json = new ByteRun();
        for (int rank = 0; rank < searcher.hitCount(); rank++) {
            searcher.readId(rank, id);
            assertTrue(searcher.readSource(rank, json));
            documents.add(Map.entry(id.toString(), json.toString()));
        }
        searcher.search(snapshot.snapshot(), utf8("oak"), 0, 3, 0, true, Searcher.NO_DEADLINE);
        assertEquals(
                documents.stream().filter(Change.deleteWord("oak")::removes).count(), searcher.total());
        // Only the English analyzer stems this word, in the documents and in the query.
        boolean stems = snapshot.snapshot().schema().options().analyzer().equals("english");
        for (String query : List.of("larches", "larch")) {
            searcher.search(snapshot.snapshot(), utf8(query), 0, query.length(), 0, true, Searcher.NO_DEADLINE);
            Change word = Change.deleteWord(stems ? "larch" : query + " ");
            assertEquals(documents.stream().filter(word::removes).count(), searcher.total(), query);
        }
        Schema schema = snapshot.snapshot().schema().schema();
        assertColumn("size", "7", documents, snapshot, searcher);
        schema.fields().forEach((name, _) -> assertColumn(name, "\"A B\"", documents, snapshot, searcher));
        return new Model(documents, schema);
    }

    private static void assertColumn(
            String field,
            String value,
            List<Map.Entry<String, String>> documents,
            IndexSnapshot snapshot,
            Searcher searcher) {
        long holders = documents.stream()
                .filter(document -> document.getValue().contains("\"" + field + "\":" + value))
                .count();
        if (holders > 0) {
            byte[] query = utf8(field + ":" + value);
            searcher.search(snapshot.snapshot(), query, 0, query.length, 0, true, Searcher.NO_DEADLINE);
            assertEquals(holders, searcher.total(), field);
        }
    }
}
