package dev.dunlin.internal.pairs;

import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.io.SpillBuffer;
import dev.dunlin.internal.io.SpillBuffers;
import dev.dunlin.internal.postings.PostingsWriter;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.segment.PairKey;
import dev.dunlin.internal.terms.DictionaryWriter;
import dev.dunlin.internal.util.ByteRun;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * Writes a merged field's pair lists. It rebuilds the text from the frequent words' lists twice: a sample of it to
 * choose the pairs, then all of it to collect them. A pair's list is an ordinary one, with its first word's positions.
 */
public final class PairWriter {
    /** The pairs' lists may take this share of the bytes of the words' lists. */
    private static final double BUDGET_SHARE = 0.14;

    private static final long SAMPLE_TOKENS = 8 << 20;

    private final Output output;
    private final SpillBuffer spill;
    private final PostingsWriter postings;
    private final Norms norms;
    private final int documentCount;
    private final IntConsumer progress;
    private final int[] oneDocument = new int[1];
    private final int[] oneCode = new int[1];

    public PairWriter(
            Output output,
            SpillBuffers spills,
            PostingsWriter postings,
            Norms norms,
            int documentCount,
            IntConsumer progress) {
        this.output = output;
        this.spill = spills.add("pairs");
        this.postings = postings;
        this.norms = norms;
        this.documentCount = documentCount;
        this.progress = progress;
    }

    /** Writes the lists, and adds their keys to the dictionary. */
    public void write(List<PairSource> sources, FrequentWords frequent, long wordListBytes, DictionaryWriter dictionary)
            throws IOException {
        List<FrequentWords.Word> words = frequent.sorted();
        if (words.isEmpty()) {
            return;
        }
        long budget = (long) (wordListBytes * BUDGET_SHARE);
        WindowScan scan = new WindowScan(sources, words, norms, progress);
        int[] table = new int[(words.size() + 1) << FrequentWords.NUMBER_BITS];
        int stride = scan.strideFor(SAMPLE_TOKENS);
        if (!scan.scan(stride, (source, from, to, grid) -> countPairs(grid, to - from, table))) {
            return;
        }
        int[] pairs = new PairChooser(words, documentCount, norms.averageLength()).choose(table, stride, budget);
        PairRuns runs = new PairRuns(spill, pairs.length);
        if (scan.scan(1, (source, from, to, grid) -> collect(source, from, to, grid, table, runs))) {
            writeLists(pairs, words, runs, output.position() + budget, dictionary);
        }
        spill.clear();
    }

    private static void countPairs(WordGrid grid, int documents, int[] table) {
        for (int cell = 0; cell < grid.starts[documents] - 1; cell++) {
            table[grid.pairAt(cell)]++;
        }
    }

    private void collect(PairSource source, int from, int to, WordGrid grid, int[] table, PairRuns runs)
            throws IOException {
        for (int document = from; document < to; document++) {
            int renumbered = source.renumbering().applyAsInt(document);
            oneDocument[0] = document;
            source.field().lengthCodes(oneDocument, 1, oneCode);
            int start = grid.starts[document - from];
            int end = renumbered < 0 ? start : grid.starts[document - from + 1] - 1;
            for (int cell = start; cell < end; cell++) {
                int number = table[grid.pairAt(cell)];
                if (number != 0) {
                    runs.add(number - 1, renumbered, cell - start, oneCode[0]);
                }
            }
            runs.betweenDocuments();
        }
    }

    /** The choice rests on estimates, so the budget is enforced here, by leaving out the pairs that come after it. */
    private void writeLists(
            int[] pairs, List<FrequentWords.Word> words, PairRuns runs, long limit, DictionaryWriter dictionary)
            throws IOException {
        ByteRun key = new ByteRun();
        try (Arena arena = Arena.ofConfined()) {
            runs.startReading(arena);
            for (int pair = 0; pair < pairs.length && output.position() < limit; pair++) {
                long start = output.position();
                int size = runs.writeList(pair, postings, norms);
                if (size > 0) {
                    ByteRun first = words.get((pairs[pair] >>> FrequentWords.NUMBER_BITS) - 1)
                            .term();
                    ByteRun second = words.get((pairs[pair] & ((1 << FrequentWords.NUMBER_BITS) - 1)) - 1)
                            .term();
                    PairKey.start(key, first.array(), 0, first.length());
                    key.append(second.array(), 0, second.length());
                    dictionary.add(key, size, start, output.position());
                }
                progress.accept(size);
            }
        }
    }
}
