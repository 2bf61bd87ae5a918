package dev.dunlin.internal.index;

import dev.dunlin.internal.base.agent.Reaper;
import dev.dunlin.internal.base.agent.Shared;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.build.live.PagePool;
import dev.dunlin.internal.format.compact.cache.PostingsCache;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.schema.analysis.Definitions;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import java.util.HashMap;
import java.util.Map;

/**
 * The off-heap memory that a folder's indexes share: the live segments' pages, kept until the last of them is freed,
 * and the cache of compact lists. Any thread may call it.
 */
public final class LiveMemory implements AutoCloseable {
    private final PagePool pool;
    private final Reaper reaper;
    private final Shared lifetime;
    private final PostingsCache cache;
    private final Map<String, Analyzer> analyzers = new HashMap<>();

    /** Keeps up to so many bytes of free pages for reuse. */
    public LiveMemory(long retainedBytes, long cacheBytes, Reaper reaper) {
        this.cache = new PostingsCache(cacheBytes);
        this.pool = new PagePool(retainedBytes);
        this.reaper = reaper;
        this.lifetime = new Shared(reaper, pool::close);
    }

    /** Returns memory that keeps nothing for reuse, and needs no thread. */
    public static LiveMemory forOneTask() {
        return new LiveMemory(0, 0, Reaper.threadless());
    }

    /** Starts a segment. The caller holds the one reference. Segments share analyzers, so one thread at a time writes them. */
    public Slot.Live newSlot(IndexOptions options) {
        Analyzer analyzer = analyzers.computeIfAbsent(Definitions.ofIndex(options), Analyzers::create);
        if (!lifetime.tryRetain()) {
            throw closedError();
        }
        LiveSegment live = new LiveSegment(pool, analyzer, options.store());
        return new Slot.Live(live, new Shared(reaper, () -> {
            live.close();
            lifetime.release();
        }));
    }

    public static DunlinException closedError() {
        return new DunlinException(DunlinException.Kind.CLOSED, "the data folder has been closed");
    }

    public PostingsCache cache() {
        return cache;
    }

    public Reaper reaper() {
        return reaper;
    }

    public long bytesInUse() {
        return pool.bytesInUse();
    }

    public long idleBytes() {
        return pool.idleBytes();
    }

    @Override
    public void close() {
        lifetime.release();
    }
}
