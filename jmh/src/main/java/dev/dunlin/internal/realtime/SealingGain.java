package dev.dunlin.internal.realtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.build.document.DocumentParser;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.build.live.PagePool;
import dev.dunlin.internal.build.merge.SegmentMerger;
import dev.dunlin.internal.format.sealed.SealedSegment;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.Race;
import dev.dunlin.internal.harness.Report;
import dev.dunlin.internal.harness.Timing;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.Document;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Compares one live segment with the file sealed from it: its size, and the mean time of the same queries. */
record SealingGain(List<String> queries, Path work, Report report) {
    private static final int ROUNDS = 15;

    void measure(List<Document> documents) throws IOException {
        report.line("\nWhat sealing gains. The Omnisearch text reports 55%% of memory and about 50%% of query time.\n");
        report.table(2, "segment | figure | live | sealed | saving");
        List<Document> oneSeal = documents.subList(0, Math.min(documents.size(), 30_000));
        compare(documents, false);
        compare(oneSeal, false);
        compare(oneSeal, true);
    }

    private void compare(List<Document> documents, boolean store) throws IOException {
        try (Folders.Temporary folder = Folders.temporary(work);
                PagePool pool = new PagePool(0);
                LiveSegment live = new LiveSegment(pool, Analyzers.create(Analyzers.UNIVERSAL), store)) {
            DocumentParser parser = new DocumentParser();
            for (Document document : documents) {
                byte[] id = document.id().getBytes(UTF_8);
                byte[] json = document.jsonBytes();
                live.add(parser.parse(id, 0, id.length, json, 0, json.length));
            }
            Directory directory = new FileDirectory(folder.path());
            SegmentMerger.merge(views(live.view()), Bm25.DEFAULT, directory, "sealed", () -> false);
            try (SealedSegment sealed = SealedSegment.open(directory, "sealed")) {
                String segment = "%,d documents, text %s".formatted(documents.size(), store ? "stored" : "not stored");
                add(segment, "memory, MB", live.bytesUsed() / 1e6, sealed.fileBytes() / 1e6);
                if (!store) {
                    add(segment, "top ten, µs", time(live.view(), sealed, 10));
                    add(segment, "count, µs", time(live.view(), sealed, 0));
                }
            }
        }
    }

    private static List<SegmentView> views(Segment segment) {
        return List.of(new SegmentView(segment, Deletions.NONE));
    }

    private double[] time(Segment live, Segment sealed, int limit) throws IOException {
        List<byte[]> encoded =
                queries.stream().map(query -> query.getBytes(UTF_8)).toList();
        Searcher searcher = new Searcher();
        Race<Segment> race = new Race<>(List.of(live, sealed), List.of(tier -> {
            Snapshot snapshot = new Snapshot(views(tier), Analyzers.UNIVERSAL, Bm25.DEFAULT);
            return Timing.each(
                    encoded,
                    query ->
                            searcher.search(snapshot, query, 0, query.length, limit, limit == 0, Searcher.NO_DEADLINE));
        }));
        // The first run is the warm-up.
        race.run(ROUNDS);
        return Timing.figures(
                race.run(ROUNDS), tier -> Timing.median(tier.getFirst().byRound()));
    }

    /** Takes the figure of the live segment, and then that of the sealed one. */
    private void add(String segment, String figure, double... tiers) {
        report.row(
                "%s | %s | %.1f | %.1f | %.0f%%", segment, figure, tiers[0], tiers[1], 100 * (1 - tiers[1] / tiers[0]));
    }
}
