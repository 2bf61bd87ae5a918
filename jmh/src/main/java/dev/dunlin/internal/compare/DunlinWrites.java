package dev.dunlin.internal.compare;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.model.Write;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Writes in batches through the log and the live tier, with the default options. */
final class DunlinWrites implements WritePath {
    private static final int BATCH_WRITES = 1000;
    private static final int IDLE_LOOKS = 10;
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(5);

    private final Path folder;
    private final Dunlin dunlin;
    private final Index index;
    private final List<Write> batch = new ArrayList<>();

    DunlinWrites(Path folder) {
        this.folder = folder;
        dunlin = Dunlin.open(folder);
        index = dunlin.indexNames().isEmpty()
                ? dunlin.createIndex(DunlinIndex.NAME, DunlinIndex.OPTIONS)
                : dunlin.index(DunlinIndex.NAME);
    }

    @Override
    public void put(String id, String text) throws IOException {
        add(Write.put(DunlinIndex.document(id, text)));
    }

    @Override
    public void delete(String id) throws IOException {
        add(Write.delete(id));
    }

    /** The engine does not say when its merges are over, but its threads all sleep exactly when it has no work. */
    @Override
    public void settle() throws IOException {
        flush();
        List<Thread> agents = Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("dunlin-"))
                .toList();
        int idleLooks = 0;
        while (idleLooks < IDLE_LOOKS) {
            LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
            boolean working = agents.stream().anyMatch(thread -> thread.getState() == Thread.State.RUNNABLE);
            idleLooks = working ? 0 : idleLooks + 1;
        }
    }

    @Override
    public Contender search() throws IOException {
        settle();
        return new DunlinContender(folder);
    }

    @Override
    public void close() throws IOException {
        try (dunlin) {
            flush();
        }
    }

    private void add(Write write) throws IOException {
        batch.add(write);
        if (batch.size() == BATCH_WRITES) {
            flush();
        }
    }

    private void flush() throws IOException {
        if (batch.isEmpty()) {
            return;
        }
        var rejected = index.write(batch).rejected().values().stream().findFirst();
        batch.clear();
        if (rejected.isPresent()) {
            throw new IOException(
                    "Dunlin rejected a document: " + rejected.get().getMessage(), rejected.get());
        }
    }
}
