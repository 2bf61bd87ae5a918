package dev.dunlin.internal.node.service;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.search.suggest.Suggester;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchRequest;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The buffers that one thread keeps from read to read. */
public final class Workspace {
    /** A buffer that a large document has grown past this size is given up. */
    private static final int RETAINED_BYTES = 1 << 20;

    /** Each is made at first need. */
    private @Nullable RequestRunner runner;

    private @Nullable Searcher searcher;
    private @Nullable Suggester suggester;
    private @Nullable Scratch scratch;
    private @Nullable ByteRun json;

    public <T> T run(Read.Local<T> read) {
        try {
            return read.work().apply(this);
        } catch (RuntimeException | Error failure) {
            clearAfter(failure);
            throw failure;
        }
    }

    /** A fault may have left the buffers half changed. */
    private void clearAfter(Throwable failure) {
        if (!(failure instanceof DunlinException)) {
            clear();
        }
    }

    /** Runs work on the latest snapshot. It allocates nothing. */
    public <A, T> T run(IndexHandle index, BiFunction<Snapshot, A, T> work, A argument) {
        try (IndexSnapshot held = index.acquire()) {
            return work.apply(held.snapshot(), argument);
        } catch (RuntimeException | Error failure) {
            clearAfter(failure);
            throw failure;
        } finally {
            json = json != null && json.array().length > RETAINED_BYTES ? null : json;
        }
    }

    /** Gives the buffers up. It allocates nothing, as the heap may be full. */
    public void clear() {
        runner = null;
        searcher = null;
        suggester = null;
        scratch = null;
        json = null;
    }

    /** Returns a runner, which is not kept if the request will grow it unusually. */
    public RequestRunner runnerFor(SearchRequest request) {
        RequestRunner used = runner == null ? RequestRunner.forServer() : runner;
        runner = request.depth() <= RequestRunner.RETAINED_HITS ? used : null;
        return used;
    }

    /** The same for a plain search for so many hits. */
    public Searcher searcherFor(int hits) {
        Searcher used = searcher == null ? new Searcher() : searcher;
        searcher = hits <= RequestRunner.RETAINED_HITS ? used : null;
        return used;
    }

    Suggester suggester() {
        suggester = suggester == null ? new Suggester() : suggester;
        return suggester;
    }

    /** Returns the buffer for one document's JSON. */
    public ByteRun json() {
        json = json == null ? new ByteRun() : json;
        return json;
    }

    /** Returns the version of an id, or {@link Versions#ABSENT}, and leaves its JSON, or nothing, in the run. */
    public long fetch(IndexHandle index, Snapshot snapshot, byte[] id, int offset, int length, ByteRun out) {
        scratch = scratch == null ? new Scratch() : scratch;
        int document = snapshot.find(id, offset, length);
        if (document < 0 || !snapshot.readSource(document, out, scratch)) {
            out.clear();
        }
        scratch.recycle();
        return document < 0 ? Versions.ABSENT : index.version(snapshot, document);
    }

    /** Returns a copy of the document with an id. */
    public Optional<Service.Stored> get(IndexHandle index, Snapshot snapshot, byte[] id) {
        ByteRun own = new ByteRun();
        long version = fetch(index, snapshot, id, 0, id.length, own);
        return version == Versions.ABSENT ? Optional.empty() : Optional.of(new Service.Stored(version, take(own)));
    }

    /** Returns the bytes of a run that is not used again. A document that was read into a new run is seldom copied. */
    static byte[] take(ByteRun run) {
        return run.length() == run.array().length ? run.array() : Arrays.copyOf(run.array(), run.length());
    }
}
