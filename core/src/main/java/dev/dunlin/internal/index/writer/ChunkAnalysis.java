package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.Doorbell;
import dev.dunlin.internal.base.agent.SleepingAgent;
import dev.dunlin.internal.build.document.DocumentParser;
import dev.dunlin.internal.build.document.FieldAnalysis;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.live.InvertedChunk;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.log.Operation;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.model.DunlinException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Has large batches parsed, analyzed and sorted by term on other threads, a chunk of records at a time, while they wait
 * for the writer and while it applies their earlier chunks. That needs only the schema, so nothing here decides a write.
 * The writer does a chunk itself if no thread has begun it, and so never waits for one that is idle.
 */
final class ChunkAnalysis {
    /** A chunk ends at this multiple of the smallest one. Its terms then still fit the processor's cache. */
    private static final int FULL_CHUNK = 8;
    /** A document over this multiple is left to the writer, which needs no memory for its tokens. */
    private static final int LARGEST_DOCUMENT = 16;
    /** The threads rest while this multiple waits for the writer. */
    private static final int LOOK_AHEAD = 64;

    /**
     * What became of a chunk.
     *
     * @param fields the schema that it was parsed with
     * @param documents by record, from the chunk's first: null for a delete, and for a document that is refused
     */
    record Result(Fields fields, List<@Nullable ParsedDocument> documents, InvertedChunk postings) {}

    /** A range of a batch's records, which are puts and deletes by id. */
    static final class Chunk {
        final int from;
        final int to;
        private final IndexHandle index;
        private final WriteBatch batch;
        private final long bytes;
        private final AtomicBoolean claimed = new AtomicBoolean();
        private final CompletableFuture<Optional<Result>> result = new CompletableFuture<>();

        private Chunk(IndexHandle index, WriteBatch batch, int from, int to, long bytes) {
            this.index = index;
            this.batch = batch;
            this.from = from;
            this.to = to;
            this.bytes = bytes;
        }
    }

    private final long smallestBytes;
    private final long lookAheadBytes;
    private final List<Agent> agents;
    private final Agent writer = new Agent("");
    private final Queue<Chunk> waiting = new ConcurrentLinkedQueue<>();
    /** The bytes of the chunks that have been claimed, and that the writer has not taken. */
    private final AtomicLong aheadBytes = new AtomicLong();

    ChunkAnalysis(Tuning tuning) {
        smallestBytes = tuning.handOverBytes();
        // Tiny documents take over ten times their size once they are parsed.
        lookAheadBytes =
                Math.min(LOOK_AHEAD * smallestBytes, Runtime.getRuntime().maxMemory() / 256);
        agents = IntStream.range(0, tuning.analyzers())
                .mapToObj(number -> new Agent("dunlin-analyzer-" + number))
                .toList();
    }

    List<? extends SleepingAgent> agents() {
        return agents;
    }

    /** Returns the chunks of a batch, in order. The records between them are left to the writer. Any thread may call it. */
    Queue<Chunk> split(IndexHandle index, WriteBatch batch) {
        Queue<Chunk> chunks = new ArrayDeque<>(0);
        for (int from = 0, to = 0;
                batch.bytes() >= smallestBytes && from < batch.size();
                from = Math.max(to, from + 1)) {
            long bytes = 0;
            for (to = from; to < batch.size() && bytes < FULL_CHUNK * smallestBytes && fits(batch.entry(to)); to++) {
                bytes += batch.entry(to).bytes();
            }
            if (bytes >= smallestBytes) {
                chunks.add(new Chunk(index, batch, from, to, bytes));
            }
        }
        return chunks;
    }

    private boolean fits(WriteBatch.Entry entry) {
        return (entry.operation == Operation.PUT || entry.operation == Operation.DELETE)
                && entry.bytes() <= LARGEST_DOCUMENT * smallestBytes;
    }

