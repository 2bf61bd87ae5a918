package dev.dunlin.internal.index.writer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.build.document.DocumentParser;
import dev.dunlin.internal.build.document.FieldAnalysis;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.index.Capacity;
import dev.dunlin.internal.index.QueryDeletion;
import dev.dunlin.internal.index.SegmentTable;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.WriteBatch.Entry;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.log.Operation;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Applies a batch to an index's table, and adds to its log the records that changed something. The writer owns it. */
final class BatchApplier {
    private static final int LARGE_BATCH_BYTES = 4 << 20;

    /** All the later records get it, so that sending them again keeps their order. */
    private final DunlinException tooMuchUpdated = new DunlinException(
            DunlinException.Kind.OVERLOADED,
            "the updates before it in the batch made " + Limits.MAX_UPDATED_BYTES
                    + " bytes of documents, which is the limit. Send it again");

    private final ChunkAnalysis analysis;

    /** Made at first need, and given up when a fault may have left it half changed. */
    private @Nullable Searcher searcher;

    private final UpdateResolver updates = new UpdateResolver();
    private DocumentParser parser = new DocumentParser();

    /** The size of the documents that the present batch's updates have made. */
    private long updatedBytes;

    BatchApplier(ChunkAnalysis analysis) {
        this.analysis = analysis;
    }

    /** Rejects a bad record alone. Anything that this throws has left the index half changed. */
    @SuppressWarnings("ReferenceEquality") // A declaration makes a new object.
    void apply(OpenIndex index, WriteBatch batch, Queue<ChunkAnalysis.Chunk> chunks) throws IOException {
        if (!batch.bookmarks().isEmpty()) {
            index.table.countBookmarkedFields();
        }
        updatedBytes = 0;
        for (int record = 0; record < batch.size(); ) {
            ChunkAnalysis.Result chunk =
                    !chunks.isEmpty() && chunks.element().from == record ? analysis.take(chunks) : null;
            if (chunk == null || chunk.fields() != index.table.fields()) {
                apply(index, batch, record++, null);
                index.table.invert(null);
                continue;
            }
            for (ParsedDocument document : chunk.documents()) {
                apply(index, batch, record++, document);
            }
            index.table.invert(chunk.postings());
        }
        moveBookmarks(index, batch);
        index.log.endBatch();
        batch.setSequence(index.log.sequence());
        if (batch.bytes() >= LARGE_BATCH_BYTES) {
            // The parser still points into the batch, and the seal that follows needs the heap.
            parser = new DocumentParser();
        }
    }

    private void apply(OpenIndex index, WriteBatch batch, int record, @Nullable ParsedDocument parsed)
            throws IOException {
        Entry entry = batch.entry(record);
        if (updatedBytes >= Limits.MAX_UPDATED_BYTES) {
            batch.reject(record, tooMuchUpdated);
            return;
        }
        DunlinException rejection = switch (entry.operation) {
            case PUT, UPDATE -> put(index, batch, entry, parsed);
            case DELETE -> delete(index, batch.data(), entry);
            case DELETE_BY_QUERY -> deleteByQuery(index, batch, entry);
            default -> throw new IllegalArgumentException("only the log has " + entry.operation + " records");
        };
        if (rejection != null) {
            batch.reject(record, rejection);
        }
    }

    private static void moveBookmarks(OpenIndex index, WriteBatch batch) throws IOException {
        if (batch.bookmarks().isEmpty()) {
            if (index.table.bookmarks().isAttached() && index.log.hasOpenBatch()) {
                setBookmark(index, Bookmarks.DETACHED, "it was written to directly");
            }
            return;
        }
        for (DunlinException error : batch.errors().values()) {
            if (error.kind() == DunlinException.Kind.CORRUPT || error.kind() == DunlinException.Kind.STORAGE) {
                throw error;
            }
        }
        String fields = index.table.countedFields();
        if (!fields.equals(index.table.bookmarks().get(Bookmarks.FIELDS))) {
            setBookmark(index, Bookmarks.FIELDS, fields);
        }
        for (Map.Entry<String, String> bookmark : batch.bookmarks().entrySet()) {
            setBookmark(index, bookmark.getKey(), bookmark.getValue());
        }
    }

    private static void setBookmark(OpenIndex index, String name, String value) throws IOException {
        index.table.setBookmarks(index.table.bookmarks().with(name, value));
        int nameLength = name.getBytes(UTF_8).length;
        byte[] bytes = (name + value).getBytes(UTF_8);
        index.log.append(Operation.BOOKMARK, bytes, 0, nameLength, bytes.length - nameLength);
    }

