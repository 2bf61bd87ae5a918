package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.base.agent.Futures;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.cluster.kafka.Kafka.Topic;
import dev.dunlin.internal.cluster.kafka.VersionedAliases;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The indexes of a replica, and how far each has read. Every batch goes through here, and takes its offset into the
 * index's log with it. The feed's thread owns it.
 */
final class ShardIndexes {
    static final String REMEDY = "Start from a backup of another replica of this shard";

    private static final long FULL_QUEUE_PAUSE_NS = 1_000_000;

    private final Engine engine;
    private final Directory folder;
    /** The offsets that were found at the start, and the lowest of them. */
    private final List<ShardOffset> found = new ArrayList<>();

    private final ShardOffset origin;
    /** The offset before which some index had applied every record at the start. */
    private final long known;
    /** The indexes that were built elsewhere. They stay untouched until the cluster adopts them. */
    final Set<String> unadopted = new TreeSet<>();

    /** The bookmarks as they will be once the batches under way have completed. */
    private final Map<String, Bookmarks> members = new TreeMap<>();

    private final ArrayDeque<CompletableFuture<WriteBatch>> underWay = new ArrayDeque<>();

    /** The indexes and the aliases as of {@link #known}, which a replay must arrive at. Later records change the aliases. */
    private final Set<String> knownIndexes;

    private VersionedAliases aliases;
    private long filedOffset;
    private Checkpoint checkpoint;

    /**
     * Examines a folder, and throws if it cannot become the shard. It changes nothing. Each index has its own offset, as
     * after a crash or from backups of different times, so reading starts at the lowest and each index skips what it has.
     */
    ShardIndexes(Engine engine, Path dataFolder, Topic topic, ReplicaOptions options) {
        this.engine = engine;
        folder = new FileDirectory(dataFolder);
        engine.failures().forEach((name, failure) -> {
            throw new ClusterException("the index " + name + " did not open: " + failure.getMessage() + ". " + REMEDY);
        });
        ShardOffset latest = new ShardOffset(
                topic.id(),
                options.shard(),
                topic.partitions(),
                0,
                Set.of(),
                VersionedAliases.NONE,
                Checkpoint.bare(0));
        for (String name : engine.indexNames()) {
            Bookmarks bookmarks = bookmarksOf(engine.index(name));
            ShardOffset stored = ShardOffset.in(bookmarks);
            if (stored == null || !belongs("the index " + name, stored, topic, options)) {
                AdoptionChecks.checkIds(engine.index(name), options.shard(), topic.partitions());
                unadopted.add(name);
            } else if (!bookmarks.isAttached()) {
                throw new ClusterException("the index " + name + " may differ from the other replicas, since "
                        + bookmarks.get(Bookmarks.DETACHED) + ". " + REMEDY);
            } else {
                members.put(name, bookmarks);
                found.add(stored);
                latest = stored.offset() >= latest.offset() ? stored : latest;
            }
        }
        ShardOffset own = ShardOffset.read(folder);
        if (own != null && belongs("the data folder", own, topic, options) && own.offset() >= latest.offset()) {
            latest = own;
        }
        for (String name : latest.indexes()) {
            if (!members.containsKey(name)) {
                throw new ClusterException("the shard had the index " + name + " at offset " + latest.offset()
                        + ", but the data folder lacks it. Restore a backup of every index");
            }
        }
        found.add(latest);
        origin = Collections.min(found, Comparator.comparingLong(ShardOffset::offset));
        known = latest.offset();
        knownIndexes = latest.indexes();
        aliases = latest.aliases();
        filedOffset = known;
        checkpoint = origin.checkpoint();
    }

    /** Returns false for what comes from another topic and may be adopted. */
    private static boolean belongs(String what, ShardOffset stored, Topic topic, ReplicaOptions options) {
        boolean same = stored.topic().equals(topic.id());
        if (!same && !options.adopt()) {
            throw new ClusterException(
                    what + " was fed by another topic than today's " + topic.name()
                            + ": it belongs to another cluster, or the topic was deleted and made again."
                            + " To go on from its contents, give every replica of the shard a copy, and start them with --adopt");
        }
        if (stored.shard() != options.shard() || stored.shards() != topic.partitions()) {
            throw new ClusterException(what + " is shard " + stored.shard() + " of " + stored.shards()
                    + ", and cannot become shard " + options.shard() + " of " + topic.partitions());
        }
        return same;
    }

    static Bookmarks bookmarksOf(IndexHandle index) {
        try (IndexSnapshot snapshot = index.acquire()) {
            return snapshot.bookmarks();
        }
    }

    /** Moves a reader to where the folder is, and returns that offset. It throws if any index does not fit the partition. */
    long seek(LogReader reader, TopicPartition partition) {
        reader.seek(Map.of(partition, origin.checkpoint().at(origin.offset())));
        checkpoint = reader.checkpoint(partition);
        found.stream()
                .map(ShardOffset::checkpoint)
                .distinct()
                .filter(other -> !other.equals(checkpoint))
                .forEach(other -> reader.verify(Map.of(partition, other)));
        return origin.offset();
    }

