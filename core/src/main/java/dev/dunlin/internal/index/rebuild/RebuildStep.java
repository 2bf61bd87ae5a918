package dev.dunlin.internal.index.rebuild;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.merge.SegmentMerger;
import dev.dunlin.internal.format.compact.CompactOptions;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.index.commit.FileNames;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Indexes the live documents of adjacent segments again, from their stored text, as one segment of the same tier. Each
 * keeps its serial, and so its version and its place in the order of writing. The slots' owner makes the step, any one
 * thread then calls {@link #run}, and the owner takes the result.
 */
public final class RebuildStep {
    private final IndexHandle index;
    private final IndexOptions target;
    private final List<Slot> sources;
    private final List<SegmentView> views;
    private final long maxBytes;
    private final long sealedMs;
    private volatile boolean cancelled;
    private long nextSerial;
    private long copiedBytes;
    private Commit.@Nullable Entry part;
    private @Nullable DunlinException failure;

    /**
     * Notes the sources as they are now, and keeps them in memory until the run ends.
     *
     * @param fromSerial documents before it are left out
     * @param maxBytes the step ends early once it has read this much text
     */
    public RebuildStep(IndexHandle index, IndexOptions target, List<Slot> sources, long fromSerial, long maxBytes) {
        this.index = index;
        this.target = target;
        this.sources = List.copyOf(sources);
        this.views = sources.stream().map(Slot::view).toList();
        this.nextSerial = fromSerial;
        this.maxBytes = maxBytes;
        sealedMs = sources.getLast() instanceof Slot.Sealed newest ? newest.sealedMs() : System.currentTimeMillis();
        sources.forEach(Slot::retain);
    }

    /** Indexes a bulk load's segment again, on the calling thread. It takes over the reference, and deletes the file. */
    public static Slot.Sealed convert(
            IndexHandle index, Slot.Sealed loaded, IndexOptions target, BulkBuilder.Budget budget, Executor helpers) {
        RebuildStep step = new RebuildStep(index, target, List.of(loaded), 0, Long.MAX_VALUE);
        loaded.release();
        step.run(budget, helpers, _ -> {});
        try {
            index.directory().delete(loaded.name());
            Commit.Entry part = Objects.requireNonNull(step.result());
            Slot.Sealed converted = index.openSegment(part.file());
            converted.setFirstSerial(part.firstSerial());
            return converted;
        } catch (IOException e) {
            throw Failures.of("finishing a bulk load in " + index.directory().describe(""), e);
        }
    }

    /** Asks the run to give up soon, and marks its result as unwanted. Any thread may call it. */
    public void cancel() {
        cancelled = true;
    }

    public boolean isCancelled() {
        return cancelled;
    }

    /** Writes and syncs the file, and tells each serial that it reaches. It keeps a failure for {@link #result()}. */
    public void run(BulkBuilder.Budget budget, Executor helpers, LongConsumer progress) {
        try (BulkBuilder builder =
                BulkBuilder.forRebuild(index, new Fields(target), this::checkpoint, budget, helpers)) {
            long firstSerial = copy(builder, progress);
            Slot.Sealed fast = builder.finish();
            if (fast != null) {
                try {
                    long file = sources.getFirst().tier() == Tier.COMPACT ? compact(fast, helpers) : fast.file();
                    part = new Commit.Entry(file, firstSerial, sealedMs, fast.documentCount(), 0, 0);
                } finally {
                    fast.release();
                }
            }
        } catch (IOException | RuntimeException | Error e) {
            failure = Failures.of("writing a segment in " + index.directory().describe(""), e);
        } finally {
            sources.forEach(Slot::release);
        }
    }

    private void checkpoint() {
        if (cancelled) {
            throw new CancellationException("the rebuild was cancelled");
        }
    }

    /** Returns the serial of the first document that it added. */
    private long copy(BulkBuilder builder, LongConsumer progress) {
        ByteRun id = new ByteRun();
        ByteRun json = new ByteRun();
        Scratch scratch = new Scratch();
        long firstSerial = -1;
        for (SegmentView view : views) {
            int count = view.segment().documentCount();
            for (int document = view.firstFrom(nextSerial); document < count && copiedBytes < maxBytes; document++) {
                long serial = view.serial(document);
                nextSerial = serial + 1;
                if (view.deletions().contains(document)) {
                    continue;
                }
                view.segment().readId(document, id);
                view.segment().readSource(document, json, scratch);
                scratch.recycle();
                add(builder, id, json);
                firstSerial = firstSerial < 0 ? serial : firstSerial;
                builder.stamp(serial - firstSerial);
                copiedBytes += id.length() + json.length();
                progress.accept(nextSerial);
            }
        }
        return firstSerial;
    }

    private static void add(BulkBuilder builder, ByteRun id, ByteRun json) {
        try {
            builder.add(id.array(), 0, id.length(), json.array(), 0, json.length());
        } catch (DunlinException e) {
            if (!isMisfit(e)) {
                throw e;
            }
            throw new DunlinException(
                    e.kind(),
                    "the new schema cannot take the document " + Printable.quote(id.toString()) + ": " + e.getMessage(),
                    e);
        }
    }

    /** Returns whether a failure comes from the documents, and not from this machine. */
    public static boolean isMisfit(DunlinException failure) {
        return failure.kind() == DunlinException.Kind.BAD_DOCUMENT
                || failure.kind() == DunlinException.Kind.LIMIT_EXCEEDED;
    }

    private long compact(Slot.Sealed fast, Executor helpers) throws IOException {
        long file = index.newFileNumber();
        try {
            SegmentMerger.merge(
                    List.of(fast.view()),
                    new Bm25(target.k1(), target.b()),
                    _ -> true,
                    CompactOptions.DEFAULT,
                    index.directory(),
                    FileNames.segment(file),
                    this::isCancelled,
                    helpers);
            return file;
        } finally {
            index.directory().delete(fast.name());
        }
    }

    /** Returns the new segment, or null if no document was live, or throws the run's failure. */
    public Commit.@Nullable Entry result() {
        if (failure != null) {
            throw failure;
        }
        return part;
    }

    /** Deletes the new segment, instead of using it. */
    public void discard() throws IOException {
        if (part != null) {
            index.directory().delete(part.segmentName());
        }
    }

    /** Returns the serial from which the next step goes on. */
    public long nextSerial() {
        return nextSerial;
    }

    /** Returns the size of the ids and the text that it read. */
    public long copiedBytes() {
        return copiedBytes;
    }
}
