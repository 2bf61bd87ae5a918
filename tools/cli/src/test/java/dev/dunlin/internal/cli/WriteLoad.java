package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** Pipelines random puts, replacements and deletes, and knows what a server may hold after it has died. */
final class WriteLoad {
    private static final int IDS = 6000;
    private static final int IN_FLIGHT = 4;
    private static final String DELETED = "";

    /** The JSON that a batch leaves under each id that it touches. */
    private record Sent(Map<String, String> effects, CompletableFuture<WriteResult> reply) {}

    private final Random random;
    private final ArrayDeque<Sent> unacknowledged = new ArrayDeque<>();
    private final Map<String, String> acknowledged = new HashMap<>();
    private long version;

    WriteLoad(Random random) {
        this.random = random;
    }

    /** Writes until that many more batches are acknowledged, and leaves some in flight. */
    void write(RemoteIndex index, int batches) {
        for (int done = 0; done < batches; done++) {
            while (unacknowledged.size() < IN_FLIGHT) {
                send(index);
            }
            assertEquals(List.of(), unacknowledged.getFirst().reply().join().rejections());
            apply(unacknowledged.removeFirst());
        }
    }

    private void send(RemoteIndex index) {
        WriteBatch batch = new WriteBatch();
        Map<String, String> effects = new HashMap<>();
        for (int count = 1 + random.nextInt(200); count > 0; count--) {
            String id = "id" + random.nextInt(IDS);
            if (random.nextInt(4) == 0) {
                batch.delete(id);
                effects.put(id, DELETED);
            } else {
                StringBuilder json = new StringBuilder("{\"version\":" + ++version + ",\"text\":\"common");
                random.ints(100, 0, 200_000).forEach(word -> json.append(" w").append(word));
                effects.put(id, json.append("\"}").toString());
                batch.put(id, effects.get(id));
            }
        }
        unacknowledged.add(new Sent(effects, index.writeAsync(batch)));
    }

    /** Counts the replies that arrived just before the server died. */
    void settle() {
        while (!unacknowledged.isEmpty()
                && unacknowledged
                        .getFirst()
                        .reply()
                        .handle((_, failure) -> failure == null)
                        .join()) {
            apply(unacknowledged.removeFirst());
        }
    }

    private void apply(Sent sent) {
        acknowledged.putAll(sent.effects());
        acknowledged.values().removeIf(DELETED::equals);
    }

    /** The server must hold every acknowledged batch, then some of the others in their order, each whole, and no more. */
    void verify(RemoteIndex index, String where) {
        verify(index, "*", where);
    }

    /** Does the same for the documents that a query matches, in an index that has others too. */
    void verify(RemoteIndex index, String query, String where) {
        Map<String, String> found = new HashMap<>();
        index.search(SearchRequest.of(query).withLimit(2 * IDS))
                .hits()
                .forEach(hit ->
                        assertNull(found.put(hit.id(), hit.json().orElseThrow()), where + ": " + hit.id() + " twice"));
        while (!found.equals(acknowledged) && !unacknowledged.isEmpty()) {
            apply(unacknowledged.removeFirst());
        }
        assertTrue(
                found.equals(acknowledged), where + ": the documents match no point after the last acknowledged batch");
        assertEquals(found.size(), index.count("common"), where);
        unacknowledged.clear();
    }
}
