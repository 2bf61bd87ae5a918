package dev.dunlin.internal.index;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.build.document.FieldAnalysis;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.live.InvertedChunk;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.build.merge.IdKeys;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.search.plan.LiveFields;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.IndexOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The segments of an index in write order: the sealed ones, perhaps a frozen one that is being sealed, and perhaps the
 * active one that takes new documents. It holds a reference to each. The writer thread owns it, and readers see none
 * of its changes before {@link IndexHandle#publish}.
 */
public final class SegmentTable implements AutoCloseable {
    /** Looking an id up costs about as much as streaming past this many. */
    private static final int LOOKUP_COST = 16;

    private final LiveMemory memory;
    private final Capacity capacity = new Capacity();

    /** Replaced and never changed, so that snapshots can share it. */
    private List<Slot> slots = List.of();

    private Slot.@Nullable Live active;
    private FieldAnalysis schema;
    private Bookmarks bookmarks = Bookmarks.NONE;
    private RebuildState rebuild = RebuildState.NONE;
    private @Nullable FieldAnalysis targetSchema;
    private long documents;
    private long nextSerial;
    private long changes;

    public SegmentTable(IndexOptions options, LiveMemory memory) {
        this.schema = new FieldAnalysis(new Fields(options));
        this.memory = memory;
    }

    public IndexOptions options() {
        return fields().options();
    }

    public Fields fields() {
        return schema.fields();
    }

    /** Returns what the table's documents are parsed with. */
    public FieldAnalysis analysis() {
        return schema;
    }

    /** Takes a larger schema, which none of the documents may contradict. */
    public void declare(Fields fields) {
        schema = new FieldAnalysis(fields);
    }

    public RebuildState rebuild() {
        return rebuild;
    }

    public void setRebuild(RebuildState state) {
        targetSchema = Objects.equals(state.target(), rebuild.target()) ? targetSchema : null;
        rebuild = state;
    }

    /** Returns what the documents will be parsed with once a rebuild has ended, or null if there is none. */
    public @Nullable FieldAnalysis targetAnalysis() {
        if (targetSchema == null && rebuild.target() != null) {
            targetSchema = new FieldAnalysis(new Fields(rebuild.target()));
        }
        return targetSchema;
    }

    /** Ends a rebuild: takes over the references to its segments, which hold exactly the live documents. */
    public void replaceAll(List<Slot.Sealed> rebuilt) {
        schema = Objects.requireNonNull(targetAnalysis());
        setRebuild(RebuildState.NONE);
        close();
        capacity.countOnly(List.of());
        for (Slot.Sealed slot : rebuilt) {
            capacity.include(slot.segment());
            splice(slots.size(), 0, slot);
        }
    }

    /** Returns the serial of the next document. */
    public long nextSerial() {
        return nextSerial;
    }

    /** Returns the serial of the first document that is not sealed, whether or not it has been written yet. */
    long firstUnsealedSerial() {
        for (Slot slot : slots) {
            if (slot instanceof Slot.Live) {
                return slot.firstSerial();
            }
        }
        return nextSerial;
    }

    /** Passes over serials: those of documents that have all been dropped, or those before a stamp. */
    public void skipToSerial(long serial) {
        nextSerial = Math.max(nextSerial, serial);
    }

    public Bookmarks bookmarks() {
        return bookmarks;
    }

    public void setBookmarks(Bookmarks bookmarks) {
        this.bookmarks = bookmarks;
    }

    public List<Slot> slots() {
        return slots;
    }

    /** Returns how often segments have come or gone. */
    public long changes() {
        return changes;
    }

    public List<Slot.Sealed> sealed() {
        return sealed(slots);
    }

    static List<Slot.Sealed> sealed(List<Slot> slots) {
        return slots.stream()
                .filter(Slot.Sealed.class::isInstance)
                .map(Slot.Sealed.class::cast)
                .toList();
    }

    /** Returns the index as it is now, which is valid while the table holds the same slots. */
    public Snapshot snapshot() {
        SegmentView[] views = new SegmentView[slots.size()];
        Arrays.setAll(views, i -> slots.get(i).view());
        return new Snapshot(
                List.of(views), fields(), new Bm25(options().k1(), options().b()));
    }

    /** Refuses a document that would take the index past a limit. On a replica, no merge may change the outcome. */
    public void admit(ParsedDocument document, boolean onReplica) {
        if (onReplica) {
            Capacity.checkRoomOnReplica(documents, () -> snapshot().documentCount());
        }
        capacity.admit(document, documents);
    }

    /**
     * Counts towards the limit the fields that the bookmarks list, or without a list those of the live documents. Unlike
     * the segments' own fields, both are the same on every replica, whenever it has merged or restarted.
     */
    public void countBookmarkedFields() {
        String listed = bookmarks.get(Bookmarks.FIELDS);
        if (!listed.equals(capacity.list())) {
            capacity.countOnly(listed.isEmpty() ? new LiveFields().namesIn(snapshot()) : Capacity.parse(listed));
        }
    }

    /** Returns what {@link Bookmarks#FIELDS} must be to list the fields that count now. */
    public String countedFields() {
        return capacity.list();
    }

    /** Counts a document from the log towards the limits, which it passed when it was written. */
    public void readmit(ParsedDocument document) {
        capacity.include(document);
    }

    /** Refuses a segment that would take the index past a limit. */
    public void admit(Slot.Sealed slot) {
        capacity.admit(slot.segment(), documents);
    }

    /** Adds a document whose older version has been deleted, and returns its serial. */
    public long add(ParsedDocument document) {
        long serial = addUninverted(document);
        invert(null);
        return serial;
    }

    /** See {@link LiveSegment#invert}. */
    public void invert(@Nullable InvertedChunk chunk) {
        if (active != null) {
            active.invert(chunk);
        }
    }

    /** Adds a document but for its terms, which {@link #invert} must add before the table is searched or published. */
    public long addUninverted(ParsedDocument document) {
        if (active == null) {
            active = memory.newSlot(options());
            active.setFirstSerial(nextSerial);
            splice(slots.size(), 0, active);
        }
        active.add(document, nextSerial);
        documents++;
        return nextSerial++;
    }

    /** Returns the serial of the live document with an id, or -1. */
    public long serialOf(byte[] id, int offset, int length) {
        return serialOf(id, offset, length, (_, _) -> {});
    }

    /** Does the same, and first lends the document to a reader. */
    public long serialOf(byte[] id, int offset, int length, ObjIntConsumer<Segment> reader) {
        for (Slot slot : slots.reversed()) {
            int document = slot.find(id, offset, length);
            if (document >= 0 && !slot.deletions().contains(document)) {
                reader.accept(slot.segment(), document);
                return slot.view().serial(document);
            }
        }
        return -1;
    }

    /** Deletes the document with an id, and says whether there was one. A failure changes nothing. */
    public boolean delete(byte[] id, int offset, int length) {
        for (int i = slots.size() - 1; i >= 0; i--) {
            int document = slots.get(i).find(id, offset, length);
            if (document >= 0 && slots.get(i).delete(document)) {
                return true;
            }
        }
        return false;
    }

    /** Ends the active segment, and returns it if there was one. */
    public List<Slot> freeze() {
        List<Slot> frozen = active == null ? List.of() : List.of(active);
        active = null;
        return frozen;
    }

    /** Takes over the caller's reference to a segment that is newer than all others, of which none may be live. */
    public void append(Slot.Sealed slot) {
        capacity.include(slot.segment());
        slot.setFirstSerial(Math.max(nextSerial, slot.firstSerial()));
        nextSerial = slot.endSerial();
        splice(slots.size(), 0, slot);
    }

    /** Replaces adjacent segments by the one merged from them, or by none if no document was left. */
    public void replace(List<? extends Slot> sources, Slot.@Nullable Sealed merged) {
        if (!sources.isEmpty()) {
            int start = Collections.indexOfSubList(slots, sources);
            if (start < 0) {
                throw new IllegalStateException("the merged segments are not neighbours");
            }
            splice(start, sources.size(), merged);
            // The fields that only deleted documents had are gone.
            capacity.countOnly(List.of());
            slots.forEach(slot -> capacity.include(slot.segment()));
        }
    }

    private void splice(int start, int removed, @Nullable Slot added) {
        List<Slot> next = new ArrayList<>(slots);
        List<Slot> range = next.subList(start, start + removed);
        range.forEach(Slot::release);
        range.clear();
        if (added != null) {
            range.add(added);
        }
        slots = List.copyOf(next);
        changes++;
        documents = slots.stream().mapToLong(Slot::documentCount).sum();
    }

    public long activeBytes() {
        return active == null ? 0 : active.bytes();
    }

    /** Returns the memory of the active and the frozen segment. */
    public long liveBytes() {
        long bytes = 0;
        for (int i = slots.size() - 1; i >= 0 && slots.get(i) instanceof Slot.Live live; i--) {
            bytes += live.bytes();
        }
        return bytes;
    }

    @Override
    public void close() {
        active = null;
        splice(0, slots.size(), null);
    }

    /** Deletes all but the last document of each id. A failure changes nothing. */
    public void deleteOlderVersions() {
        deleteOlderVersions(slots.stream().map(Slot::view));
    }

    private void deleteOlderVersions(Stream<SegmentView> views) {
        setDeletions(IdKeys.deleteOlderVersions(views.toList()).stream()
                .map(SegmentView::deletions)
                .toList());
    }

    /** Deletes the documents whose ids a newer segment has. A failure changes nothing. */
    public void deleteReplacedBy(Slot.Sealed newer) {
        if ((long) newer.documentCount() * slots.size() * LOOKUP_COST > documents) {
            deleteOlderVersions(Stream.concat(slots.stream(), Stream.of(newer)).map(Slot::view));
            return;
        }
        List<Deletions> replaced = new ArrayList<>();
        ByteRun id = new ByteRun();
        for (Slot slot : slots) {
            Deletions.Editor deletions = slot.deletions().edit();
            for (int document = 0; document < newer.documentCount(); document++) {
                newer.segment().readId(document, id);
                int found = slot.find(id.array(), 0, id.length());
                if (found >= 0) {
                    deletions.delete(found);
                }
            }
            replaced.add(deletions.build());
        }
        setDeletions(replaced);
    }

    /** Gives each segment its new deletions, which include its old ones. */
    void setDeletions(List<Deletions> deletions) {
        for (int i = 0; i < slots.size(); i++) {
            slots.get(i).setDeletions(deletions.get(i));
        }
    }
}
