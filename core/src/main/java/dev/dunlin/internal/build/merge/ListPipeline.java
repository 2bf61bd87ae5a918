package dev.dunlin.internal.build.merge;

import dev.dunlin.internal.base.agent.BatchPipeline;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.format.postings.Occurrences;
import dev.dunlin.internal.format.postings.PostingsWriter;
import java.io.IOException;
import java.util.concurrent.Executor;
import org.agrona.collections.IntArrayList;

/**
 * Takes a field's terms with their occurrences from the thread that merges them, and has another thread encode and write
 * them, a packet at a time and in order. The bytes are those that one thread would write.
 */
public final class ListPipeline implements AutoCloseable {
    private static final int PACKET_OCCURRENCES = 1 << 16;
    private static final int PACKET_TERMS = 1 << 12;

    /** Hears of each list that has been written and is not empty, on either thread but in order. */
    @FunctionalInterface
    public interface Listener {
        void written(ByteRun term, int size, long start, long end) throws IOException;
    }

    /** The occurrences of consecutive terms. The first term may have begun in an earlier packet, and the last go on. */
    private final class Packet implements BatchPipeline.Batch {
        final Occurrences occurrences;
        final ByteRun terms = new ByteRun();
        /** For each term that starts here: where its bytes end, its first occurrence, and the size to start it with. */
        final IntArrayList starts = new IntArrayList();

        Packet(int capacity) {
            occurrences = new Occurrences(capacity);
        }

        @Override
        public void consume() throws IOException {
            write(this);
        }
    }

    private final PostingsWriter postings;
    private final Output output;
    private final Listener listener;
    private final BatchPipeline<Packet> packets;
    private Packet packet;

    // The thread that writes a packet owns these.
    private final ByteRun term = new ByteRun();
    private long listStart = -1;

    /** Nothing else may use the writer or the output until this is closed. */
    public ListPipeline(PostingsWriter postings, Output output, long tokenCount, Executor helper, Listener listener) {
        this.postings = postings;
        this.output = output;
        this.listener = listener;
        int capacity = Math.clamp(tokenCount / 16, Occurrences.CAPACITY, PACKET_OCCURRENCES);
        packets = new BatchPipeline<>(() -> new Packet(capacity), BatchPipeline.DEEP, helper);
        packet = packets.filling();
    }

    /** Starts the next term's list, with a size for {@link PostingsWriter#start}. */
    public void start(ByteRun next, long size) throws IOException {
        if (packet.starts.size() == 3 * PACKET_TERMS) {
            packet = packets.send();
        }
        packet.terms.append(next.array(), 0, next.length());
        packet.starts.addInt(packet.terms.length());
        packet.starts.addInt(packet.occurrences.count);
        packet.starts.addInt((int) Math.min(size, Integer.MAX_VALUE));
    }

    /** Returns where the term's next occurrences are to be appended. It has room for at least one. */
    public Occurrences occurrences() throws IOException {
        if (packet.occurrences.room() == 0) {
            packet = packets.send();
        }
        return packet.occurrences;
    }

    private void write(Packet full) throws IOException {
        int next = 0;
        for (int at = 0, termStart = 0; at < full.starts.size(); termStart = full.starts.getInt(at), at += 3) {
            postings.add(full.occurrences, next, full.starts.getInt(at + 1));
            next = full.starts.getInt(at + 1);
            endList();
            term.set(full.terms.array(), termStart, full.starts.getInt(at) - termStart);
            listStart = output.position();
            postings.start(full.starts.getInt(at + 2));
        }
        postings.add(full.occurrences, next, full.occurrences.count);
        full.occurrences.count = 0;
        full.terms.clear();
        full.starts.clear();
    }

    private void endList() throws IOException {
        int size = listStart < 0 ? 0 : postings.finish();
        if (size > 0) {
            listener.written(term, size, listStart, output.position());
        }
    }

    /** Writes what is left. */
    public void finish() throws IOException {
        packets.drain();
        endList();
    }

    /** Waits for the other thread, whatever has become of its work. */
    @Override
    public void close() {
        packets.close();
    }
}
