package dev.dunlin.internal.index;

import dev.dunlin.internal.base.agent.Reaper;
import dev.dunlin.internal.base.agent.Shared;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.live.InvertedChunk;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.format.sealed.SealedSegment;
import dev.dunlin.internal.index.commit.FileNames;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.model.SegmentStats;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A segment's place in an index, with its deletions so far. The writer thread owns it, except for the reference count
 * and what {@link #stats} reads.
 */
public abstract sealed class Slot {
    private final Shared lifetime;
    private Deletions.Editor deletions = Deletions.NONE.edit();
    private long firstSerial;

    Slot(Shared lifetime) {
        this.lifetime = lifetime;
    }

    /** Returns an immutable view of the documents so far. */
    abstract Segment segment();

    /** Returns the newest document with an id, deleted or not, or -1. */
    int find(byte[] id, int offset, int length) {
        return segment().find(id, offset, length);
    }

    /** Returns the number of documents, deleted ones included. */
    public int documentCount() {
        return segment().documentCount();
    }

    /** Returns the tier that it has, or will have once it is sealed. */
    public Tier tier() {
        return Tier.FAST;
    }

    /** Returns the size of the file, or of the memory while there is no file. */
    public abstract long bytes();

    /** Describes a view of this slot. Any thread that holds a reference may call it. */
    abstract SegmentStats stats(SegmentView view);

    public final SegmentView view() {
        return new SegmentView(segment(), deletions(), firstSerial);
    }

    /** See {@link SegmentView#serial}. */
    public final long firstSerial() {
        return firstSerial;
    }

    /** Places the segment in the order of writing, before any view of it is taken. */
    public final void setFirstSerial(long serial) {
        firstSerial = serial;
    }

    public final Deletions deletions() {
        return deletions.build();
    }

    /** Returns false if the document was deleted already. */
    public final boolean delete(int document) {
        return deletions.delete(document);
    }

    /** Replaces the deletions by a set that includes them. */
    public final void setDeletions(Deletions larger) {
        deletions = larger.edit();
    }

    /** Keeps the memory or the mapping until a matching {@link #release()}. */
    public final void retain() {
        lifetime.retain();
    }

    public final void release() {
        lifetime.release();
    }

    /** See {@link SegmentStats}. */
    private record SegmentFigures(
            String name, String tier, long documents, long deletedDocuments, long bytes, Map<String, Long> sectionBytes)
            implements SegmentStats {}

    /** A segment in memory, whose documents are durable only in the log. */
    public static final class Live extends Slot {
        private final LiveSegment live;
        private @Nullable Segment view;

        /** A copy for {@link #stats}, which other threads call. It orders nothing. */
        private volatile long bytesAtView;

        Live(LiveSegment live, Shared lifetime) {
            super(lifetime);
            this.live = live;
        }

        void add(ParsedDocument document, long serial) {
            view = null;
            live.addUninverted(document, serial - firstSerial());
        }

        void invert(@Nullable InvertedChunk chunk) {
            view = live.hasUninverted() ? null : view;
            live.invert(chunk);
        }

        @Override
        Segment segment() {
            if (view == null) {
                view = live.view();
                bytesAtView = live.bytesUsed();
            }
            return view;
        }

        @Override
        public int find(byte[] id, int offset, int length) {
            return live.find(id, offset, length);
        }

        @Override
        public int documentCount() {
            return live.documentCount();
        }

        @Override
        public long bytes() {
            return live.bytesUsed();
        }

        @Override
        SegmentStats stats(SegmentView view) {
            return new SegmentFigures(
                    "live", "live", view.liveCount(), view.deletions().count(), bytesAtView, Map.of());
        }
    }

    /** A segment in a mapped file. */
    public static final class Sealed extends Slot {
        private final long file;
        private final SealedSegment segment;
        private long sealedMs = System.currentTimeMillis();

        private Sealed(long file, SealedSegment segment, Reaper reaper) {
            super(new Shared(reaper, segment::close));
            this.file = file;
            this.segment = segment;
        }

        /** Maps a segment's file. The caller holds the one reference. */
        public static Sealed open(Directory directory, long file, LiveMemory memory) throws IOException {
            return new Sealed(
                    file, SealedSegment.open(directory, FileNames.segment(file), memory.cache()), memory.reaper());
        }

        /** Returns the number of the file. */
        public long file() {
            return file;
        }

        public boolean isOutdated() {
            return segment.isOutdated();
        }

        @Override
        public Tier tier() {
            return segment.tier();
        }

        /** Returns when its newest document was first sealed, by the wall clock. Only the age policy looks at it. */
        public long sealedMs() {
            return sealedMs;
        }

        public void setSealedMs(long epochMs) {
            sealedMs = epochMs;
        }

        public String name() {
            return FileNames.segment(file);
        }

        /** Returns the serial after the last document's. */
        long endSerial() {
            return firstSerial() + segment.serialCount();
        }

        /** Reads the whole file, and throws {@code CORRUPT} if any of it is wrong. */
        public void verify() {
            segment.verify();
        }

        @Override
        Segment segment() {
            return segment;
        }

        @Override
        public long bytes() {
            return segment.fileBytes();
        }

        @Override
        SegmentStats stats(SegmentView view) {
            return new SegmentFigures(
                    name(),
                    tier().toString(),
                    view.liveCount(),
                    view.deletions().count(),
                    bytes(),
                    segment.sectionBytes());
        }
    }
}
