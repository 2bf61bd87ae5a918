package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.cluster.kafka.VersionedAliases;
import dev.dunlin.internal.index.commit.Bookmarks;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * How far an index, or a folder, has read its partition.
 *
 * @param topic the id of the write topic
 * @param offset that of the first record which has not been applied
 * @param indexes all that the shard had then. A replica that starts later must have them, since it will not see them
 *     being created
 * @param aliases the cluster's as of then, if this is the first shard. So they are in a backup of any index
 * @param checkpoint identifies the last record that was read. That is the one at the offset, if it is half applied
 */
record ShardOffset(
        String topic,
        int shard,
        int shards,
        long offset,
        Set<String> indexes,
        VersionedAliases aliases,
        Checkpoint checkpoint) {
    private static final String TOPIC = "topic";
    private static final String SHARD = "shard";
    private static final String SHARDS = "shards";
    private static final String OFFSET = "offset";
    private static final String INDEXES = "indexes";
    private static final String ALIASES = "aliases";
    private static final String CHECKPOINT = "checkpoint";

    private static final String FILE = "dunlin.replica";
    private static final String TEMPORARY = FILE + ".tmp";
    private static final FileKind KIND = new FileKind("RPLC", 1);

    /** Returns the offset in bookmarks, unless they never had one. */
    static @Nullable ShardOffset in(Bookmarks bookmarks) {
        if (bookmarks.get(TOPIC).isEmpty()) {
            return null;
        }
        String indexes = bookmarks.get(INDEXES);
        return new ShardOffset(
                bookmarks.get(TOPIC),
                Integer.parseInt(bookmarks.get(SHARD)),
                Integer.parseInt(bookmarks.get(SHARDS)),
                offsetIn(bookmarks),
                indexes.isEmpty() ? Set.of() : new TreeSet<>(List.of(indexes.split(",", -1))),
                VersionedAliases.decode(bookmarks.get(ALIASES)),
                checkpointIn(bookmarks));
    }

    /** Version 1.0 stores no checkpoint, and moves the offset without one that it finds. */
    static Checkpoint checkpointIn(Bookmarks bookmarks) {
        String stored = bookmarks.get(CHECKPOINT);
        Checkpoint bare = Checkpoint.bare(offsetIn(bookmarks));
        Checkpoint checkpoint = stored.isEmpty() ? bare : Checkpoint.parse(stored);
        return checkpoint.offset() < bare.offset() ? bare : checkpoint;
    }

    static long offsetIn(Bookmarks bookmarks) {
        return Long.parseLong(bookmarks.get(OFFSET));
    }

    ShardOffset at(long newOffset, Set<String> newIndexes, VersionedAliases newAliases, Checkpoint newCheckpoint) {
        return new ShardOffset(topic, shard, shards, newOffset, newIndexes, newAliases, newCheckpoint);
    }

    /** Returns the bookmarks that must move for the given ones to hold this offset. */
    Map<String, String> changesTo(Bookmarks known) {
        Map<String, String> changes = new TreeMap<>(
                Map.of(TOPIC, topic, SHARD, "" + shard, SHARDS, "" + shards, INDEXES, String.join(",", indexes)));
        changes.put(ALIASES, aliases.encode());
        changes.entrySet().removeIf(change -> known.get(change.getKey()).equals(change.getValue()));
        changes.put(OFFSET, "" + offset);
        changes.put(CHECKPOINT, checkpoint.encode());
        return changes;
    }

    /** Reads a folder's own offset, kept for what no index can record: that one was dropped, or that there are none. */
    static @Nullable ShardOffset read(Directory directory) {
        try {
            if (!directory.list().contains(FILE)) {
                return null;
            }
            try (MappedFile file = MappedFile.open(directory, FILE, KIND)) {
                Input input = file.readAll();
                Bookmarks bookmarks = Bookmarks.NONE;
                for (int left = input.readVaryingInt(); left > 0; left--) {
                    bookmarks = bookmarks.with(input.readString(), input.readString());
                }
                return in(bookmarks);
            }
        } catch (IOException e) {
            throw Failures.ofReading(directory.describe(FILE), e);
        }
    }

    /** Replaces the folder's own offset in one step, durably. The file holds a count, and that many names and values. */
    void write(Directory directory) {
        Map<String, String> values = changesTo(Bookmarks.NONE);
        try {
            directory.delete(TEMPORARY);
            try (FileOutput output = FileOutput.create(directory, TEMPORARY, KIND)) {
                output.writeVarying(values.size());
                for (Map.Entry<String, String> value : values.entrySet()) {
                    output.writeString(value.getKey());
                    output.writeString(value.getValue());
                }
                output.finish();
            }
            directory.rename(TEMPORARY, FILE);
            directory.sync();
        } catch (IOException e) {
            throw Failures.of("writing " + directory.describe(FILE), e);
        }
    }
}
