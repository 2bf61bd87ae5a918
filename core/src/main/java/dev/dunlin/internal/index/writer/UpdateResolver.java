package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.document.MergePatch;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.WriteBatch.Entry;
import dev.dunlin.internal.model.UpdateCodec;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Update;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Turns an update into the put of a whole document. That depends only on the stored document, so replicas agree, and
 * the log gets the put, so a replay needs no merging. The writer thread owns it.
 */
final class UpdateResolver {
    private final Scratch scratch = new Scratch();

    /**
     * Returns the id followed by the new document, or throws why the update is rejected. If nothing would change, it notes
     * that in the entry, and returns null.
     */
    @Nullable
    ByteRun resolve(OpenIndex index, byte[] bytes, Entry entry) {
        if (!index.table.options().store()) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "the index \"" + index.handle.name() + "\" stores no documents, so it takes only whole ones");
        }
        Update update = UpdateCodec.decode(bytes, entry.offset + entry.keyLength, entry.jsonLength);
        ByteRun stored = new ByteRun();
        scratch.recycle();
        long serial = index.table.serialOf(
                bytes, entry.offset, entry.keyLength, (segment, at) -> segment.readSource(at, stored, scratch));
        if (serial < 0 && !update.creates()) {
            String id = new String(bytes, entry.offset, entry.keyLength, StandardCharsets.UTF_8);
            throw Versions.conflict(Versions.PRESENT, Versions.ABSENT, id);
        }
        ByteRun record = new ByteRun();
        record.append(bytes, entry.offset, entry.keyLength);
        if (serial < 0 && update.upsert().isPresent()) {
            byte[] json = update.upsert().get().jsonBytes();
            record.append(json, 0, json.length);
            return record;
        }
        boolean changed =
                MergePatch.apply(serial < 0 ? null : stored, update.changes().jsonBytes(), update.keepsNulls(), record);
        if (changed || serial < 0 || update.alwaysWrites()) {
            return record;
        }
        entry.unchanged = true;
        entry.version = index.handle.versionOffset(index.table) + serial;
        return null;
    }
}
