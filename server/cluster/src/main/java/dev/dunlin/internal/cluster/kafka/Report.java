package dev.dunlin.internal.cluster.kafka;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.cluster.kafka.RecordFormat.LaterVersionException;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A record of the report topic, in which replicas speak to roots. Nothing in it is needed for longer than seconds.
 *
 * <pre>
 * report   "DNLR" | version:u8 | topic:text | shards:i32 | replica:i64 | shard:i32 | host:text | port:i32
 *          | offset:i64 | kind:u8 | the body's fields
 * </pre>
 *
 * @param topic the id of the write topic
 * @param shards how many the replica takes the cluster to have
 * @param offset in a heartbeat, how far the replica has come; in a receipt, the offset after the command
 */
public record Report(String topic, int shards, Replica replica, long offset, Body body) {
    private static final int MAGIC = 'D' << 24 | 'N' << 16 | 'L' << 8 | 'R';

    /** What is reported. */
    public sealed interface Body {}

    /**
     * The replica is alive, and either serves or is still catching up.
     *
     * @param followLag the records of followed topics that it has yet to apply
     * @param aliases those of the cluster, if this is the first shard. What is zero or empty at the end is not written
     */
    public record Heartbeat(boolean serving, long badRecords, long followLag, VersionedAliases aliases)
            implements Body {}

    /**
     * The replica is rebuilding an index, and waits for a root to end that. It comes with each heartbeat.
     *
     * @param step that of the {@link RebuildPlan} which it follows
     * @param failure why it cannot go on, or empty
     */
    public record Rebuilding(String index, long step, boolean caughtUp, String failure) implements Body {}

    /** The replica has stopped. */
    public record Leaving() implements Body {}

    /** The replica has applied a {@link Command}, and searches there see it. */
    public record Receipt(long sender, long requestId, Outcome outcome) implements Body {}

    /**
     * What came of a command, which is the same on every replica of the shard.
     *
     * @param failure why nothing was changed, or null
     * @param removed for a batch, how many documents each record replaced or deleted
     * @param versions for a batch, the version that each record put; a replica of version 1.0 reports none
     * @param rejected for a batch, the errors by record
     * @param settings for a {@link Command.Create}, those of the index of that name, if there now is one
     * @param plan for a command to the first shard about a rebuild, what holds after it
     */
    public record Outcome(
            @Nullable DunlinException failure,
            List<Integer> removed,
            List<Long> versions,
            Map<Integer, DunlinException> rejected,
            @Nullable Settings settings,
            @Nullable RebuildPlan plan) {
        public static final Outcome DONE = new Outcome(null, List.of(), List.of(), Map.of(), null, null);

        /** Stands among the removed documents for an update that changed nothing. */
        public static final int UNCHANGED = -1;

        /** A batch of nothing but bad documents must not make a receipt that is too large to send. */
        private static final int MESSAGE_CHARS = 4 << 20;

        public static Outcome failed(DunlinException failure) {
            return new Outcome(failure, List.of(), List.of(), Map.of(), null, null);
        }

        /** Returns the results in a batch that has completed. */
        public static Outcome of(WriteBatch batch) {
            List<Integer> removed = IntStream.range(0, batch.size())
                    .mapToObj(record -> batch.entry(record).unchanged ? UNCHANGED : (int) batch.removed(record))
                    .toList();
            List<Long> versions =
                    IntStream.range(0, batch.size()).mapToObj(batch::version).toList();
            return new Outcome(null, removed, versions, batch.errors(), null, null);
        }

        public Outcome withSettings(Settings value) {
            return new Outcome(failure, removed, versions, rejected, value, plan);
        }

        public Outcome withPlan(RebuildPlan value) {
            return new Outcome(failure, removed, versions, rejected, settings, value);
        }

        public boolean lacksIndex() {
            return failure != null && failure.kind() == DunlinException.Kind.NO_SUCH_INDEX;
        }

        /** Throws the failure, if there is one. */
        public void check() {
            if (failure != null) {
                throw failure;
            }
        }

        public static void checkEach(List<Outcome> outcomes) {
            outcomes.forEach(Outcome::check);
        }

        void write(Packer out) {
            out.flag(failure != null);
            if (failure != null) {
                out.text(failure.kind().name()).text(Failures.message(failure));
            }
            out.list(removed, out::int32).int32(rejected.size());
            long chars = 0;
            for (Map.Entry<Integer, DunlinException> entry : rejected.entrySet()) {
                String message = Failures.message(entry.getValue());
                chars += message.length();
                out.int32(entry.getKey()).text(entry.getValue().kind().name());
                out.text(chars <= MESSAGE_CHARS ? message : "one of many rejected records");
            }
            out.flag(settings != null);
            if (settings != null) {
                RecordFormat.write(out, settings);
            }
            versions.forEach(out::int64);
            if (plan != null) {
                plan.write(out);
            }
        }

        static Outcome read(Unpacker in) {
            DunlinException failure = in.flag() ? readError(in) : null;
            List<Integer> removed = in.list(in::int32);
            Map<Integer, DunlinException> rejected = RecordFormat.readMap(in, in::int32, () -> readError(in));
            Settings settings = in.flag() ? RecordFormat.readSettings(in) : null;
            List<Long> versions = new ArrayList<>();
            while (versions.size() < removed.size() && in.hasMore()) {
                versions.add(in.int64());
            }
            RebuildPlan plan = in.hasMore() ? RebuildPlan.read(in) : null;
            return new Outcome(failure, removed, versions, rejected, settings, plan);
        }

        private static DunlinException readError(Unpacker in) {
            String name = in.text();
            DunlinException.Kind kind = Stream.of(DunlinException.Kind.values())
                    .filter(known -> known.name().equals(name))
                    .findAny()
                    .orElse(DunlinException.Kind.BAD_REQUEST);
            return new DunlinException(kind, in.text());
        }
    }

