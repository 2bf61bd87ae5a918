package dev.dunlin.internal.compare;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.dunlin.internal.analysis.Analyzers;
import dev.dunlin.internal.document.DocumentParser;
import dev.dunlin.internal.fast.FastSegment;
import dev.dunlin.internal.io.Directory;
import dev.dunlin.internal.io.FileDirectory;
import dev.dunlin.internal.live.LiveSegment;
import dev.dunlin.internal.live.PagePool;
import dev.dunlin.internal.merge.SegmentMerger;
import dev.dunlin.internal.scoring.Bm25;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Builds Dunlin's index: one fast segment, with positions and ids but no stored text. */
final class DunlinIndex implements Corpus.Sink {
    static final Bm25 BM25 = new Bm25(1.2f, 0.75f);
    static final String SEGMENT = "segment";

    private static final long BUDGET_BYTES = 512L << 20;

    private final DocumentParser parser = new DocumentParser();
    private final List<String> parts = new ArrayList<>();
    private final PagePool pool = new PagePool(BUDGET_BYTES);
    private final Directory directory;
    private LiveSegment live = newLiveSegment();

    private DunlinIndex(Path folder) {
        directory = new FileDirectory(folder);
    }

    static void build(Corpus corpus, Path folder) throws IOException {
        DunlinIndex index = new DunlinIndex(folder);
        try {
            corpus.read(index);
            index.seal();
            index.mergeParts();
        } finally {
            index.live.close();
            index.pool.close();
        }
    }

    @Override
    public void document(String id, String text) throws IOException {
        if (live.bytesUsed() > BUDGET_BYTES) {
            seal();
        }
        StringBuilder object = new StringBuilder("{\"" + Corpus.FIELD + "\":\"");
        JsonStringEncoder.getInstance().quoteAsString(text, object);
        byte[] json = object.append("\"}").toString().getBytes(UTF_8);
        byte[] key = id.getBytes(UTF_8);
        live.add(parser.parse(key, 0, key.length, json, 0, json.length));
    }

    private LiveSegment newLiveSegment() {
        return new LiveSegment(pool, Analyzers.create(Analyzers.STANDARD), false);
    }

    private void seal() throws IOException {
        parts.add("part-" + parts.size());
        SegmentMerger.merge(
                List.of(new SegmentView(live.view(), Deletions.NONE)), BM25, directory, parts.getLast(), () -> false);
        live.close();
        live = newLiveSegment();
    }

    private void mergeParts() throws IOException {
        if (parts.size() == 1) {
            directory.rename(parts.getFirst(), SEGMENT);
            return;
        }
        List<FastSegment> segments = new ArrayList<>();
        try {
            for (String part : parts) {
                segments.add(FastSegment.open(directory, part));
            }
            List<SegmentView> views = segments.stream()
                    .map(part -> new SegmentView(part, Deletions.NONE))
                    .toList();
            SegmentMerger.merge(views, BM25, directory, SEGMENT, () -> false);
        } finally {
            segments.forEach(FastSegment::close);
        }
        for (String part : parts) {
            directory.delete(part);
        }
    }
}
