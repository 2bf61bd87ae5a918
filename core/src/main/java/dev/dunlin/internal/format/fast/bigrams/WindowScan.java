package dev.dunlin.internal.format.fast.bigrams;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Norms;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/** Rebuilds a field's text from its frequent words' lists, a window of documents at a time, in a {@link WordGrid}. */
public final class WindowScan implements BigramText {
    /** A grid of this many words stays in the processor's cache. */
    private static final int WINDOW_TOKENS = 1 << 17;

    private final List<BigramSource> sources;

    private final Norms norms;
    private final IntConsumer progress;
    private final WordGrid grid = new WordGrid();
    private final Scratch scratch = new Scratch();

    public WindowScan(List<BigramSource> sources, Norms norms, IntConsumer progress) {
        this.sources = sources;
        this.norms = norms;
        this.progress = progress;
    }

    @Override
    public long tokenCount() {
        return sources.stream().mapToLong(source -> source.field().tokenCount()).sum();
    }

    @Override
    public List<BigramText> split(int parts) {
        List<BigramText> texts = new ArrayList<>();
        long total = tokenCount();
        long passed = 0;
        for (int first = 0, end = 1; end <= sources.size(); end++) {
            passed += sources.get(end - 1).field().tokenCount();
            if (passed * parts >= total * (texts.size() + 1)) {
                texts.add(new WindowScan(sources.subList(first, end), norms, progress));
                first = end;
            }
        }
        return texts;
    }

    /** Returns false if a window was too large to lay out. */
    @Override
    public boolean scan(List<ByteRun> words, int stride, Visitor visitor) throws IOException {
        long window = 0;
        for (BigramSource source : sources) {
            List<WordCursor> cursors = open(source.field(), words);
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
                    visit(source, from, to, visitor);
                }
            }
        }
        return true;
    }

    private void visit(BigramSource source, int from, int to, Visitor visitor) throws IOException {
        int[] code = new int[1];
        for (int[] document = {from}; document[0] < to; document[0]++) {
            source.field().lengthCodes(document, 1, code);
            int row = document[0] - from;
            int renumbered = source.renumbering().applyAsInt(document[0]);
            visitor.visit(grid.cells, grid.starts[row], grid.starts[row + 1], renumbered, 0, code[0]);
        }
    }

    private List<WordCursor> open(SegmentField field, List<ByteRun> words) {
        scratch.recycle();
        List<WordCursor> cursors = new ArrayList<>();
        TermEntry entry = new TermEntry();
        for (int index = 0; index < words.size(); index++) {
            ByteRun term = words.get(index);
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

    /** Reads one frequent word's occurrences, a window of documents at a time. */
    private static final class WordCursor {
        private final short number;
        private final Postings postings;
        private final int[] documents = new int[Blocks.BUFFER];
        private final PositionRuns runs = new PositionRuns();
        private int at;
        private int count;
        private boolean located;

        WordCursor(int number, Postings postings) {
            this.number = (short) number;
            this.postings = postings;
        }

        /** Adds the occurrences in a range of documents, and returns false if the grid has no room for them. */
        boolean pour(int from, int to, WordGrid grid) {
            while (at < count || nextBlock()) {
                if (documents[count - 1] < from) {
                    at = count;
                    continue;
                }
                if (!located) {
                    postings.locate(Blocks.ALL_SLOTS, count, runs);
                    located = true;
                }
                while (documents[at] < from) {
                    at++;
                }
                int first = at;
                while (at < count && documents[at] < to) {
                    at++;
                }
                if (!grid.add(this, first, at, from)) {
                    return false;
                }
                if (at < count) {
                    return true;
                }
            }
            return true;
        }

        private boolean nextBlock() {
            at = 0;
            count = postings.next(0, documents);
            located = false;
            return count > 0;
        }
    }

    /**
     * The text of a window of documents, put together again from the frequent words' lists: a cell for each position,
     * holding its word's number or 0. A 0 follows each document.
     */
    private static final class WordGrid {
        static final int MAX_DOCUMENTS = 1 << 16;

        /** These bound the heap. A field with documents too long for them goes without pairs. */
        private static final int MAX_OCCURRENCES =
                (int) Math.min(1 << 22, Runtime.getRuntime().maxMemory() / 100);

        private static final int MAX_CELLS = 4 * MAX_OCCURRENCES;

        /** How far past its end a batch of occurrences may be written. */
        private static final int SLACK = 16;

        /** Where each document's cells start, and where the last one's end. */
        final int[] starts = new int[MAX_DOCUMENTS + 1];

        short[] cells = new short[0];

        private int[] positions = new int[1024];
        private char[] owners = new char[1024];
        private short[] words = new short[1024];
        private int occurrences;
        private int documentCount;

        void start(int documents) {
            documentCount = documents;
            occurrences = 0;
            Arrays.fill(starts, 0, documents + 1, 0);
        }

        /** Adds some of a word's located postings, given the window's first document. */
        boolean add(WordCursor word, int first, int limit, int base) {
            int[] counts = word.runs.counts;
            long end = occurrences;
            for (int run = first; run < limit; run++) {
                end += counts[run];
            }
            if (end + SLACK > positions.length) {
                if (end > MAX_OCCURRENCES) {
                    return false;
                }
                positions = Arrays.copyOf(positions, (int) Math.min(MAX_OCCURRENCES, 2 * end) + SLACK);
                owners = Arrays.copyOf(owners, positions.length);
                words = Arrays.copyOf(words, positions.length);
            }
            word.postings.positions(word.runs, first, limit, positions, occurrences);
            Arrays.fill(words, occurrences, (int) end, word.number);
            int at = occurrences;
            for (int run = first; run < limit; at += counts[run++]) {
                char document = (char) (word.documents[run] - base);
                // Four at a time, needed or not, since a loop that ends at the count would often be mispredicted.
                int i = at;
                do {
                    owners[i] = owners[i + 1] = owners[i + 2] = owners[i + 3] = document;
                    i += 4;
                } while (i < at + counts[run]);
                // Until finish, this holds the document's number of cells.
                starts[document] = Math.max(starts[document], positions[at + counts[run] - 1] + 2);
            }
            occurrences = at;
            return true;
        }

        /** Lays the occurrences out, and returns false if they need too many cells. */
        boolean finish() {
            int total = 0;
            for (int document = 0; document <= documentCount; document++) {
                int length = starts[document];
                if (length > MAX_CELLS - total) {
                    return false;
                }
                starts[document] = total;
                total += length;
            }
            if (cells.length < total) {
                cells = new short[total + total / 4];
            }
            Arrays.fill(cells, 0, total, (short) 0);
            for (int i = 0; i < occurrences; i++) {
                cells[starts[owners[i]] + positions[i]] = words[i];
            }
            return true;
        }
    }
}