    /** This and the two deletes return why the record is rejected, or null. */
    private @Nullable DunlinException put(OpenIndex index, WriteBatch batch, Entry put, @Nullable ParsedDocument parsed)
            throws IOException {
        SegmentTable table = index.table;
        byte[] bytes = batch.data();
        int offset = put.offset;
        int jsonLength = put.jsonLength;
        ParsedDocument document;
        try {
            checkCondition(index, bytes, put);
            if (put.operation == Operation.UPDATE) {
                DocumentParser.checkId(bytes, offset, put.keyLength);
                ByteRun whole = updates.resolve(index, bytes, put);
                if (whole == null) {
                    return null;
                }
                bytes = whole.array();
                updatedBytes += whole.length();
                offset = 0;
                jsonLength = whole.length() - put.keyLength;
            }
            if (batch.bookmarks().isEmpty()) {
                Capacity.checkSize(jsonLength);
            }
            document =
                    parsed != null ? parsed : parser.parse(table.analysis(), bytes, offset, put.keyLength, jsonLength);
            checkAgainstRebuild(table, bytes, offset, put.keyLength, jsonLength);
            table.admit(document, !batch.bookmarks().isEmpty());
            put.removed = table.delete(bytes, offset, put.keyLength) ? 1 : 0;
        } catch (DunlinException e) {
            return e;
        }
        if (put.stamp > 0) {
            byte[] digits = Long.toString(put.stamp).getBytes(US_ASCII);
            table.skipToSerial(put.stamp);
            index.log.append(Operation.STAMP, digits, 0, digits.length, 0);
        }
        put.version = index.handle.versionOffset(table) + table.addUninverted(document);
        index.log.append(Operation.PUT, bytes, offset, put.keyLength, jsonLength);
        return null;
    }

    /** A document that the coming schema cannot take would stop the rebuild, so it is rejected now. */
    private void checkAgainstRebuild(SegmentTable table, byte[] bytes, int offset, int idLength, int jsonLength) {
        FieldAnalysis target = table.targetAnalysis();
        if (target == null || target.fields().schema().equals(table.fields().schema())) {
            return;
        }
        try {
            parser.parse(target, bytes, offset, idLength, jsonLength);
        } catch (DunlinException e) {
            throw new DunlinException(
                    e.kind(), "the index is being rebuilt, and in its new schema " + e.getMessage(), e);
        }
    }

    /** The log gets only the writes that passed, so a replay needs no conditions. */
    private static void checkCondition(OpenIndex index, byte[] bytes, Entry write) {
        if (write.condition != Versions.ANY) {
            long serial = hasPossibleId(write) ? index.table.serialOf(bytes, write.offset, write.keyLength) : -1;
            long version = serial < 0 ? Versions.ABSENT : index.handle.versionOffset(index.table) + serial;
            if (!Versions.meets(write.condition, version)) {
                String id = new String(bytes, write.offset, Math.min(write.keyLength, Limits.MAX_ID_BYTES), UTF_8);
                throw Versions.conflict(write.condition, version, id);
            }
        }
    }

    private static boolean hasPossibleId(Entry write) {
        return write.keyLength > 0 && write.keyLength <= Limits.MAX_ID_BYTES;
    }

    private static @Nullable DunlinException delete(OpenIndex index, byte[] bytes, Entry delete) throws IOException {
        try {
            checkCondition(index, bytes, delete);
            delete.removed =
                    hasPossibleId(delete) && index.table.delete(bytes, delete.offset, delete.keyLength) ? 1 : 0;
        } catch (DunlinException e) {
            return e;
        }
        if (delete.removed > 0) {
            index.log.append(Operation.DELETE, bytes, delete.offset, delete.keyLength, 0);
        }
        return null;
    }

    /** Logs what was deleted: the ids, or when they would swell the log, the serials. */
    private @Nullable DunlinException deleteByQuery(OpenIndex index, WriteBatch batch, Entry delete)
            throws IOException {
        byte[] query = batch.data();
        int offset = delete.offset;
        int length = delete.keyLength;
        QueryDeletion deletion;
        byte[] serials;
        try {
            deletion = new QueryDeletion(index.table);
            Snapshot snapshot = deletion.snapshot();
            if (delete.stamp > 0) {
                // A root has checked the query, and stamped it with its clock.
                Searcher.forReplay().forEachCheckedMatch(snapshot, query, offset, length, delete.stamp, deletion);
            } else if (!batch.bookmarks().isEmpty()) {
                Searcher.forReplay().forEachVersion1Match(snapshot.withLiveFields(), query, offset, length, deletion);
            } else {
                searcher = searcher == null ? new Searcher() : searcher;
                searcher.forEachMatch(snapshot, query, offset, length, batch.deadlineNs(), deletion);
            }
            serials = deletion.serials();
        } catch (DunlinException e) {
            return e;
        } catch (RuntimeException | Error fault) {
            // A full heap or a file cut short has stopped a query that changed nothing, so the index can go on.
            searcher = null;
            return Failures.of("finding the documents to delete", fault);
        }
        deletion.apply();
        delete.removed = Math.toIntExact(deletion.count());
        Optional<List<ByteRun>> ids = deletion.ids();
        if (ids.isEmpty()) {
            index.log.append(Operation.DELETE_SERIALS, serials, 0, serials.length, 0);
        }
        for (ByteRun id : ids.orElse(List.of())) {
            index.log.append(Operation.DELETE, id.array(), 0, id.length(), 0);
        }
        return null;
    }
}
