package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.SchemaConflicts;
import dev.dunlin.internal.index.SegmentTable;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The changes that are made by one commit, past the log, on the writer thread. The index's log must be empty, so every
 * logged document is replayed under the schema that accepted it.
 */
final class UnloggedChanges {
    private UnloggedChanges() {}

    /**
     * Adds a bulk load's segment, taking over the reference to it, and returns the sequence number of the load. If the
     * settings have changed so that it must be indexed again, it returns none, and leaves the segment to the caller.
     */
    static OptionalLong attach(IndexHandle handle, @Nullable OpenIndex index, Slot.Sealed segment, Fields loadedWith) {
        try {
            handle.checkLoad(segment.file());
            SegmentTable table = Objects.requireNonNull(index).table;
            if (!SchemaConflicts.onlyGrew(loadedWith.options(), table.options())) {
                return OptionalLong.empty();
            }
            Optional<String> conflict = SchemaConflicts.find(loadedWith, table.fields(), List.of(segment.view()), true);
            if (conflict.isPresent() && table.options().store()) {
                return OptionalLong.empty();
            } else if (conflict.isPresent()) {
                throw new DunlinException(
                        DunlinException.Kind.BAD_REQUEST,
                        "a field was declared during the load, and " + conflict.get() + ". Load the documents again");
            }
            table.admit(segment);
            table.deleteReplacedBy(segment);
        } catch (RuntimeException | Error e) {
            segment.release();
            try {
                handle.directory().delete(segment.name());
            } catch (IOException failure) {
                e.addSuppressed(failure);
            }
            throw e;
        }
        commit(
                index,
                "committing a bulk load",
                "documents were loaded into it directly",
                () -> index.table.append(segment));
        index.rebuild.noteWrite(segment.bytes());
        return OptionalLong.of(index.log.sequence());
    }

    /** Declares all of the fields or none. Unless a replica's feed asks for it, that detaches the bookmarks. */
    static void declare(IndexHandle handle, @Nullable OpenIndex index, Schema added, boolean isFed) {
        handle.checkWritable();
        SegmentTable table = Objects.requireNonNull(index).table;
        Fields before = table.fields();
        Fields after = new Fields(before.options().withSchema(before.schema().with(added)));
        if (after.schema().equals(before.schema())) {
            return;
        }
        SchemaConflicts.refuse(before, after, table.snapshot().segments(), !isFed);
        IndexOptions grown = SchemaConflicts.grow(table.rebuild().target(), added);
        commit(index, "committing a schema", isFed ? null : "its schema was changed directly", () -> {
            table.declare(after);
            if (grown != null) {
                Rebuilder.aimAt(index, grown);
            }
        });
    }

    private static void commit(OpenIndex index, String action, @Nullable String detachReason, Runnable change) {
        index.attempt(action, () -> {
            change.run();
            if (detachReason != null) {
                index.table.setBookmarks(index.table.bookmarks().detached(detachReason));
            }
            index.commit(index.log.skipSequence());
            index.publish();
        });
        index.handle.checkWritable();
    }
}
