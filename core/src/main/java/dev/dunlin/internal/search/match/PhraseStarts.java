package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.PhraseMatcher.PhraseWords;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import java.util.Arrays;

/**
 * Counts a phrase's occurrences in a block of documents. Every position of the rarest word is a possible start, and
 * each further word filters the starts of all the documents in one flat loop. With slop, it counts the starts that
 * have every word near its place, which are there wherever the phrase is.
 */
final class PhraseStarts {
    /** Long documents are taken a few at a time, so that the starts stay within about this many. */
    private static final int USUAL_STARTS = 2048;

    private final PositionRuns runs = new PositionRuns();
    private final int[] slots = new int[Blocks.BUFFER];

    /** The candidate of each run. */
    private final int[] owners = new int[Blocks.BUFFER];

    private int[] starts = new int[USUAL_STARTS];
    private int[] startRuns = new int[USUAL_STARTS];
    private int[] positions = new int[USUAL_STARTS];

    @SuppressWarnings("ReferenceEquality") // Words share one Term object exactly when they share a term.
    void count(PhraseWords phrase, int count, int slop, float[] frequencies, Deadline deadline) {
        Arrays.fill(frequencies, 0, count, 0);
        PhraseWords.Term rarest = phrase.terms.getFirst();
        int anchor = phrase.words.indexOf(rarest);
        rarest.postings.locate(rarest.slots, count, rarest.runs);
        for (int from = 0, to; from < count; from = to) {
            to = takeDocuments(rarest, from, count);
            int left = 0;
            for (int run = 0; run < to - from; run++) {
                owners[run] = from + run;
                rarest.postings.positions(rarest.runs, from + run, starts, left);
                for (int end = left + rarest.runs.counts[from + run]; left < end; left++) {
                    startRuns[left] = run;
                }
            }
            for (int i = 0; i < phrase.terms.size() && left > 0; i++) {
                PhraseWords.Term term = phrase.terms.get(i);
                for (int word = 0; word < phrase.words.size() && left > 0; word++) {
                    if (phrase.words.get(word) == term && word != anchor) {
                        deadline.step();
                        left = filter(term, left, phrase.offsets[word] - phrase.offsets[anchor], slop);
                    }
                }
            }
            for (int i = 0; i < left; i++) {
                frequencies[owners[startRuns[i]]]++;
            }
        }
    }

    private int takeDocuments(PhraseWords.Term rarest, int from, int count) {
        PositionRuns located = rarest.runs;
        int total = located.counts[from];
        if (total > starts.length) {
            starts = new int[rarest.postings.credible(total)];
            startRuns = new int[total];
        }
        int to = from + 1;
        while (to < count && (total += located.counts[to]) <= USUAL_STARTS) {
            to++;
        }
        return to;
    }

    private int filter(PhraseWords.Term term, int count, int shift, int slop) {
        // Renumber the runs, so that only documents that still have a start are located.
        int last = -1;
        int previous = -1;
        for (int i = 0; i < count; i++) {
            int run = startRuns[i];
            last += 1 - Blocks.oneIfEqual(run, previous);
            previous = run;
            owners[last] = owners[run];
            startRuns[i] = last;
        }
        for (int run = 0; run <= last; run++) {
            slots[run] = term.slots[owners[run]];
        }
        term.postings.locate(slots, last + 1, runs);
        return slop == 0
                ? term.postings.keepStarts(runs, startRuns, starts, count, shift)
                : keepNear(term.postings, count, (long) shift - slop, 2L * slop);
    }

    /** Keeps the starts whose run has a position from {@code start + shift} up to so many places later. */
    private int keepNear(Postings list, int count, long shift, long span) {
        int kept = 0;
        for (int i = 0, loaded = -1; i < count; i++) {
            int run = startRuns[i];
            int length = runs.counts[run];
            if (run != loaded) {
                if (length > positions.length) {
                    positions = new int[list.credible(length)];
                }
                list.positions(runs, run, positions, 0);
                loaded = run;
            }
            long highest = starts[i] + shift + span;
            int index = 0;
            for (int left = length; left > 1; left -= left >>> 1) {
                index += (left >>> 1) & (int) ((positions[index + (left >>> 1)] - highest - 1) >> 63);
            }
            long below = highest - positions[index];
            startRuns[kept] = run;
            starts[kept] = starts[i];
            kept += (int) (~(below | (span - below)) >>> 63);
        }
        return kept;
    }
}
