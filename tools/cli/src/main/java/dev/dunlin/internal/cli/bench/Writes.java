package dev.dunlin.internal.cli.bench;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.WriteBatch;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;

/**
 * The documents that a run writes, and their removal. The run's random name is that of its temporary index and starts
 * every id, so no write can replace a user's document. Any thread may make a batch.
 */
final class Writes {
    private static final int WORDS_IN_DOCUMENT = 60;
    private static final int DELETES_IN_BATCH = 10_000;

    private final String runName = "bench-" + UUID.randomUUID();
    private final Requests requests;

    Writes(Requests requests) {
        this.requests = requests;
    }

    String index() {
        return requests.inPlace() ? requests.index() : runName;
    }

    /** Names what {@link #remove} removes, so that a user can do it if that fails. */
    String describe() {
        return requests.inPlace()
                ? "the documents of index " + index() + " whose ids start with " + runName
                : "the temporary index " + runName;
    }

    void prepare(DunlinClient client) {
        if (!requests.inPlace()) {
            client.createIndex(runName, IndexOptions.defaults());
        }
    }

    WriteBatch batch(long number) {
        SplittableRandom random = new SplittableRandom(number);
        List<String> words = requests.words();
        WriteBatch batch = new WriteBatch();
        for (int i = 0; i < requests.batch(); i++) {
            // The words are letters and digits alone, so they need no escaping.
            StringBuilder json = new StringBuilder("{\"text\":\"");
            for (int word = 0; word < WORDS_IN_DOCUMENT; word++) {
                json.append(words.get(random.nextInt(words.size()))).append(' ');
            }
            batch.put(id(number * requests.batch() + i), json.append("\"}").toString());
        }
        return batch;
    }

    /** Undoes the batches with numbers below the count. */
    void remove(DunlinClient client, long batches) {
        if (!requests.inPlace()) {
            client.dropIndex(runName);
            return;
        }
        long documents = batches * requests.batch();
        WriteBatch deletes = new WriteBatch();
        for (long document = 0; document < documents; document++) {
            deletes.delete(id(document));
            if (deletes.size() == DELETES_IN_BATCH || document == documents - 1) {
                client.index(index()).write(deletes);
                deletes.clear();
            }
        }
    }

    private String id(long document) {
        return runName + "-" + document;
    }
}
