package dev.dunlin.internal.index.recovery;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.WritableFile;
import dev.dunlin.internal.build.document.DocumentParser;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.index.QueryDeletion;
import dev.dunlin.internal.index.SegmentTable;
import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.index.commit.CommitFile;
import dev.dunlin.internal.index.commit.FileNames;
import dev.dunlin.internal.index.log.LogReplay;
import dev.dunlin.internal.index.log.Operation;
import dev.dunlin.internal.index.log.WriteAheadLog;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.Snapshot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Opens an index: maps the commit's segments, and replays the log into a live one. */
public final class Recovery {
    private static final int PROBE_BYTES = 32 << 10;

    private Recovery() {}

    /** Opens an index as it is now, whether or not a writer is running, and changes nothing on disk. */
    public static IndexHandle forReading(String name, Directory directory, LiveMemory memory) {
        try (IndexFiles files = IndexFiles.open(directory, memory, false);
                SegmentTable table = files.newTable()) {
            LogReplay replay = replay(files, table);
            IndexHandle handle = new IndexHandle(name, files.commit, directory, memory);
            handle.publish(table, replay.sequence(), replay.bytes());
            return handle;
        }
    }

    /**
     * Opens an index for the holder of the folder's lock, and clears away what a crash left. A damaged index is not
     * touched. If the disk refuses the clearing, the index can still be searched.
     */
    public static Result forWriting(String name, Directory directory, LiveMemory memory) {
        Result index = recover(directory, memory, commit -> new IndexHandle(name, commit, directory, memory));
        index.handle.publish(index.table, index.log.sequence(), index.logBytes);
        return index;
    }

    /**
     * Takes the same steps for an index whose writes have stopped, and whose seals and merges have ended. Its readers
     * keep what they had unless all of the steps succeed.
     */
    public static Result again(IndexHandle handle, LiveMemory memory) throws IOException {
        Directory directory = handle.directory();
        // The leftovers may be what fills the disk, and a replay is not worth its time before there is room.
        deleteLeftovers(directory, CommitFile.read(directory));
        probe(directory);
        Result index = recover(directory, memory, _ -> handle);
        try {
            if (index.failure() != null) {
                throw index.failure();
            }
            if (index.log().sequence() < handle.stats().sequence()) {
                throw new IOException("the disk has lost the batches after number "
                        + index.log().sequence() + ", and only a restart goes on without them");
            }
            handle.abandonLoads();
            index.handle.publish(index.table, index.log.sequence(), index.logBytes);
            return index;
        } catch (IOException | RuntimeException | Error e) {
            index.table().close();
            index.log().close();
            throw e;
        }
    }

    /** Fails unless the disk takes and syncs a small file. */
    public static void probe(Directory directory) throws IOException {
        try (WritableFile file = directory.create(FileNames.PROBE)) {
            file.write(ByteBuffer.allocate(PROBE_BYTES));
            file.sync();
        } finally {
            directory.delete(FileNames.PROBE);
        }
    }

    private static Result recover(Directory directory, LiveMemory memory, Function<Commit, IndexHandle> handleOf) {
        try (IndexFiles files = IndexFiles.open(directory, memory, false)) {
            SegmentTable table = files.newTable();
            try {
                IndexHandle handle = handleOf.apply(files.commit);
                LogReplay replay = replay(files, table);
                WriteAheadLog log = new WriteAheadLog(handle.directory(), replay.sequence());
                try {
                    deleteLeftovers(handle.directory(), files.commit);
                    log.resume(replay);
                    return new Result(handle, files.commit, table, log, replay.bytes(), null);
                } catch (IOException e) {
                    return new Result(handle, files.commit, table, log, replay.bytes(), e);
                }
            } catch (RuntimeException | Error e) {
                table.close();
                throw e;
            }
        }
    }

    /** Applies the log to a table of the segments, and throws if any of the files is damaged. */
    static LogReplay replay(IndexFiles files, SegmentTable table) {
        files.refuseFaults();
        return LogReplay.run(files.logs, files.commit.sequence(), new Replayer(table), damage -> {
            throw damage.error();
        });
    }

    /** Deletes the files of unfinished work, and those that the commit made obsolete. */
    static void deleteLeftovers(Directory directory, Commit commit) throws IOException {
        // A killed writer may have renamed the commit without syncing. A power cut could still bring back the one
        // before, which needs files that are about to go.
        directory.sync();
        List<String> names = directory.list();
        Set<String> needed = new HashSet<>(commit.fileNames());
        needed.add(FileNames.COMMIT);
        needed.addAll(LogReplay.logsAfter(commit.sequence(), names));
        for (String name : names) {
            if (FileNames.isOurs(name) && !needed.contains(name)) {
                directory.delete(name);
            }
        }
    }

    /**
     * An index that is ready for its writer.
     *
     * @param failure why the log could not be made ready for writes, or null
     */
    public record Result(
            IndexHandle handle,
            Commit commit,
            SegmentTable table,
            WriteAheadLog log,
            long logBytes,
            @Nullable IOException failure) {}

    /**
     * Applies logged records to a table. The commit's deletions may already reflect some of them. That is harmless: such a
     * record finds nothing to delete, and leaves the same state as it did the first time.
     */
    static final class Replayer implements Operation.Sink {
        private final SegmentTable table;
        private @Nullable DocumentParser parser;

        Replayer(SegmentTable table) {
            this.table = table;
        }

        @Override
        public void record(Operation operation, byte[] bytes, int offset, int keyLength, int jsonLength) {
            switch (operation) {
                case PUT -> put(bytes, offset, keyLength, jsonLength);
                case UPDATE -> throw new IllegalArgumentException("no log has an update");
                case STAMP -> table.skipToSerial(Long.parseLong(new String(bytes, offset, keyLength, US_ASCII)));
                case DELETE -> table.delete(bytes, offset, keyLength);
                case DELETE_BY_QUERY -> deleteByQuery(bytes, offset, keyLength, jsonLength);
                case DELETE_SERIALS -> {
                    QueryDeletion deletion = new QueryDeletion(table);
                    deletion.matchSerials(new String(bytes, offset, keyLength, US_ASCII));
                    deletion.apply();
                }
                case BOOKMARK -> {
                    String name = new String(bytes, offset, keyLength, UTF_8);
                    String value = new String(bytes, offset + keyLength, jsonLength, UTF_8);
                    table.setBookmarks(table.bookmarks().with(name, value));
                }
            }
        }

        private void deleteByQuery(byte[] bytes, int offset, int queryLength, int fieldsLength) {
            QueryDeletion deletion = new QueryDeletion(table);
            Snapshot asThen =
                    deletion.snapshot().withFields(new String(bytes, offset + queryLength, fieldsLength, UTF_8));
            Searcher.forReplay().forEachVersion1Match(asThen, bytes, offset, queryLength, deletion);
            deletion.apply();
        }

        private void put(byte[] bytes, int offset, int keyLength, int jsonLength) {
            if (parser == null) {
                parser = new DocumentParser();
            }
            ParsedDocument document = parser.parse(table.analysis(), bytes, offset, keyLength, jsonLength);
            table.delete(bytes, offset, keyLength);
            table.readmit(document);
            table.add(document);
        }
    }
}
