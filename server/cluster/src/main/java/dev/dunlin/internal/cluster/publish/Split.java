package dev.dunlin.internal.cluster.publish;

import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.message.Order;
import dev.dunlin.internal.cluster.message.Outcome;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.log.Operation;
import dev.dunlin.internal.query.Clause;
import dev.dunlin.internal.query.QueryParser;
import dev.dunlin.internal.shard.Shards;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A client's batch, cut into one for each shard, or more where one would not fit in a record of Kafka's. */
final class Split {
    /** The part of the batch that goes in one order. */
    static final class Part {
        final int shard;
        final WriteBatch batch = new WriteBatch();

        /** Where each of its records is in the whole. */
        private final List<Integer> positions = new ArrayList<>();

        private long bytes;

        private Part(int shard) {
            this.shard = shard;
        }
    }

    final List<Part> parts = new ArrayList<>();

    private final Map<Integer, Part> open = new HashMap<>();
    private final WriteBatch whole;
    private final Topics topics;

    /** Rejects, in the whole batch, the records that are too large. It throws for a query that no shard may see. */
    Split(WriteBatch whole, Topics topics) {
        this.whole = whole;
        this.topics = topics;
        for (int i = 0; i < whole.size(); i++) {
            int record = i;
            whole.read(
                    record,
                    (operation, bytes, offset, keyLength, jsonLength) ->
                            place(record, operation, bytes, offset, keyLength, jsonLength));
        }
    }

    private void place(int record, Operation operation, byte[] bytes, int offset, int keyLength, int jsonLength) {
        int size = keyLength + jsonLength;
        if (size + Order.ENTRY_BYTES > topics.batchBytes()) {
            whole.reject(record, new DunlinException(DunlinException.Kind.LIMIT_EXCEEDED, topics.tooLarge(size)));
            return;
        }
        if (operation == Operation.DELETE_BY_QUERY) {
            refuseFuzzyWords(new QueryParser().parse(bytes, offset, keyLength));
            for (int shard = 0; shard < topics.shards(); shard++) {
                batchFor(shard, record, size).deleteByQuery(bytes, offset, keyLength);
            }
            return;
        }
        WriteBatch batch = batchFor(Shards.of(bytes, offset, keyLength, topics.shards()), record, size);
        if (operation == Operation.DELETE) {
            batch.delete(bytes, offset, keyLength);
        } else {
            batch.put(bytes, offset, keyLength, bytes, offset + keyLength, jsonLength);
            batch.stamp(whole.stampOf(record));
        }
    }

    /** Whether one reaches its limit of terms depends on what a replica has merged away, so replicas could differ. */
    private static void refuseFuzzyWords(Clause clause) {
        if (clause.kind() == Clause.Kind.FUZZY) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_QUERY,
                    "a cluster cannot delete by a fuzzy word: search for the ids, and delete those");
        }
        for (Clause child = clause.firstChild(); child != null; child = child.nextSibling()) {
            refuseFuzzyWords(child);
        }
    }

    private WriteBatch batchFor(int shard, int record, int size) {
        Part part = open.get(shard);
        if (part == null || part.bytes + size + Order.ENTRY_BYTES > topics.batchBytes()) {
            part = new Part(shard);
            open.put(shard, part);
            parts.add(part);
        }
        part.bytes += size + Order.ENTRY_BYTES;
        part.positions.add(record);
        return part.batch;
    }

    /** Puts the outcomes of the parts, in their order and none of them a failure, into the whole batch. */
    void join(List<Outcome> outcomes) {
        for (int i = 0; i < parts.size(); i++) {
            Outcome outcome = outcomes.get(i);
            List<Integer> positions = parts.get(i).positions;
            for (int record = 0; record < positions.size(); record++) {
                int position = positions.get(record);
                long removed = whole.removed(position) + outcome.removed().get(record);
                whole.setRemoved(position, removed);
            }
            outcome.rejected().forEach((record, error) -> whole.reject(positions.get(record), error));
        }
    }
}