    public byte[] encode() {
        Packer out = RecordFormat.begin(MAGIC).text(topic).int32(shards);
        out.int64(replica.id()).int32(replica.shard());
        out.text(replica.host()).int32(replica.port()).int64(offset);
        switch (body) {
            case Heartbeat(boolean serving, long badRecords, long followLag, VersionedAliases aliases) -> {
                out.tag(1).flag(serving).int64(badRecords);
                if (followLag != 0 || aliases.version() != 0) {
                    out.int64(followLag);
                }
                if (aliases.version() != 0) {
                    out.text(aliases.encode());
                }
            }
            case Leaving() -> out.tag(2);
            case Rebuilding(String index, long step, boolean caughtUp, String failure) ->
                out.tag(4).text(index).int64(step).flag(caughtUp).text(failure);
            case Receipt(long sender, long requestId, Outcome outcome) ->
                outcome.write(out.tag(3).int64(sender).int64(requestId));
        }
        return out.toBytes();
    }

    /** Throws one of the exceptions of {@link RecordFormat} for what it cannot read. */
    public static Report decode(byte @Nullable [] bytes) {
        return RecordFormat.read(bytes, MAGIC, Report::read);
    }

    private static Report read(Unpacker in) {
        String topic = in.text();
        int shards = in.int32();
        Replica replica = new Replica(in.int64(), in.int32(), in.text(), in.int32());
        return new Report(topic, shards, replica, in.int64(), readBody(in));
    }

    private static Body readBody(Unpacker in) {
        int kind = in.tag();
        return switch (kind) {
            case 1 ->
                new Heartbeat(
                        in.flag(),
                        in.int64(),
                        in.hasMore() ? in.int64() : 0,
                        VersionedAliases.decode(in.hasMore() ? in.text() : ""));
            case 2 -> new Leaving();
            case 3 -> new Receipt(in.int64(), in.int64(), Outcome.read(in));
            case 4 -> new Rebuilding(in.text(), in.int64(), in.flag(), in.text());
            default -> throw new LaterVersionException("the report " + kind);
        };
    }
}
