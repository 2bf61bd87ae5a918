package dev.dunlin.internal.pairs;

import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Scratch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** Walks a field's documents in windows, each laid out in a {@link WordGrid}. */
final class WindowScan {
    /** A grid of this many words stays in the processor's cache. */
    private static final int WINDOW_TOKENS = 1 << 17;

    /** Receives a window: the source's documents from one number up to another. */
    @FunctionalInterface
    interface Visitor {
        void visit(PairSource source, int from, int to, WordGrid grid) throws IOException;
    }

    private final List<PairSource> sources;
    private final List<FrequentWords.Word> words;
    private final Norms norms;
    private final IntConsumer progress;
    private final WordGrid grid = new WordGrid();
    private final Scratch scratch = new Scratch();

    WindowScan(List<PairSource> sources, List<FrequentWords.Word> words, Norms norms, IntConsumer progress) {
        this.sources = sources;
        this.words = words;
        this.norms = norms;
        this.progress = progress;
    }

    /** Returns a stride that visits about this many tokens. */
    int strideFor(long tokens) {
        long total = sources.stream()
                .mapToLong(source -> source.field().tokenCount())
                .sum();
        return (int) Math.max(1, total / tokens);
    }

    /** Visits one window in every stride, and returns false if one was too large to lay out. */
    boolean scan(int stride, Visitor visitor) throws IOException {
        long window = 0;
        for (PairSource source : sources) {
            List<WordCursor> cursors = open(source.field());
            int size = Math.clamp(
                    (long) WINDOW_TOKENS
                            * source.documentCount()
                            / source.field().tokenCount(),
                    1,
                    WordGrid.MAX_DOCUMENTS);
            for (int from = 0; from < source.documentCount(); from += size) {
                if (window++ % stride == 0) {
                    int to = Math.min(source.documentCount(), from + size);
                    if (!layOut(cursors, from, to)) {
                        return false;
                    }
                    visitor.visit(source, from, to, grid);
                }
            }
        }
        return true;
    }

    private List<WordCursor> open(SegmentField field) {
        scratch.recycle();
        List<WordCursor> cursors = new ArrayList<>();
        TermEntry entry = new TermEntry();
        for (int index = 0; index < words.size(); index++) {
            ByteRun term = words.get(index).term();
            if (field.find(term.array(), 0, term.length(), entry, scratch)) {
                cursors.add(new WordCursor(index + 1, field.postings(entry, norms, scratch)));
            }
        }
        return cursors;
    }

    private boolean layOut(List<WordCursor> cursors, int from, int to) {
        grid.start(to - from);
        for (WordCursor cursor : cursors) {
            if (!cursor.pour(from, to, grid)) {
                return false;
            }
            progress.accept(WINDOW_TOKENS / cursors.size());
        }
        return grid.finish();
    }
}
