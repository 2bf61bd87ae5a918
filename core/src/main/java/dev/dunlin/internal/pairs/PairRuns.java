package dev.dunlin.internal.pairs;

import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.io.SpillBuffer;
import dev.dunlin.internal.postings.PostingsWriter;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.util.Blocks;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sorts the chosen pairs' occurrences by pair, in bounded memory. They arrive in document order, and are spilled in
 * sorted runs, so a pair's list is its stretch of each run in turn.
 *
 * <pre>
 * occurrence   document : 32 | position : 32 | then pair : 24 | length code : 8
 * </pre>
 */
final class PairRuns {
    private static final int RUN_OCCURRENCES = 1 << 19;
    private static final int OCCURRENCE_BYTES = 12;

    private final SpillBuffer spill;
    private final int[] sizes;
    private final int[] lastDocuments;
    private final List<Long> runEnds = new ArrayList<>();
    private long[] places = new long[1024];
    private int[] tags = new int[1024];
    private int held;
    private int[] positions = new int[64];
    private MemorySegment memory = MemorySegment.NULL;
    private long[] cursors = new long[0];

    PairRuns(SpillBuffer spill, int pairCount) {
        this.spill = spill;
        sizes = new int[pairCount];
        lastDocuments = new int[pairCount];
        Arrays.fill(lastDocuments, -1);
    }

    void add(int pair, int document, int position, int lengthCode) {
        if (held == tags.length) {
            tags = Arrays.copyOf(tags, held + held / 2);
            places = Arrays.copyOf(places, tags.length);
        }
        places[held] = (long) document << 32 | position;
        tags[held++] = pair << 8 | lengthCode;
    }

    /** Marks a point between two documents, where a run may end. */
    void betweenDocuments() throws IOException {
        if (held >= RUN_OCCURRENCES) {
            writeRun();
        }
    }

    private void writeRun() throws IOException {
        int[] next = new int[sizes.length + 1];
        for (int i = 0; i < held; i++) {
            next[(tags[i] >>> 8) + 1]++;
        }
        for (int pair = 1; pair < next.length; pair++) {
            next[pair] += next[pair - 1];
        }
        ByteBuffer sorted = ByteBuffer.allocate(held * OCCURRENCE_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < held; i++) {
            int pair = tags[i] >>> 8;
            int document = (int) (places[i] >>> 32);
            int at = next[pair]++ * OCCURRENCE_BYTES;
            sorted.putLong(at, places[i]).putInt(at + Long.BYTES, tags[i]);
            sizes[pair] += 1 - Blocks.oneIfEqual(lastDocuments[pair], document);
            lastDocuments[pair] = document;
        }
        spill.writeBytes(sorted.array(), 0, sorted.capacity());
        runEnds.add(spill.position());
        held = 0;
    }

    /** Ends the adding. The lists can be written, in order, until the arena is closed. */
    void startReading(Arena arena) throws IOException {
        writeRun();
        memory = spill.map(arena);
        cursors = new long[runEnds.size()];
        Arrays.setAll(cursors, run -> run == 0 ? 0 : runEnds.get(run - 1));
    }

    /** Writes the next pair's list, and returns its size. */
    int writeList(int pair, PostingsWriter writer, Norms norms) throws IOException {
        writer.start(sizes[pair]);
        for (int run = 0; run < cursors.length; run++) {
            long end = runEnds.get(run);
            long at = cursors[run];
            while (at < end && tagAt(at) >>> 8 == pair) {
                int tag = tagAt(at);
                int document = documentAt(at);
                int count = 0;
                for (; at < end && tagAt(at) == tag && documentAt(at) == document; at += OCCURRENCE_BYTES) {
                    positions = count < positions.length ? positions : Arrays.copyOf(positions, 2 * count);
                    positions[count++] = Memory.intAt(memory, at);
                }
                writer.add(document, count, norms.inverses()[tag & 0xFF], positions);
            }
            cursors[run] = at;
        }
        return writer.finish();
    }

    private int documentAt(long at) {
        return Memory.intAt(memory, at + Integer.BYTES);
    }

    private int tagAt(long at) {
        return Memory.intAt(memory, at + Long.BYTES);
    }
}
