package dev.dunlin.internal.build.merge;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.format.postings.Occurrences;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.scoring.Norms;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntConsumer;

/**
 * Passes the occurrences of a merge's lists on, a batch of postings at a time and under their new numbers. No step
 * branches on a posting's count or deletion, which cannot be predicted. One thread owns it.
 */
final class ListCopier {
    /** How many positions are read at once, unless one posting has more. */
    private static final int POSITIONS = 4096;

    private final DocumentMap map;
    private final Norms norms;
    private final IntConsumer progress;
    private final PositionRuns runs = new PositionRuns();
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] codes = new int[Blocks.BUFFER];
    private int[] positions = {};

    /** A 1 for each position that is its posting's last. */
    private byte[] ends = {};

    ListCopier(DocumentMap map, Norms norms, IntConsumer progress) {
        this.map = map;
        this.norms = norms;
        this.progress = progress;
    }

    /** Returns how many occurrences were kept. Those of a field without positions get any. */
    long copy(int source, SegmentField field, Postings list, ListPipeline lists) throws IOException {
        long kept = 0;
        for (int count; (count = list.next(0, documents)) > 0; progress.accept(count)) {
            if (field.hasPositions()) {
                list.locate(Blocks.ALL_SLOTS, count, runs);
            } else {
                list.counts(Blocks.ALL_SLOTS, count, runs.counts);
            }
            field.lengthCodes(documents, count, codes);
            map.renumber(source, documents, count);
            for (int from = 0, to; from < count; from = to) {
                int total = field.hasPositions()
                        ? list.credible(runs.counts[from])
                        : Objects.checkIndex(runs.counts[from], Limits.MAX_DOCUMENT_BYTES);
                for (to = from + 1; to < count && runs.counts[to] <= POSITIONS - total; to++) {
                    total += runs.counts[to];
                }
                if (ends.length < total) {
                    ends = new byte[Math.max(total, POSITIONS)];
                    positions = new int[ends.length + Blocks.PART];
                }
                if (field.hasPositions()) {
                    list.positions(runs, from, to, positions, 0);
                }
                Arrays.fill(ends, 0, total, (byte) 0);
                for (int run = from, end = -1; run < to; run++) {
                    end += runs.counts[run];
                    ends[end] = 1;
                }
                kept += pass(from, total, lists);
            }
        }
        return kept;
    }

    private int pass(int firstRun, int total, ListPipeline lists) throws IOException {
        float[] inverses = norms.inverses();
        int kept = 0;
        for (int next = 0, run = firstRun; next < total; ) {
            Occurrences target = lists.occurrences();
            int at = target.count;
            for (int end = Math.min(total, next + target.room()); next < end; run += ends[next++]) {
                target.documents[at] = documents[run];
                target.positions[at] = positions[next];
                target.inverseNorms[at] = inverses[codes[run]];
                at += ~documents[run] >>> 31;
            }
            kept += at - target.count;
            target.count = at;
        }
        return kept;
    }
}
