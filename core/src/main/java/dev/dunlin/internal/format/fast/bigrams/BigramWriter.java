package dev.dunlin.internal.format.fast.bigrams;

import dev.dunlin.internal.base.agent.Futures;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.format.postings.PostingsWriter;
import dev.dunlin.internal.format.terms.DictionaryWriter;
import dev.dunlin.internal.segment.BigramKey;
import dev.dunlin.internal.segment.scoring.Norms;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Writes a merged field's pair lists. It reads the text twice: a sample of it to
 * choose the pairs, then all of it to collect them. A pair's list is an ordinary one, with its first word's positions.
 */
public final class BigramWriter {
    /** The pairs' lists may take this share of the bytes of the words' lists. */
    private static final double BUDGET_SHARE = 0.11;

    private static final long SAMPLE_TOKENS = 8 << 20;

    /** How many threads collect pairs. Each takes some 20 MB of heap. */
    private static final int PARTS = Math.clamp(
            Math.min(
                    Runtime.getRuntime().availableProcessors(),
                    Runtime.getRuntime().maxMemory() >> 28),
            1,
            8);

    private final Output output;
    private final List<SpillBuffer> spills;
    private final Executor helpers;
    private final PostingsWriter postings;
    private final Norms norms;
    private final int documentCount;
    private final IntConsumer progress;

    public BigramWriter(
            Output output,
            SpillBuffers spills,
            PostingsWriter postings,
            Norms norms,
            int documentCount,
            IntConsumer progress,
            Executor helpers) {
        this.helpers = helpers;
        this.output = output;
        this.spills = IntStream.range(0, PARTS)
                .mapToObj(part -> spills.add("pairs-" + part))
                .toList();
        this.postings = postings;
        this.norms = norms;
        this.documentCount = documentCount;
        this.progress = progress;
    }

    /** Writes the lists, and adds their keys to the dictionary. */
    public void write(BigramText text, FrequentWords frequent, long wordListBytes, DictionaryWriter dictionary)
            throws IOException {
        List<FrequentWords.Word> words = frequent.sorted();
        if (words.isEmpty()) {
            return;
        }
        long budget = (long) (wordListBytes * BUDGET_SHARE);
        List<ByteRun> terms = words.stream().map(FrequentWords.Word::term).toList();
        int[] table = new int[(words.size() + 1) << FrequentWords.NUMBER_BITS];
        int stride = (int) Math.max(1, text.tokenCount() / SAMPLE_TOKENS);
        if (!text.scan(terms, stride, (cells, from, to, _, _, _) -> countPairs(cells, from, to, table))) {
            return;
        }
        int[] pairs = new BigramChooser(words, documentCount, norms.averageLength()).choose(table, stride, budget);
        List<BigramText> parts = text.split(PARTS);
        List<BigramRuns> runs = spills.stream()
                .limit(parts.size())
                .map(spill -> new BigramRuns(spill, table, pairs))
                .toList();
        if (collect(parts, terms, runs)) {
            writeLists(pairs, words, runs, output.position() + budget, dictionary);
        }
        for (SpillBuffer spill : spills) {
            spill.clear();
        }
    }

    /** Scans the parts at the same time, the last on this thread, and returns whether all could be scanned. */
    private boolean collect(List<BigramText> parts, List<ByteRun> terms, List<BigramRuns> runs) throws IOException {
        List<CompletableFuture<Boolean>> scans = new ArrayList<>();
        try {
            for (int part = 0; part < parts.size(); part++) {
                BigramText text = parts.get(part);
                BigramRuns target = runs.get(part);
                scans.add(CompletableFuture.supplyAsync(
                        () -> {
                            try {
                                return text.scan(terms, 1, target::add);
                            } catch (IOException e) {
                                throw new UncheckedIOException(e);
                            }
                        },
                        part + 1 < parts.size() ? helpers : Runnable::run));
            }
        } finally {
            Futures.rethrowing(CompletableFuture.allOf(scans.toArray(CompletableFuture<?>[]::new)));
        }
        return scans.stream().allMatch(CompletableFuture::join);
    }

    private int writeList(int pair, List<BigramRuns> runs) throws IOException {
        long size = 0;
        for (BigramRuns part : runs) {
            size += part.sizeOf(pair);
        }
        postings.start(size);
        for (BigramRuns part : runs) {
            part.addList(pair, postings, norms);
        }
        return postings.finish();
    }

    private static void countPairs(short[] words, int from, int to, int[] table) {
        for (int cell = from; cell < to - 1; cell++) {
            table[FrequentWords.pairAt(words, cell)]++;
        }
    }

