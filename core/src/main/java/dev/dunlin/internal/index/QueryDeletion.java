package dev.dunlin.internal.index;

import dev.dunlin.internal.search.MatchSink;
import dev.dunlin.internal.search.Searcher;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.util.ByteRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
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

    private final int mostListed;
    private long count;

    /** Runs the query. That may fail, and changes nothing. */
    public QueryDeletion(SegmentTable table, Searcher searcher, byte[] query, int offset, int length, long deadlineNs) {
        this(table, LISTED, sink -> searcher.forEachMatch(table.snapshot(), query, offset, length, deadlineNs, sink));
    }

    private QueryDeletion(SegmentTable table, int mostListed, Consumer<MatchSink> search) {
        this.mostListed = mostListed;
        slots = table.slots();
        views = slots.stream().map(Slot::view).toList();
        editors = views.stream().map(view -> view.deletions().edit()).toList();
        search.accept(this::match);
    }

    /** Runs the query as every replica of the index does, with the {@link Snapshot#withLiveFields live fields}. */
    public static QueryDeletion onReplica(SegmentTable table, byte[] query, int offset, int length) {
        Snapshot live = table.snapshot().withLiveFields();
        Consumer<MatchSink> search =
                sink -> Searcher.forReplica().forEachMatch(live, query, offset, length, Searcher.NO_DEADLINE, sink);
        QueryDeletion deletion = new QueryDeletion(table, LISTED, search);
        // A replay goes by all fields. Where that makes a difference, the log needs the ids, however many.
        boolean replays = deletion.count <= LISTED
                || deletion.count
                        == new QueryDeletion(table, Searcher.forReplay(), query, offset, length, Searcher.NO_DEADLINE)
                                .count;
        return replays ? deletion : new QueryDeletion(table, Integer.MAX_VALUE, search);
    }

    private void match(int segment, int document) {
        if (editors.get(segment).delete(document) && ++count <= mostListed) {
            listed.addInt(segment);
            listed.addInt(document);
        }
    }

    public long count() {
        return count;
    }

    /** Returns the ids of the matches, unless there are thousands. */
    public Optional<List<ByteRun>> ids() {
        if (count > mostListed) {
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
