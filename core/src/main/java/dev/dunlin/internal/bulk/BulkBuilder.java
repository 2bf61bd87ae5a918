package dev.dunlin.internal.bulk;

import dev.dunlin.internal.agent.Futures;
import dev.dunlin.internal.document.DocumentParser;
import dev.dunlin.internal.document.ParsedDocument;
import dev.dunlin.internal.index.Capacity;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.index.LiveSlot;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.SealedSlot;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.Supersession;
import dev.dunlin.internal.io.Failures;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Builds one segment from any number of documents. They go into a private live segment, which is sealed as a run on
 * another thread whenever it is full. At the end one merge joins the runs and the last live segment, so a document is
 * written at most twice unless there are hundreds of runs. One thread at a time owns it.
 */
public final class BulkBuilder implements AutoCloseable {
    /** A merge needs some memory for each source, and time for each term that grows with their number. */
    private static final int MAX_SOURCES = 256;

    private final IndexHandle index;
    private final LiveMemory memory;
    private final BulkBudget budget;
    private final Executor background;
    private final DocumentParser parser = new DocumentParser();
    private final Capacity capacity = new Capacity();
    private final List<Slot> runs = new ArrayList<>();
    private @Nullable LiveSlot active;
    private @Nullable CompletableFuture<Rewrite> sealing;
    private long documents;
    private boolean closed;

    public BulkBuilder(IndexHandle index, LiveMemory memory, BulkBudget budget, Executor background) {
        this.index = index;
        this.memory = memory;
        this.budget = budget;
        this.background = background;
        index.checkWritable();
        IndexSnapshot snapshot = index.acquire();
        try {
            snapshot.snapshot().segments().forEach(view -> capacity.include(view.segment()));
        } finally {
            snapshot.release();
        }
        budget.join();
    }

    /** Adds a document. A bad one is refused alone; any other failure ends the load. */
    public void add(byte[] id, int idOffset, int idLength, byte[] json, int offset, int length) {
        checkOpen();
        ParsedDocument document = parser.parse(id, idOffset, idLength, json, offset, length);
        capacity.admit(document, documents);
        try {
            if (active == null) {
                active = memory.newSlot(index.options());
            }
            int older = active.find(id, idOffset, idLength);
            active.add(document);
            if (older >= 0) {
                active.delete(older);
            }
            documents++;
            if (active.bytes() >= budget.runBytes()) {
                sealInBackground(active);
            }
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    private void sealInBackground(LiveSlot full) {
        awaitSeal();
        Rewrite seal = new Rewrite(index, List.of(full), memory.reaper());
        active = null;
        full.release();
        sealing = CompletableFuture.supplyAsync(
                () -> {
                    seal.run();
                    return seal;
                },
                background);
    }

    private void awaitSeal() {
        CompletableFuture<Rewrite> seal = sealing;
        sealing = null;
        if (seal != null) {
            runs.add(Objects.requireNonNull(result(Futures.await(seal))));
        }
    }

    private @Nullable SealedSlot result(Rewrite rewrite) {
        if (rewrite.wasCancelled()) {
            index.checkWritable();
        }
        return rewrite.finish();
    }

    /** Ends the load. Returns its segment, to which the caller then holds the reference, or null if it is empty. */
    public @Nullable SealedSlot finish() {
        checkOpen();
        try {
            awaitSeal();
            if (active != null) {
                runs.add(active);
                active = null;
            }
            Supersession.deleteOlderVersions(runs);
            for (int start = 0; runs.size() > MAX_SOURCES; start = start + 2 < runs.size() ? start + 1 : 0) {
                int needed = Math.min(MAX_SOURCES, runs.size() - MAX_SOURCES + 1);
                merge(runs.subList(start, Math.min(runs.size(), start + needed)));
            }
            if (runs.size() != 1 || runs.getFirst() instanceof LiveSlot) {
                merge(runs);
            }
            return runs.isEmpty() ? null : (SealedSlot) runs.removeFirst();
        } catch (RuntimeException | InternalError e) {
            throw Failures.of("finishing a bulk load in " + index.directory().describe(""), e);
        } finally {
            close();
        }
    }

    /** Replaces a range of the runs by their merge. */
    private void merge(List<Slot> range) {
        Rewrite merge = new Rewrite(index, range, memory.reaper());
        merge.run();
        SealedSlot merged = result(merge);
        discard(range);
        if (merged != null) {
            range.add(merged);
        }
    }

    private void discard(List<Slot> slots) {
        for (Slot slot : slots) {
            if (slot instanceof SealedSlot file) {
                try {
                    index.directory().delete(file.name());
                } catch (IOException expected) {
                    // No commit names the file, so the next recovery deletes it.
                }
            }
            slot.release();
        }
        slots.clear();
    }

    private void checkOpen() {
        if (closed) {
            throw new DunlinException(DunlinException.Kind.CLOSED, "the bulk load has ended");
        }
        index.checkWritable();
    }

    /** Discards whatever {@link #finish()} has not handed over. */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        try {
            awaitSeal();
        } catch (DunlinException expected) {
            // A seal that failed has left nothing to discard.
        }
        if (active != null) {
            active.release();
        }
        discard(runs);
        budget.leave();
    }
}
