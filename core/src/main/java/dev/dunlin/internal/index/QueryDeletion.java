package dev.dunlin.internal.index;

import dev.dunlin.internal.search.Searcher;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.util.ByteRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.agrona.collections.IntArrayList;

/** The documents that a delete by query has matched, before any of them is deleted. The writer thread owns it. */
public final class QueryDeletion {
    /** Up to so many matches are remembered one by one. */
    private static final int LISTED = 4096;

    private final List<Slot> slots;
    private final List<SegmentView> views;
    private final List<Deletions.Editor> editors;

    /** Pairs of a segment and a document. */
    private final IntArrayList listed = new IntArrayList();

    private final Snapshot snapshot;
    private long count;

    /** Runs the query on a snapshot of the table. That may fail, and changes nothing. */
    public QueryDeletion(
            SegmentTable table,
            Snapshot snapshot,
            Searcher searcher,
            byte[] query,
            int offset,
            int length,
            long deadlineNs) {
        this.snapshot = snapshot;
        slots = table.slots();
        views = slots.stream().map(Slot::view).toList();
        editors = views.stream().map(view -> view.deletions().edit()).toList();
        searcher.forEachMatch(snapshot, query, offset, length, deadlineNs, this::match);
    }

    /** Returns the fields that gave the query its meaning. A merge may drop some before the log is replayed. */
    public String fields() {
        return snapshot.describeFields();
    }

    private void match(int segment, int document) {
        if (editors.get(segment).delete(document) && ++count <= LISTED) {
            listed.addInt(segment);
            listed.addInt(document);
        }
    }

    public long count() {
        return count;
    }

    /** Returns the ids of the matches, unless there are thousands. */
    public Optional<List<ByteRun>> ids() {
        if (count > LISTED) {
            return Optional.empty();
        }
        List<ByteRun> ids = new ArrayList<>();
        for (int i = 0; i < listed.size(); i += 2) {
            ids.add(new ByteRun());
            views.get(listed.getInt(i)).segment().readId(listed.getInt(i + 1), ids.getLast());
        }
        return Optional.of(ids);
    }

    /** Deletes the matches from the table, which must not have changed. */
    public void apply() {
        for (int i = 0; i < slots.size(); i++) {
            slots.get(i).setDeletions(editors.get(i).build());
        }
    }
}
