package dev.dunlin.internal.index;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.build.merge.DocumentMap;
import dev.dunlin.internal.build.merge.SegmentMerger;
import dev.dunlin.internal.format.compact.CompactOptions;
import dev.dunlin.internal.index.commit.FileNames;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Writes adjacent segments as one sealed segment: a seal, a merge or a part of a bulk load. The slots' owner starts it,
 * any one thread then calls {@link #run()}, and the owner finishes it.
 */
public final class Rewrite {
    /** How long a seal waits for room in the heap before each new attempt. */
    private static final List<Duration> PAUSES =
            List.of(Duration.ofMillis(10), Duration.ofSeconds(1), Duration.ofSeconds(5));

    private final IndexHandle index;
    private final Tier tier;
    private final boolean temporary;
    private final Fields fields;
    private final Executor helpers;
    private final List<Slot> sources;
    private final List<SegmentView> views;
    private volatile boolean cancelled;
    private @Nullable DocumentMap map;
    private Slot.@Nullable Sealed result;
    private @Nullable Throwable failure;

    /**
     * Notes the sources' documents and deletions as they are now, and keeps them in memory until the run ends.
     *
     * @param temporary whether the result is a fast segment that is about to be merged again
     */
    public Rewrite(
            IndexHandle index,
            Fields fields,
            List<? extends Slot> sources,
            Tier tier,
            boolean temporary,
            Executor helpers) {
        this.fields = fields;
        this.temporary = temporary;
        this.helpers = helpers;
        this.tier = tier;
        this.index = index;
        this.sources = List.copyOf(sources);
        this.views = sources.stream().map(Slot::view).toList();
        sources.forEach(Slot::retain);
    }

    /** Rewrites slots of a table on the calling thread, and puts the result in their place. */
    public static void replace(IndexHandle index, SegmentTable table, List<? extends Slot> sources, Tier tier) {
        Rewrite rewrite = new Rewrite(index, table.fields(), sources, tier, false, Runnable::run);
        rewrite.run();
        table.replace(sources, rewrite.finish());
    }

    public List<Slot> sources() {
        return sources;
    }

    /** Asks the run to give up soon. Any thread may call it. */
    public void cancel() {
        cancelled = true;
    }

    /** Writes, syncs and maps the file, unless no document is left. It keeps a failure for {@link #finish()}. */
    public void run() {
        try {
            if (views.stream().anyMatch(view -> view.liveCount() > 0)) {
                writePatiently();
            }
        } catch (IOException | RuntimeException | Error e) {
            failure = e;
        } finally {
            sources.forEach(Slot::release);
        }
    }

    /** A failed seal interrupts the index's writes, which is too high a price for a heap that others filled for a moment. */
    private void writePatiently() throws IOException {
        for (int attempt = 0; ; attempt++) {
            try {
                write();
                return;
            } catch (OutOfMemoryError heapIsFull) {
                if (attempt == PAUSES.size() || !(sources.getFirst() instanceof Slot.Live)) {
                    throw heapIsFull;
                }
                LockSupport.parkNanos(PAUSES.get(attempt).toNanos());
            }
        }
    }

    private void write() throws IOException {
        long file = index.newFileNumber();
        CompactOptions compact = tier == Tier.COMPACT ? CompactOptions.DEFAULT : null;
        String name = FileNames.segment(file);
        map = temporary
                ? SegmentMerger.mergeTemporary(views, index.bm25(), index.directory(), name, () -> cancelled)
                : SegmentMerger.merge(
                        views,
                        index.bm25(),
                        fields::hasPositions,
                        compact,
                        index.directory(),
                        name,
                        () -> cancelled,
                        helpers);
        result = index.openSegment(file);
    }

    /** Returns the size of the file that the run wrote. */
    public long writtenBytes() {
        return result == null ? 0 : result.bytes();
    }

    public boolean failed() {
        return failure != null && !wasCancelled();
    }

    /** Returns whether the run gave up because it was asked to. */
    public boolean wasCancelled() {
        return failure instanceof CancellationException;
    }

    /**
     * Returns the new segment with the deletes that arrived during the run, or null if no document was left, or throws
     * the run's failure. The caller takes over the reference.
     */
    public Slot.@Nullable Sealed finish() {
        if (failure != null) {
            throw Failures.of("writing a segment in " + index.directory().describe(""), failure);
        }
        if (result != null && map != null) {
            result.setFirstSerial(sources.getFirst().firstSerial());
            if (sources.getLast() instanceof Slot.Sealed newest) {
                result.setSealedMs(newest.sealedMs());
            }
            for (int source = 0; source < sources.size(); source++) {
                Deletions now = sources.get(source).deletions();
                int first = now.count() > views.get(source).deletions().count() ? now.next(0) : -1;
                for (int document = first; document >= 0; document = now.next(document + 1)) {
                    int moved = map.map(source, document);
                    if (moved >= 0) {
                        result.delete(moved);
                    }
                }
            }
        }
        return result;
    }

    /** Throws the result away, with its file. */
    public void delete() throws IOException {
        discard();
        if (result != null) {
            index.directory().delete(result.name());
        }
    }

    /** Throws the result away, instead of finishing. The next recovery deletes its file. */
    public void discard() {
        if (result != null) {
            result.release();
        }
    }
}
