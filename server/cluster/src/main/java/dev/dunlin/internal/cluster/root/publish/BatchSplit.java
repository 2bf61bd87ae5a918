package dev.dunlin.internal.cluster.root.publish;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.index.Capacity;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.log.Operation;
import dev.dunlin.model.DunlinException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A client's batch, cut into one for each shard, or more where one would not fit in a record of Kafka's. */
final class BatchSplit {
    /** The part of the batch that goes in one record, and where each of its entries is in the whole. */
    record Part(int shard, WriteBatch batch, List<Integer> positions) {}

    final List<Part> parts = new ArrayList<>();

    private final Map<Integer, Part> open = new HashMap<>();

    /** The part that has each id, from that part's first update on: a replica may defer those records. */
    private final Map<ByteBuffer, Part> deferrable = new HashMap<>();

    private final Set<Part> withUpdates = Collections.newSetFromMap(new IdentityHashMap<>());
    private final WriteBatch whole;
    private final Topics topics;

    /** Rejects, in the whole batch, the records that are too large. */
    BatchSplit(WriteBatch whole, Topics topics) {
        this.whole = whole;
        this.topics = topics;
        for (int i = 0; i < whole.size(); i++) {
            int record = i;
            whole.read(record, (operation, bytes, at, key, json) -> place(record, operation, bytes, at, key, json));
        }
    }

    private void place(int record, Operation operation, byte[] bytes, int offset, int keyLength, int jsonLength) {
        int size = keyLength + jsonLength;
        try {
            // Replicas take whatever is published, since their outcomes may not depend on their heaps.
            Capacity.checkSize(jsonLength);
        } catch (DunlinException tooLarge) {
            whole.reject(record, tooLarge);
            return;
        }
        if (size + Envelope.ENTRY_BYTES > topics.batchBytes()) {
            whole.reject(record, new DunlinException(DunlinException.Kind.LIMIT_EXCEEDED, topics.tooLarge(size)));
            return;
        }
        if (operation == Operation.DELETE_BY_QUERY) {
            for (int shard = 0; shard < topics.shards(); shard++) {
                add(partFor(shard, size), record);
            }
            return;
        }
        Part part = partFor(Shards.of(bytes, offset, keyLength, topics.shards()), size);
        if (overtakes(ByteBuffer.wrap(bytes, offset, keyLength), part, operation)) {
            whole.reject(
                    record,
                    new DunlinException(
                            DunlinException.Kind.OVERLOADED,
                            "an earlier write of this id must be settled first, as the batch is large. Send it again"));
        } else {
            add(part, record);
        }
    }

    /**
     * Returns whether a record could apply although an earlier one of its id, in another part, is deferred. Sent again, that
     * one would then overwrite it.
     */
    @SuppressWarnings("ReferenceEquality") // Parts are told apart by identity.
    private boolean overtakes(ByteBuffer id, Part part, Operation operation) {
        if (deferrable.getOrDefault(id, part) != part) {
            return true;
        }
        if (operation == Operation.UPDATE) {
            withUpdates.add(part);
        }
        if (withUpdates.contains(part)) {
            deferrable.put(id, part);
        }
        return false;
    }

    private void add(Part part, int record) {
        if (part.positions.isEmpty()) {
            parts.add(part);
        }
        part.positions.add(record);
        part.batch.addFrom(whole, record);
    }

    private Part partFor(int shard, int size) {
        Part part = open.get(shard);
        // A batch counts as much for each of its entries as a record needs.
        if (part == null || (long) part.batch.bytes() + size + Envelope.ENTRY_BYTES > topics.batchBytes()) {
            part = new Part(shard, new WriteBatch(), new ArrayList<>());
            open.put(shard, part);
        }
        return part;
    }

    /** Puts the outcomes of the parts, in their order and none of them a failure, into the whole batch. */
    void join(List<Outcome> outcomes) {
        for (int i = 0; i < parts.size(); i++) {
            Outcome outcome = outcomes.get(i);
            List<Integer> positions = parts.get(i).positions;
            for (int record = 0; record < positions.size(); record++) {
                int position = positions.get(record);
                long removed = outcome.removed().get(record);
                whole.entry(position).unchanged = removed == Outcome.UNCHANGED;
                whole.setRemoved(position, whole.removed(position) + Math.max(0, removed));
            }
            for (int record = 0; record < outcome.versions().size(); record++) {
                whole.setVersion(positions.get(record), outcome.versions().get(record));
            }
            outcome.rejected().forEach((record, error) -> whole.reject(positions.get(record), error));
        }
    }
}
