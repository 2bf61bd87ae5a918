package dev.dunlin.internal.cluster.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.GeneratedIds;
import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.Kafka.Topic;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.node.cluster.ClusterException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.zip.CRC32C;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Turns the records of a followed topic into commands for one shard, each of which fits in a record. */
final class Relays {
    private static final int MICROSECONDS = 1000;
    private static final int REASON_BYTES = 512;

    /**
     * The bookmark that says how far an index has read one partition of a followed topic. It is empty at first.
     *
     * <pre>
     * bookmark   topic's id ":" completeMs ":" checkpoint
     * from 1.0   topic's id "@" offset
     * </pre>
     *
     * @param completeMs a time by which no unread record had been written; or {@link #UNSURE} or {@link #UNKNOWN}
     */
    record SourceOffset(Checkpoint checkpoint, long completeMs) {
        /** Compaction may have removed a tombstone before it was read, and the index has yet to be checked. */
        static final long UNSURE = -1;

        static final long UNKNOWN = Long.MAX_VALUE;

        static String bookmark(String source) {
            return "follow." + source;
        }

        String encode(Topic topic) {
            return topic.id() + ":" + completeMs + ":" + checkpoint.encode();
        }

        /** Reads a bookmark that is not empty, and throws if it is one in an earlier topic. */
        static SourceOffset parse(String value, Topic topic, String index) {
            String[] parts = value.split("[:@]", 3);
            if (!parts[0].equals(topic.id())) {
                throw new ClusterException("the topic " + topic.name()
                        + " has been deleted and made again since the index " + index + " read it. " + remedy(index));
            }
            return parts.length == 2
                    ? new SourceOffset(Checkpoint.bare(Long.parseLong(parts[1])), UNKNOWN)
                    : new SourceOffset(Checkpoint.parse(parts[2]), Long.parseLong(parts[1]));
        }

        /** Returns the bookmarks for the partitions of one topic, sorted by name. */
        static Map<String, String> ofTopic(Bookmarks bookmarks, String topic) {
            Map<String, String> own = new TreeMap<>(bookmarks.all());
            own.keySet().removeIf(name -> !withoutNumber(name).equals(bookmark(topic)));
            return own;
        }

        private static String withoutNumber(String partition) {
            return partition.substring(0, Math.max(0, partition.lastIndexOf('-')));
        }

        /** Digests what {@link #ofTopic} returned. The write topic keeps it, so it must stay the same in later versions. */
        static String basis(Map<String, String> bookmarks) {
            CRC32C digest = new CRC32C();
            bookmarks.forEach((name, value) -> digest.update((name + "=" + value + "\n").getBytes(UTF_8)));
            return Long.toHexString(digest.getValue());
        }

        /** Returns whether a relay continues from an index's bookmarks. */
        static boolean isNext(Command.Relay relay, Bookmarks bookmarks) {
            return bookmarks.get(bookmark(relay.source())).equals(relay.from())
                    && (relay.basis().isEmpty()
                            || relay.basis().equals(basis(ofTopic(bookmarks, withoutNumber(relay.source())))));
        }

        static String remedy(String index) {
            return "Without --follow the node serves what it has. To read the topic from its start, drop the index "
                    + index;
        }
    }

    private final Outbox outbox;
    private final Topic topic;

    private final Map<String, String> bookmarks;
    private final long completeMs;
    private final BiPredicate<byte[], ConsumerRecord<byte[], byte[]>> wins;
    final List<Command> commands = new ArrayList<>();
    private WriteBatch batch = new WriteBatch();
    private List<Long> offsets = new ArrayList<>();
    private Map<Long, String> unusable = new TreeMap<>();
    private long bytes;

    /**
     * @param bookmarks the topic's, which this moves to where they will be after the commands
     * @param wins says whether a record with an id takes effect
     */
    Relays(
            Outbox outbox,
            Topic topic,
            Map<String, String> bookmarks,
            long completeMs,
            BiPredicate<byte[], ConsumerRecord<byte[], byte[]>> wins) {
        this.outbox = outbox;
        this.topic = topic;
        this.bookmarks = bookmarks;
        this.completeMs = completeMs;
        this.wins = wins;
    }

    /** Takes a partition's bookmark over its next records, to a checkpoint. */
    void add(TopicPartition partition, List<ConsumerRecord<byte[], byte[]>> records, Checkpoint end) {
        Topics topics = outbox.topics;
        for (int i = 0; i < records.size(); i++) {
            ConsumerRecord<byte[], byte[]> record = records.get(i);
            byte[] id = idOf(record);
            // A record with no id at all is the first shard's to count.
            if (id == null ? outbox.progress.shard() != 0 : !(outbox.owns(id) && wins.test(id, record))) {
                continue;
            }
            long size = (id == null ? 0L : id.length) + (record.value() == null ? 0 : record.value().length);
            boolean fits = size + Envelope.ENTRY_BYTES <= topics.batchBytes();
            long room = id != null && fits ? size + Envelope.ENTRY_BYTES : REASON_BYTES;
            if (bytes > 0 && bytes + room > topics.batchBytes()) {
                cut(partition, Checkpoint.after(records.get(i - 1)));
            }
            bytes += room;
            if (id == null) {
                unusable.put(record.offset(), "it has no key, and is no JSON object with an \"id\" or \"_id\"");
            } else if (!fits) {
                unusable.put(record.offset(), topics.tooLarge(size));
            } else {
                write(id, record);
            }
        }
        cut(partition, end);
    }

    private void write(byte[] id, ConsumerRecord<byte[], byte[]> record) {
        byte[] json = record.value();
        offsets.add(record.offset());
        if (json == null) {
            batch.delete(id, 0, id.length);
        } else {
            batch.put(id, 0, id.length, json, 0, json.length);
            // Stamps never fall, so one from the future would put all of the shard's later writes out of order.
            batch.stamp(Math.clamp(record.timestamp(), 0, System.currentTimeMillis()) * MICROSECONDS);
        }
    }

    static byte @Nullable [] idOf(ConsumerRecord<byte[], byte[]> record) {
        return record.key() != null ? record.key() : record.value() != null ? idIn(record) : null;
    }

    /** An object with no key is named by its place in the topic, which is the same whenever it is read. */
    private static byte @Nullable [] idIn(ConsumerRecord<byte[], byte[]> record) {
        try {
            JsonObject object = JsonObject.parse(new String(record.value(), UTF_8));
            JsonObject.Member member = GeneratedIds.KEY_NAMES.stream()
                    .map(object::get)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(null);
            String id =
                    member == null ? record.topic() + '-' + record.partition() + '-' + record.offset() : member.text();
            return id == null ? null : id.getBytes(UTF_8);
        } catch (IOException _) {
            return null;
        }
    }

    private void cut(TopicPartition partition, Checkpoint checkpoint) {
        String basis = SourceOffset.basis(bookmarks);
        String to = new SourceOffset(checkpoint, completeMs).encode(topic);
        String from = bookmarks.put(SourceOffset.bookmark(partition.toString()), to);
        commands.add(
                new Command.Relay(basis, partition.toString(), from == null ? "" : from, to, batch, offsets, unusable));
        batch = new WriteBatch();
        offsets = new ArrayList<>();
        unusable = new TreeMap<>();
        bytes = 0;
    }
}
