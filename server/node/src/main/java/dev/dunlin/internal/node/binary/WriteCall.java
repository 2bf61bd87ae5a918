package dev.dunlin.internal.node.binary;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.Operation;
import dev.dunlin.internal.protocol.messages.RecordOutcome;
import dev.dunlin.internal.protocol.messages.WriteDecoder;
import dev.dunlin.internal.protocol.messages.WriteReplyEncoder;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.Set;

/** A write, as read from its frame, and the encoding of its results. */
record WriteCall(String index, WriteBatch batch, BitSet deletes) {
    private static final Set<Operation> CONDITIONAL =
            EnumSet.of(Operation.PUT_IF, Operation.UPDATE_IF, Operation.DELETE_IF);

    static WriteCall read(Frame frame) {
        WriteDecoder request = frame.open(new WriteDecoder());
        var records = request.records();
        int count = frame.checkGroup(
                records.count(), records.actingBlockLength(), WriteDecoder.RecordsDecoder.sbeBlockLength());
        if (count > Limits.MAX_BATCH_RECORDS) {
            throw RequestFailure.pastLimit(
                    "the batch has " + count + " records, past the limit of " + Limits.MAX_BATCH_RECORDS);
        }
        WriteBatch batch = new WriteBatch();
        BitSet deletes = new BitSet();
        BitSet conditional = new BitSet();
        byte[] bytes = frame.message().byteArray();
        WireBuffer id = new WireBuffer();
        WireBuffer json = new WireBuffer();
        for (WriteDecoder.RecordsDecoder record : records) {
            record.wrapId(id);
            record.wrapJson(json);
            conditional.set(batch.size(), CONDITIONAL.contains(record.operation()));
            switch (record.operation()) {
                case PUT, PUT_IF ->
                    batch.put(bytes, id.wrapAdjustment(), id.capacity(), bytes, json.wrapAdjustment(), json.capacity());
                case UPDATE, UPDATE_IF ->
                    batch.update(
                            bytes, id.wrapAdjustment(), id.capacity(), bytes, json.wrapAdjustment(), json.capacity());
                case DELETE, DELETE_IF -> {
                    deletes.set(batch.size());
                    batch.delete(bytes, id.wrapAdjustment(), id.capacity());
                }
                default ->
                    throw new RequestFailure(
                            ErrorCode.UNSUPPORTED,
                            "record " + batch.size() + " has the unknown operation " + record.operationRaw());
            }
        }
        String index = BinaryHandler.name(request::wrapIndex);
        if (!conditional.isEmpty()) {
            int record = -1;
            for (long condition : frame.numbers(request::wrapConditions, conditional.cardinality())) {
                record = conditional.nextSetBit(record + 1);
                if (condition < Versions.PRESENT) {
                    throw new RequestFailure(
                            ErrorCode.UNSUPPORTED, "record " + record + " has the unknown condition " + condition);
                }
                batch.require(record, condition);
            }
        }
        return new WriteCall(index, batch, deletes);
    }

    void answer(ReplyBuffer replies) {
        WriteReplyEncoder reply = replies.begin(new WriteReplyEncoder()).sequence(batch.sequence());
        var outcomes = reply.outcomesCount(batch.size());
        for (int record = 0; record < batch.size(); record++) {
            outcomes.next().outcome(outcome(record));
        }
        var rejections = reply.rejectionsCount(batch.errors().size());
        batch.errors().forEach((record, error) -> {
            byte[] message = ReplyBuffer.clip(String.valueOf(error.getMessage()), Wire.MAX_REJECTION_BYTES);
            rejections.next().position(record).code(RequestFailure.codeOf(error.kind()));
            rejections.putMessage(message, 0, message.length);
        });
        long[] numbers = new long[batch.size()];
        BitSet replacing = new BitSet();
        for (int record = 0; record < batch.size(); record++) {
            numbers[record] = batch.version(record);
            replacing.set(record, !deletes.get(record) && batch.removed(record) > 0);
        }
        byte[] versions = Wire.numbers(numbers);
        byte[] replaced = replacing.toByteArray();
        replies.end(reply.putVersions(versions, 0, versions.length).putReplaced(replaced, 0, replaced.length));
    }

    private RecordOutcome outcome(int record) {
        if (batch.error(record) != null) {
            return RecordOutcome.REJECTED;
        }
        if (!deletes.get(record)) {
            return batch.entry(record).unchanged ? RecordOutcome.UNCHANGED : RecordOutcome.STORED;
        }
        return batch.removed(record) > 0 ? RecordOutcome.DELETED : RecordOutcome.NOT_FOUND;
    }
}