    /** Notes the last record that has been read, which is stored with each offset from now on. */
    void setCheckpoint(Checkpoint checkpoint) {
        this.checkpoint = checkpoint;
    }

    boolean isMember(String index) {
        return members.containsKey(index);
    }

    /** Returns a member, or throws {@code NO_SUCH_INDEX}. */
    IndexHandle member(String index) {
        if (!isMember(index)) {
            IndexDirectories.checkName(index);
            throw IndexDirectories.noSuchIndex(index);
        }
        return engine.index(index);
    }

    Bookmarks bookmarks(String index) {
        return members.getOrDefault(index, Bookmarks.NONE);
    }

    boolean hasApplied(String index, long offset) {
        return isMember(index) && offset < ShardOffset.offsetIn(bookmarks(index));
    }

    /** Returns whether an earlier run got past a record. The folder then has indexes from after it, or lacks some. */
    boolean isReplay(long offset) {
        return offset < known;
    }

    /** Returns the bookmarks that must move for an index to have read up to an offset. */
    Map<String, String> changesFor(String index, long offset) {
        return origin.at(offset, members.keySet(), aliases, checkpoint).changesTo(bookmarks(index));
    }

    /** Takes note of bookmarks that a commit has moved, with no batch under way. */
    void refresh(String index) {
        members.put(index, bookmarksOf(engine.index(index)));
    }

    /** Queues a batch, after which the index has read up to an offset. {@link #settle()} waits for it. */
    void submit(String index, WriteBatch batch, long offset, Map<String, String> otherBookmarks) {
        Map<String, String> changes = changesFor(index, offset);
        changes.putAll(otherBookmarks);
        members.put(index, bookmarks(index).with(changes));
        batch.setBookmarks(changes);
        CompletableFuture<WriteBatch> done = new CompletableFuture<>();
        while (!engine.submit(engine.index(index), batch, done::complete)) {
            LockSupport.parkNanos(FULL_QUEUE_PAUSE_NS);
        }
        underWay.add(done);
    }

    /** Waits until every batch is durable and searchable, or throws the reason why one is not. */
    void settle() {
        while (!underWay.isEmpty()) {
            DunlinException failure = underWay.remove().join().failure();
            if (failure != null) {
                throw new ClusterException(Failures.message(failure), failure);
            }
        }
    }

    /** Waits until every batch has ended, well or not. */
    void drain() {
        underWay.forEach(CompletableFuture::join);
    }

    /** Makes a member of an index that is in the folder, as of an offset. */
    void admit(String index, long offset) {
        unadopted.remove(index);
        // An index from an earlier cluster goes on in the topics that it follows.
        members.put(index, bookmarksOf(engine.index(index)));
        submit(index, new WriteBatch(), offset, Map.of(Bookmarks.DETACHED, "", Bookmarks.FIELDS, ""));
        settle();
    }

    VersionedAliases aliases() {
        return aliases;
    }

    /** Changes the aliases durably, at the record with this offset. */
    void changeAliases(List<AliasChange> changes, long offset) {
        if (!isReplay(offset)) {
            aliases = aliases.next(aliases.aliases().with(changes, this::isMember));
            advanceAll(offset + 1);
            showAliases();
        }
    }

    /** Copies the aliases to the engine, for those who ask this node directly. */
    void showAliases() {
        Futures.<@Nullable Void>await(engine.replaceAliases(aliases.aliases()));
    }

    /** Throws if an alias has the name. A replay cannot tell what aliases there were, so it creates only what lasted. */
    void checkFree(String index, long offset) {
        aliases.aliases().refuse(index);
        if (isReplay(offset) && aliases.version() > 0 && !knownIndexes.contains(index)) {
            throw IndexDirectories.noSuchIndex(index);
        }
    }

    /** Drops a member, at the record with this offset. */
    void drop(String index, long offset) {
        members.remove(index);
        // First, so that a restart does not miss the index. Should it still be there, it reads this record again.
        if (!isReplay(offset)) {
            aliases = aliases.next(aliases.aliases().without(index));
            writeFile(offset);
        }
        Futures.<@Nullable Void>await(engine.drop(index));
        // Or a backup of one of the others would ask for the index that is gone.
        advanceAll(offset + 1);
    }

    /**
     * Moves idle indexes up to an offset, so that a restart or a backup does not need the records of long ago. Those
     * with a bare checkpoint get a full one.
     */
    void advanceAll(long offset) {
        for (String index : List.copyOf(members.keySet())) {
            Checkpoint stored = ShardOffset.checkpointIn(bookmarks(index));
            if (!hasApplied(index, offset - 1) || (stored.offset() == offset && stored.last() < checkpoint.last())) {
                submit(index, new WriteBatch(), offset, Map.of());
            }
        }
        settle();
        if (members.isEmpty() && offset > filedOffset) {
            writeFile(offset);
        }
    }

    private void writeFile(long offset) {
        origin.at(offset, members.keySet(), aliases, checkpoint).write(folder);
        filedOffset = offset;
    }
}