    /** The choice rests on estimates, so the budget is enforced here, by leaving out the pairs that come after it. */
    private void writeLists(
            int[] pairs, List<FrequentWords.Word> words, List<BigramRuns> runs, long limit, DictionaryWriter dictionary)
            throws IOException {
        ByteRun key = new ByteRun();
        try (Arena arena = Arena.ofConfined()) {
            for (BigramRuns part : runs) {
                part.startReading(arena);
            }
            for (int pair = 0; pair < pairs.length && output.position() < limit; pair++) {
                long start = output.position();
                int size = writeList(pair + 1, runs);
                if (size > 0) {
                    ByteRun first = words.get((pairs[pair] >>> FrequentWords.NUMBER_BITS) - 1)
                            .term();
                    ByteRun second = words.get((pairs[pair] & ((1 << FrequentWords.NUMBER_BITS) - 1)) - 1)
                            .term();
                    BigramKey.start(key, first.array(), 0, first.length());
                    key.append(second.array(), 0, second.length());
                    dictionary.add(key, size, start, output.position());
                }
                progress.accept(size);
            }
        }
    }

    /**
     * Spends a budget of bytes on the pairs that promise most. A pair's worth is the work that its phrase takes without
     * it, times the chance that it is asked for, over its size. That chance is taken to grow with the pair's frequency
     * and with the rarity of its words: people ask for what is written, but far less often for "of the" than its share of
     * the text. The powers are those that did best for the TREC Terabyte 2005 web queries, taken as phrases.
     */
    private record BigramChooser(List<FrequentWords.Word> words, double documentCount, float averageLength) {
        /** A rarer pair is mostly an accident of the text. */
        private static final int LOWEST_OCCURRENCES = 8;

        /** Comparing two words' positions in a document, in units of intersecting one posting. */
        private static final double POSITIONS_COST = 25;

        private static final int GRADES_PER_DOUBLING = 64;

        /**
         * Turns a table of sampled occurrences, by {@link FrequentWords#pairAt}, into one of the chosen pairs' numbers from 1,
         * and returns the table's index of each chosen pair. They are numbered in the order of their keys.
         */
        int[] choose(int[] table, int stride, long budgetBytes) {
            double[] bytesByGrade = new double[64 * GRADES_PER_DOUBLING];
            for (int index = 0; index < table.length; index++) {
                double occurrences = (double) table[index] * stride;
                table[index] = grade(index, occurrences);
                bytesByGrade[table[index]] += table[index] == 0 ? 0 : bytes(occurrences);
            }
            int lowestGrade = bytesByGrade.length;
            for (double spent = 0;
                    lowestGrade > 1 && (spent == 0 || spent + bytesByGrade[lowestGrade - 1] <= budgetBytes); ) {
                spent += bytesByGrade[--lowestGrade];
            }
            IntStream.Builder chosen = IntStream.builder();
            for (int first : firstWordsInKeyOrder()) {
                for (int second = 1; second <= words.size(); second++) {
                    if (table[first << FrequentWords.NUMBER_BITS | second] >= lowestGrade) {
                        chosen.add(first << FrequentWords.NUMBER_BITS | second);
                    }
                }
            }
            int[] indexes = chosen.build().toArray();
            Arrays.fill(table, 0);
            for (int pair = 0; pair < indexes.length; pair++) {
                table[indexes[pair]] = pair + 1;
            }
            return indexes;
        }

        private List<Integer> firstWordsInKeyOrder() {
            List<ByteRun> keys = new ArrayList<>();
            for (FrequentWords.Word word : words) {
                keys.add(new ByteRun());
                BigramKey.start(
                        keys.getLast(), word.term().array(), 0, word.term().length());
            }
            return IntStream.rangeClosed(1, words.size())
                    .boxed()
                    .sorted((left, right) -> keys.get(left - 1).compareBytes(keys.get(right - 1)))
                    .toList();
        }

        /** Returns the logarithm of a pair's worth, or 0 for one that is not a candidate. */
        private int grade(int index, double occurrences) {
            int first = index >>> FrequentWords.NUMBER_BITS;
            int second = index & ((1 << FrequentWords.NUMBER_BITS) - 1);
            if (first == 0 || second == 0 || occurrences < LOWEST_OCCURRENCES) {
                return 0;
            }
            double firstSize = words.get(first - 1).size();
            double secondSize = words.get(second - 1).size();
            double together = Math.max(firstSize * secondSize / documentCount, Math.min(occurrences, documentCount));
            double work = Math.min(firstSize, secondSize) + POSITIONS_COST * together;
            double rarity = Math.log1p(documentCount / firstSize) * Math.log1p(documentCount / secondSize);
            double chance = Math.pow(occurrences, 0.75) * rarity * rarity;
            return (int) Math.max(1, GRADES_PER_DOUBLING * log2(work * chance / bytes(occurrences)));
        }

        /** Estimates the bytes of a pair's list and dictionary entry. */
        private double bytes(double occurrences) {
            double gapBits = log2(Math.max(1, documentCount / occurrences));
            double documentBits =
                    Math.min(gapBits + (occurrences > Blocks.SIZE ? 5 : 3), 1.25 * documentCount / occurrences + 2);
            double positionBits = log2(averageLength) + 2.5;
            return 16 + occurrences * (documentBits + positionBits + 1) / Byte.SIZE;
        }

        private static double log2(double value) {
            return Math.log(value) / Math.log(2);
        }
    }
}
