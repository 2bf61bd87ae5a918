package dev.dunlin.internal.compare;

import dev.dunlin.internal.analysis.Analyzers;
import dev.dunlin.internal.fast.FastSegment;
import dev.dunlin.internal.io.FileDirectory;
import dev.dunlin.internal.search.Searcher;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.util.ByteRun;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Dunlin's searcher on one fast segment, as a reader thread of the server uses it. */
final class DunlinContender implements Contender {
    private final FastSegment segment;
    private final Snapshot snapshot;
    private final Searcher searcher = new Searcher();

    DunlinContender(Path index) throws IOException {
        segment = FastSegment.open(new FileDirectory(index), DunlinIndex.SEGMENT);
        snapshot =
                new Snapshot(List.of(new SegmentView(segment, Deletions.NONE)), Analyzers.STANDARD, DunlinIndex.BM25);
    }

    @Override
    public long run(Query query, Mode mode) {
        searcher.search(snapshot, query.utf8, 0, query.utf8.length, mode.limit, mode.counts, Searcher.NO_DEADLINE);
        return mode.counts ? searcher.total() : searcher.hitCount();
    }

    @Override
    public int hitCount() {
        return searcher.hitCount();
    }

    @Override
    public float score(int rank) {
        return searcher.score(rank);
    }

    @Override
    public String id(int rank) {
        ByteRun id = new ByteRun();
        searcher.readId(rank, id);
        return id.toString();
    }

    @Override
    public void close() {
        segment.close();
    }
}
