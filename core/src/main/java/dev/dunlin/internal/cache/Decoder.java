package dev.dunlin.internal.cache;

import dev.dunlin.internal.io.SpillBuffer;
import dev.dunlin.internal.io.SpillBuffers;
import dev.dunlin.internal.postings.PostingsWriter;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.util.Blocks;
import dev.dunlin.internal.util.Scratch;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Rewrites lists in the fast tier's form, in memory. One thread owns it. */
final class Decoder implements Closeable {
    private final SpillBuffers spills = SpillBuffers.inMemory();
    private final SpillBuffer bytes = spills.add("list");
    private final PostingsWriter writer = new PostingsWriter(bytes, spills, 0);
    private final Scratch scratch = new Scratch();
    private final Norms norms = new Norms();
    private final PositionRuns runs = new PositionRuns();
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] codes = new int[Blocks.BUFFER];
    private int[] positions = new int[Blocks.BUFFER];

    /** Returns about the fewest bytes that a list can come to. */
    static long leastBytes(ListKey key) {
        return (long) key.entry.size() * (key.positions ? 3 : 1) / 2;
    }

    /** Returns the list's bytes, or null as soon as its documents and positions show that they will pass a limit. */
    @Nullable
    SpillBuffer decode(ListKey key, long limitBytes) throws IOException {
        CachedField field = key.field;
        bytes.clear();
        scratch.recycle();
        writer.setDocumentCount(field.segmentDocuments);
        Postings list = field.source.postings(key.entry, norms.set(field.bm25, field.boundsAverage), scratch);
        writer.start(list.size());
        for (int count; (count = list.next(0, documents)) > 0; ) {
            field.source.lengthCodes(documents, count, codes);
            if (key.positions) {
                addWithPositions(list, count);
            } else {
                list.counts(Blocks.ALL_SLOTS, count, runs.counts);
                for (int i = 0; i < count; i++) {
                    writer.addWithoutPositions(documents[i], runs.counts[i], norms.inverses()[codes[i]]);
                }
            }
            if (bytes.position() > limitBytes) {
                break;
            }
        }
        writer.finish();
        return bytes.position() > limitBytes ? null : bytes;
    }

    private void addWithPositions(Postings list, int count) throws IOException {
        list.locate(Blocks.ALL_SLOTS, count, runs);
        for (int i = 0; i < count; i++) {
            if (positions.length < runs.counts[i]) {
                positions = new int[list.credible(runs.counts[i])];
            }
            list.positions(runs, i, positions, 0);
            writer.add(documents[i], runs.counts[i], norms.inverses()[codes[i]], positions);
        }
    }

    @Override
    public void close() throws IOException {
        spills.close();
    }
}
