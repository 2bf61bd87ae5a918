package dev.dunlin.internal.cluster.kafka;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.cluster.kafka.RecordFormat.LaterVersionException;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.index.log.Operation;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.Schema;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What a record of the write topic tells the replicas of a shard to do.
 *
 * <pre>
 * command   kind:u8 | the command's fields
 * batch     count:i32 | (operation:u8 | stamp:i64 | key:bytes | JSON:bytes | condition:i64?)*
 * </pre>
 */
public sealed interface Command {
    /** Is added to the code of an operation that has a condition. */
    int CONDITIONAL = 0x80;

    /** Puts, updates and deletes, which apply as one batch. */
    record Write(WriteBatch batch) implements Command {}

    /**
     * Documents from a followed topic. They apply only if the index's bookmark for their source is still
     * {@code from}, so it does no harm if several replicas relay the same ones.
     *
     * @param basis a digest of the bookmarks of all the topic's partitions, which must be unchanged too. Version 1.0
     *     gave none
     * @param source the topic and the partition
     * @param offsets where each of the batch's records was in the source
     * @param unusable why the source's records at these offsets are not in the batch
     */
    record Relay(
            String basis,
            String source,
            String from,
            String to,
            WriteBatch batch,
            List<Long> offsets,
            Map<Long, String> unusable)
            implements Command {}

    /** Names the analyzer that a new index gets, since replicas of any release must choose the same. */
    record Create(Settings settings, boolean ifMissing, String analyzer) implements Command {
        public Create(Settings settings, boolean ifMissing) {
            this(settings, ifMissing, settings.forNewIndex().analyzer());
        }
    }

    /** Holds an index to these settings and adds their fields, but never creates it. */
    record Ensure(Settings settings) implements Command {}

    /** Asks whether a {@link Declare} would succeed, and changes nothing. */
    record Check(Schema added) implements Command {}

    record Declare(Schema added) implements Command {}

    /** Has the first shard begin a rebuild. Its outcome has the new plan, as has that of an {@link EndRebuild}. */
    record Rebuild(Settings settings, boolean replacesSchema) implements Command {}

    /**
     * Has the first shard put a rebuild's settings into effect, or with a failure, stop it.
     *
     * @param step that of the plan which is meant. For any other, nothing changes
     */
    record EndRebuild(long step, String failure) implements Command {
        public static final long ANY_STEP = -1;
        public static final EndRebuild CANCEL = new EndRebuild(ANY_STEP, RebuildState.CANCELLED);

        /** Only asks for the plan. */
        public static final EndRebuild NONE = new EndRebuild(-2, "");
    }

    /** Has another shard do as the first has. */
    record FollowPlan(RebuildPlan plan) implements Command {}

    record Drop() implements Command {}

    record Merge(String tier) implements Command {}

    /**
     * From here on, the cluster has these indexes, which were built elsewhere and copied to every replica.
     *
     * @param fingerprints by name, so that a replica with another copy does not join
     */
    record Adopt(Map<String, Long> fingerprints) implements Command {}

    /** Goes to the first shard alone, which keeps the cluster's aliases. */
    record ChangeAliases(List<AliasChange> changes) implements Command {}

    default void write(Packer out) {
        switch (this) {
            case Write(WriteBatch batch) -> writeBatch(out.tag(1), batch);
            case Relay relay ->
                writeRelay(relay.basis().isEmpty() ? out.tag(2) : out.tag(16).text(relay.basis()), relay);
            case Create create -> writeCreate(create, out);
            case Ensure(Settings settings) -> RecordFormat.write(out.tag(9), settings);
            case Check(Schema added) -> RecordFormat.write(out.tag(4), added);
            case Declare(Schema added) -> RecordFormat.write(out.tag(5), added);
            case Rebuild(Settings settings, boolean replacesSchema) ->
                RecordFormat.write(out.tag(19), settings).flag(replacesSchema);
            case EndRebuild(long step, String failure) ->
                out.tag(22).int64(step).text(failure);
            case FollowPlan(RebuildPlan plan) -> plan.write(out.tag(21));
            case Drop() -> out.tag(6);
            case ChangeAliases(List<AliasChange> changes) ->
                out.tag(17)
                        .list(
                                changes,
                                each -> out.text(each.action().toString())
                                        .text(each.alias())
                                        .text(each.index()));
            case Merge(String tier) -> out.tag(7).text(tier);
            case Adopt(Map<String, Long> copies) ->
                out.tag(8)
                        .list(copies.entrySet(), each -> out.text(each.getKey()).int64(each.getValue()));
        }
    }