    /** Offers the chunks of a batch that has been queued to the threads. Any thread may call it. */
    void start(List<Chunk> chunks) {
        if (!chunks.isEmpty()) {
            waiting.addAll(chunks);
            wakeAgents();
        }
    }

    private void wakeAgents() {
        agents.forEach(agent -> agent.doorbell.ring());
    }

    /** Removes the first of a batch's chunks, and returns its result, or null if it failed. Only the writer calls it. */
    @Nullable
    Result take(Queue<Chunk> chunks) {
        Chunk first = chunks.element();
        // While another thread has the first, the writer gets on with later ones.
        for (Chunk chunk : chunks) {
            if (first.result.isDone() || (aheadBytes.get() >= lookAheadBytes && first.claimed.get())) {
                break;
            }
            writer.analyze(chunk);
        }
        return collect(chunks.remove());
    }

    /** Gives up the chunks that are left, after which no thread reads their batch. */
    void discard(Queue<Chunk> chunks) {
        for (Chunk chunk; (chunk = chunks.poll()) != null; ) {
            if (chunk.claimed.getAndSet(true)) {
                collect(chunk);
            }
        }
    }

    private @Nullable Result collect(Chunk chunk) {
        Optional<Result> result = chunk.result.join();
        if (aheadBytes.getAndAdd(-chunk.bytes) >= lookAheadBytes) {
            wakeAgents();
        }
        return result.orElse(null);
    }

    /** One thread's parser and analyzers. */
    private final class Agent implements SleepingAgent {
        private final String name;
        private final Doorbell doorbell = new Doorbell();
        private final Map<String, Analyzer> analyzers = new HashMap<>();

        private InvertedChunk.@Nullable Builder builder;

        Agent(String name) {
            this.name = name;
        }

        @Override
        public int doWork() {
            Chunk chunk = waiting.peek();
            if (chunk == null || (!chunk.claimed.get() && aheadBytes.get() >= lookAheadBytes)) {
                return 0;
            }
            waiting.remove(chunk);
            analyze(chunk);
            return 1;
        }

        void analyze(Chunk chunk) {
            if (chunk.claimed.getAndSet(true)) {
                return;
            }
            aheadBytes.addAndGet(chunk.bytes);
            Optional<Result> result = Optional.empty();
            try {
                result = Optional.of(parse(chunk));
            } catch (RuntimeException | Error _) {
                // The heap is full or the index is closed. The writer takes the records one by one, and reports what it
                // meets.
                builder = null;
                analyzers.clear();
            } finally {
                chunk.result.complete(result);
            }
        }

        private Result parse(Chunk chunk) {
            Fields fields;
            try (IndexSnapshot snapshot = chunk.index.acquire()) {
                fields = snapshot.snapshot().schema();
            }
            // The documents keep its analyzers, which the writer uses if it rejects one of them. So each chunk has its
            // own.
            FieldAnalysis schema = new FieldAnalysis(fields);
            builder = builder != null ? builder : new InvertedChunk.Builder();
            Analyzer analyzer = analyzers.computeIfAbsent(fields.analyzer(), Analyzers::create);
            DocumentParser parser = new DocumentParser();
            List<@Nullable ParsedDocument> documents = new ArrayList<>();
            for (int record = chunk.from; record < chunk.to; record++) {
                WriteBatch.Entry entry = chunk.batch.entry(record);
                ParsedDocument document = null;
                try {
                    if (entry.operation == Operation.PUT) {
                        document = parser.parse(
                                schema, chunk.batch.data(), entry.offset, entry.keyLength, entry.jsonLength);
                    }
                } catch (DunlinException _) {
                    // The writer parses it again, and rejects it in its turn.
                }
                documents.add(document);
                if (document != null) {
                    builder.add(document, analyzer);
                }
            }
            return new Result(fields, documents, builder.build());
        }

        @Override
        public Doorbell doorbell() {
            return doorbell;
        }

        @Override
        public String roleName() {
            return name;
        }
    }
}
