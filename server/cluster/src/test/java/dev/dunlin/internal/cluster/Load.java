package dev.dunlin.internal.cluster;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Writers and a searcher against a root. Each writer has its own ids, and knows what each may hold: the last version
 * that was acknowledged, or a later one whose outcome it was not told.
 */
final class Load implements AutoCloseable {
    static final String INDEX = "load";

    private static final int WRITERS = 3;
    private static final int IDS = 300;
    private static final long MOST_CALLS = 1_000_000;
    private static final String ABSENT = "absent";

    final AtomicLong acknowledged = new AtomicLong();
    final AtomicLong inDoubt = new AtomicLong();
    final AtomicLong answered = new AtomicLong();
    final List<String> failedQueries = new CopyOnWriteArrayList<>();
    final List<String> wrongAnswers = new CopyOnWriteArrayList<>();
    private final Map<String, Set<String>> allowed = new ConcurrentHashMap<>();
    private final List<Thread> threads = new ArrayList<>();
    private final DunlinClient client;
    private final RemoteIndex index;
    private volatile boolean stopped;

    Load(int port) {
        client = DunlinClient.connect("127.0.0.1", port);
        client.createIndex(INDEX, IndexOptions.defaults());
        index = client.index(INDEX);
        for (int writer = 0; writer < WRITERS; writer++) {
            int own = writer;
            Random random = new Random(writer);
            repeat(call -> write(own + "-" + random.nextInt(IDS), "w" + own + "v" + call, random.nextInt(6) == 0));
        }
        repeat(_ -> count("common"));
    }

    private void repeat(Consumer<Long> call) {
        threads.add(Thread.ofPlatform().daemon().start(() -> {
            for (long calls = 0; calls < MOST_CALLS && !stopped; calls++) {
                call.accept(calls);
                LockSupport.parkNanos(10_000_000);
            }
        }));
    }

    private void write(String id, String version, boolean deletes) {
        String json = deletes ? ABSENT : "{\"text\":\"common " + version + "\"}";
        Set<String> before = allowed.computeIfAbsent(id, _ -> new HashSet<>(Set.of(ABSENT)));
        try {
            if (!deletes) {
                index.put(id, json);
            } else if (index.delete(id) ? before.equals(Set.of(ABSENT)) : !before.contains(ABSENT)) {
                wrongAnswers.add("a delete was wrong about " + id + ", which had " + before);
            }
        } catch (ClientException failure) {
            if (failure.outcomeUnknown()) {
                before.add(json);
                inDoubt.incrementAndGet();
            }
            return;
        }
        allowed.put(id, new HashSet<>(Set.of(json)));
        acknowledged.incrementAndGet();
        if (!deletes && count(version) == 0) {
            wrongAnswers.add("a search missed " + version + ", which had been acknowledged");
        }
    }

    private long count(String word) {
        try {
            long hits = index.search(SearchRequest.of(word)).hits().size();
            answered.incrementAndGet();
            return hits;
        } catch (ClientException failure) {
            failedQueries.add(failure.toString());
            return -1;
        }
    }

    /** Waits until so many more writes have been acknowledged. */
    void awaitWrites(int count) {
        long target = acknowledged.get() + count;
        Launched.until("writes", () -> acknowledged.get() >= target);
    }

    void awaitAnswers(int count) {
        long target = answered.get() + count;
        Launched.until("answers", () -> answered.get() >= target);
    }

    /** Checks "id=JSON" of every document against what the writers were told. */
    void verify(List<String> documents) {
        Map<String, String> found = documents.stream()
                .map(document -> document.split("=", 2))
                .collect(Collectors.toMap(parts -> parts[0], parts -> parts[1]));
        assertTrue(allowed.keySet().containsAll(found.keySet()));
        allowed.forEach((id, versions) -> assertTrue(
                versions.contains(found.getOrDefault(id, ABSENT)),
                id + " has " + found.get(id) + ", not one of " + versions));
    }

    @Override
    public void close() {
        stopped = true;
        Launched.until("the load to end", () -> threads.stream().noneMatch(Thread::isAlive));
        client.close();
    }
}