    static Command read(Unpacker in) {
        int kind = in.tag();
        return switch (kind) {
            case 1 -> new Write(readBatch(in));
            case 2 -> readRelay("", in);
            case 3 -> readCreate(Analyzers.STANDARD, in);
            case 4 -> new Check(RecordFormat.readSchema(in));
            case 5 -> new Declare(RecordFormat.readSchema(in));
            case 6 -> new Drop();
            case 7 -> new Merge(in.text());
            case 8 -> new Adopt(RecordFormat.readMap(in, in::text, in::int64));
            case 9 -> new Ensure(RecordFormat.readSettings(in));
            case 16 -> readRelay(in.text(), in);
            case 20 -> readCreate(in.text(), in);
            case 17 -> new ChangeAliases(in.list(() -> readAliasChange(in)));
            case 19 -> new Rebuild(RecordFormat.readSettings(in), in.flag());
            case 22 -> new EndRebuild(in.int64(), in.text());
            case 21 -> new FollowPlan(RebuildPlan.read(in));
            default -> throw new LaterVersionException("the command " + kind);
        };
    }

    private static AliasChange readAliasChange(Unpacker in) {
        String action = in.text();
        if (Stream.of(AliasChange.Action.values())
                .noneMatch(known -> known.toString().equals(action))) {
            throw new LaterVersionException("an action on an alias");
        }
        return new AliasChange(AliasChange.Action.of(action), in.text(), in.text());
    }

    private static void writeBatch(Packer out, WriteBatch batch) {
        out.int32(batch.size());
        for (int i = 0; i < batch.size(); i++) {
            long stamp = batch.stampOf(i);
            long condition = batch.conditionOf(i);
            int flag = condition == Versions.ANY ? 0 : CONDITIONAL;
            batch.read(i, (operation, bytes, offset, keyLength, jsonLength) -> {
                out.tag(codeOf(operation, stamp) | flag).int64(stamp);
                out.bytes(bytes, offset, keyLength).bytes(bytes, offset + keyLength, jsonLength);
            });
            if (condition != Versions.ANY) {
                out.int64(condition);
            }
        }
    }

    /** A delete by query that a root has checked has the time of that as its stamp. Version 1 checked none. */
    private static int codeOf(Operation operation, long stamp) {
        return switch (operation) {
            case PUT -> 1;
            case DELETE -> 2;
            case DELETE_BY_QUERY -> stamp > 0 ? 4 : 3;
            case UPDATE -> 5;
            default -> throw new IllegalArgumentException(operation + " is no record of a batch");
        };
    }

    @SuppressWarnings("ByteBufferBackingArray") // A record is read from an array.
    private static WriteBatch readBatch(Unpacker in) {
        WriteBatch batch = new WriteBatch();
        for (int left = in.within(0, Integer.MAX_VALUE); left > 0; left--) {
            int operation = in.tag();
            long stamp = in.int64();
            byte[] key = in.bytes();
            ByteBuffer json = in.slice();
            switch (operation & ~CONDITIONAL) {
                case 1 -> batch.put(key, 0, key.length, json.array(), json.arrayOffset(), json.remaining());
                case 2 -> batch.delete(key, 0, key.length);
                case 3, 4 -> batch.deleteByQuery(key, 0, key.length);
                case 5 -> batch.update(key, 0, key.length, json.array(), json.arrayOffset(), json.remaining());
                default -> throw new LaterVersionException("the operation " + operation);
            }
            // A delete by id has no stamp.
            batch.stamp((operation & ~CONDITIONAL) == 2 ? 0 : stamp);
            if ((operation & CONDITIONAL) != 0) {
                batch.require(batch.size() - 1, in.int64());
            }
        }
        return batch;
    }

    /** The first release named no default, and its default was the standard analyzer. */
    private static void writeCreate(Create create, Packer out) {
        boolean implied =
                create.settings().analyzer() != null || create.analyzer().equals(Analyzers.STANDARD);
        RecordFormat.write(implied ? out.tag(3) : out.tag(20).text(create.analyzer()), create.settings())
                .flag(create.ifMissing());
    }

    private static Create readCreate(String defaultAnalyzer, Unpacker in) {
        Settings settings = RecordFormat.readSettings(in);
        return new Create(settings, in.flag(), Objects.requireNonNullElse(settings.analyzer(), defaultAnalyzer));
    }

    private static void writeRelay(Packer out, Relay relay) {
        writeBatch(out.text(relay.source()).text(relay.from()).text(relay.to()), relay.batch());
        relay.offsets().forEach(out::int64);
        out.list(relay.unusable().entrySet(), each -> out.int64(each.getKey()).text(each.getValue()));
    }

    private static Relay readRelay(String basis, Unpacker in) {
        String source = in.text();
        String from = in.text();
        String to = in.text();
        WriteBatch batch = readBatch(in);
        List<Long> offsets = Stream.generate(in::int64).limit(batch.size()).toList();
        return new Relay(basis, source, from, to, batch, offsets, RecordFormat.readMap(in, in::int64, in::text));
    }
}
