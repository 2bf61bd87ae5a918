package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.util.Arrays;

/**
 * One word in several fields, scored as BM25F does: the fields' normalized counts are added up, and the sum is saturated
 * once. The longest list is the <i>main</i> one. It is skipped through and bounded as if it were the only one, and the few
 * documents of the others are merged into its batches.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class CombinedWord extends Matcher {
    private static final Scratch.Key<CombinedWord> KEY = new Scratch.Key<>(CombinedWord::new).holding(8);
    private static final Scratch.Key<Buffers> BUFFERS = new Scratch.Key<>(Buffers::new);
    private static final double SLACK = Saturation.of(0);

    /** Ascending documents or indexes from one side, and how many of them have been merged. */
    private static class Run {
        final int[] items = new int[Blocks.BUFFER];
        int at;
        int count;

        final void filled(int itemCount) {
            at = 0;
            count = itemCount;
        }
    }

    private static final class CountedRun extends Run {
        final double[] counts = new double[Blocks.BUFFER];
    }

    /** What a word needs only during one call. */
    private static final class Buffers {
        final Run inMain = new Run();
        final CountedRun inOthers = new CountedRun();
        final int[] numbers = new int[Blocks.BUFFER];
        final double[] saturations = new double[Blocks.BUFFER];
    }

    private final Run readMain = new Run();
    private final CountedRun readOthers = new CountedRun();

    /** By slot of the result: the other fields' normalized count, and the slot in the main list's result or -1. */
    private final double[] extras = new double[Blocks.BUFFER];

    private final int[] mainSlots = new int[Blocks.BUFFER];
    private final int[] slotsWithExtras = new int[Blocks.BUFFER];
    private int extraCount;
    private int mainCount;

    /** Whether the result is just the main list's, in which case {@link #mainSlots} is not kept. */
    private boolean aligned;

    private boolean othersEnded;
    private Postings main;
    private FieldScorer mainScorer;
    Matcher others;
    private MatcherFactory factory;
    private Buffers buffers;
    private float weight;

    private CombinedWord() {}

    /** The scorer's weight is the main field's. The other matcher scores the sum of {@link NormalizedCount}s. */
    public static Matcher of(
            Postings main, FieldScorer mainScorer, Matcher others, float weight, MatcherFactory factory) {
        CombinedWord word = factory.scratch().take(KEY);
        word.main = main;
        word.mainScorer = mainScorer;
        word.others = others;
        word.weight = weight;
        word.factory = factory;
        word.buffers = factory.scratch().shared(BUFFERS);
        word.readMain.filled(0);
        word.readOthers.filled(0);
        word.othersEnded = false;
        word.cost = main.size() + others.cost;
        word.maxScore = weight * (word.saturation(main.maxSaturation(), others.maxScore) + SLACK);
        return word;
    }

    /** Returns the word's saturation, given what the main field would have without its weight, and the others' count. */
    private double saturation(double ofMain, double extra) {
        double rest = 1 - ofMain;
        if (rest <= 0) {
            return 1;
        }
        double scaled = mainScorer.weight() * ofMain + extra * rest;
        return scaled / (rest + scaled);
    }

    /** Returns whether its main list is a bitmap that {@link #mainAlone} can stand for. */
    boolean hasPlainBitmap() {
        return main instanceof Bitmap && mainScorer.weight() == 1;
    }

    /** Returns what matches and scores the same outside the other fields. It uses this word up. */
    Matcher mainAlone() {
        return factory.term(main, mainScorer.weigh(weight));
    }

    @Override
    double scoreAtRank(long rank) {
        return weight * (saturation(Math.max(0, main.saturationAtRank(rank)), 0) - SLACK);
    }

    @Override
    public int next(double floor, int[] documents) {
        if (readMain.at < readMain.count) {
            // A probe may have replaced the result that the rest of this batch belongs to.
            return probe(documents, mergeRead(documents), buffers.numbers);
        }
        double wanted = floor > 0 ? Math.clamp(floor / weight - 2 * SLACK, 0, 0.999) : 0;
        double needed = (wanted / (1 - wanted) - others.maxScore) / mainScorer.weight();
        if (needed <= 0) {
            readMain.filled(factory.read(main, 0, readMain.items));
            return mergeRead(documents);
        }
        // No document can compete without the main field.
        int count = factory.read(main, needed / (1 + needed), documents);
        startResult(count);
        CountedRun found = probeOthers(documents, count);
        for (int i = 0; i < found.count; i++) {
            addExtra(found.items[i], found.counts[i]);
        }
        return count;
    }

    private int mergeRead(int[] documents) {
        startResult(readMain.count);
        int last = readMain.count == 0 ? Integer.MAX_VALUE : readMain.items[readMain.count - 1];
        int count = 0;
        do {
            if (readOthers.at == readOthers.count && !othersEnded) {
                readOthers.filled(others.next(0, readOthers.items));
                score(readOthers, readOthers.items);
                othersEnded = readOthers.count == 0;
            }
            count = merge(readMain, readOthers, last, documents, count);
        } while (readOthers.at == readOthers.count && !othersEnded);
        return takeMain(readMain, readMain.count, documents, count);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        factory.deadline.step();
        CountedRun inOthers = probeOthers(candidates, count);
        if (inOthers.count == 0) {
            startResult(main.probe(candidates, count, kept));
            return mainCount;
        }
        Run inMain = buffers.inMain;
        inMain.filled(main.probe(candidates, count, inMain.items));
        startResult(inMain.count);
        return takeMain(inMain, inMain.count, kept, merge(inMain, inOthers, Integer.MAX_VALUE, kept, 0));
    }

    private CountedRun probeOthers(int[] candidates, int count) {
        CountedRun found = buffers.inOthers;
        found.filled(count == 0 ? 0 : others.probe(candidates, count, found.items));
        for (int i = 0; i < found.count; i++) {
            buffers.numbers[i] = candidates[found.items[i]];
        }
        score(found, buffers.numbers);
        return found;
    }

    private void score(CountedRun run, int[] documents) {
        if (run.count > 0) {
            Arrays.fill(run.counts, 0, run.count, 0);
            others.addScores(Blocks.ALL_SLOTS, documents, run.count, run.counts);
        }
    }

    private void startResult(int inMain) {
        for (int i = 0; i < extraCount; i++) {
            extras[slotsWithExtras[i]] = 0;
        }
        extraCount = 0;
        mainCount = inMain;
        aligned = true;
    }

    private void addExtra(int slot, double count) {
        extras[slot] = count;
        slotsWithExtras[extraCount++] = slot;
    }

    /** Appends to the result the others' items up to a last one, with the main items before them, while there is room. */
    private int merge(Run inMain, CountedRun inOthers, int last, int[] target, int from) {
        int count = from;
        for (int item; inOthers.at < inOthers.count && (item = inOthers.items[inOthers.at]) <= last; count++) {
            int end = inMain.at;
            for (int left = inMain.count - end; left > 0; left >>>= 1) {
                int half = (left + 1) >>> 1;
                end += half & ((inMain.items[end + half - 1] - item) >> 31);
            }
            count = takeMain(inMain, end, target, count);
            if (count == Blocks.BATCH) {
                break;
            }
            boolean inBoth = end < inMain.count && inMain.items[end] == item;
            aligned &= inBoth;
            target[count] = item;
            mainSlots[count] = inBoth ? inMain.at++ : -1;
            addExtra(count, inOthers.counts[inOthers.at++]);
        }
        return count;
    }

    private int takeMain(Run inMain, int end, int[] target, int count) {
        int length = Math.min(end - inMain.at, Blocks.BATCH - count);
        System.arraycopy(inMain.items, inMain.at, target, count, length);
        System.arraycopy(Blocks.ALL_SLOTS, inMain.at, mainSlots, count, length);
        inMain.at += length;
        return count + length;
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        int[] counts = factory.counts;
        readMainCounts(slots, count, counts);
        int[] codes = factory.lengthCodes;
        float[] inverses = mainScorer.inverses(documents, count, codes);
        float fieldWeight = mainScorer.weight();
        for (int i = 0; i < count; i++) {
            float own = counts[i] == 0 ? 0 : NormalizedCount.of(counts[i], inverses[codes[i]], fieldWeight);
            scores[i] += Bm25.score(weight, (float) (own + extras[slots[i]]), 1);
        }
    }

    private void readMainCounts(int[] slots, int count, int[] counts) {
        if (aligned) {
            main.counts(slots, count, counts);
            return;
        }
        int[] picked = buffers.numbers;
        int found = 0;
        for (int i = 0; i < count; i++) {
            picked[found] = mainSlots[slots[i]];
            found += ~picked[found] >>> 31;
        }
        if (found > 0) {
            main.counts(picked, found, counts);
        }
        for (int i = count - 1; i >= found; i--) {
            counts[i] = mainSlots[slots[i]] < 0 ? 0 : counts[--found];
        }
    }

    @Override
    void addBounds(int count, double[] sums) {
        double[] ofMain = buffers.saturations;
        Arrays.fill(ofMain, 0, mainCount, 0);
        main.addSaturations(mainCount, 1, ofMain);
        for (int slot = count - 1; !aligned && slot >= 0; slot--) {
            ofMain[slot] = mainSlots[slot] < 0 ? 0 : ofMain[mainSlots[slot]];
        }
        boolean weighted = mainScorer.weight() != 1;
        for (int i = 0; i < (weighted ? count : extraCount); i++) {
            int slot = weighted ? i : slotsWithExtras[i];
            ofMain[slot] = saturation(ofMain[slot], extras[slot]) + SLACK;
        }
        for (int slot = 0; slot < count; slot++) {
            sums[slot] += weight * ofMain[slot];
        }
    }
}
