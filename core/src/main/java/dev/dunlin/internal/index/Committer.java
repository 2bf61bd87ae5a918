package dev.dunlin.internal.index;

import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.index.commit.CommitFile;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;

/** Makes a table's sealed segments and their deletions the index's durable state. The table's owner owns it. */
public final class Committer {
    private final IndexHandle index;
    private Commit last;

    public Committer(IndexHandle index, Commit last) {
        this.index = index;
        this.last = last;
    }

    /**
     * Commits a copy or a repaired index: it seals the live segment, writes all the deletions anew, and deletes
     * nothing. The documents keep their
     * versions. Later ones start far ahead, since the original may have given out the serials that come next. A replica's
     * serials come from its cluster.
     */
    public static void commitAnew(IndexHandle index, long identity, SegmentTable table, long sequence)
            throws IOException {
        Rewrite.replace(index, table, table.freeze(), Tier.FAST);
        table.setRebuild(table.rebuild().restarted(table.rebuild().failure()));
        if (!table.bookmarks().isAttached()) {
            table.skipToSerial(
                    table.firstUnsealedSerial() + ThreadLocalRandom.current().nextLong(1L << 36, 1L << 40));
        }
        new Committer(index, Commit.empty(identity, index.options())).commit(table, sequence);
    }

    /** Returns the last batch that the commit holds. */
    public long sequence() {
        return last.sequence();
    }

    /**
     * Commits, then deletes the files that only the previous commit named: mappings of them stay valid. The batches
     * that caused the deletions must be durable, or a crash could lose both versions of a replaced document.
     */
    public void commit(SegmentTable table, long sequence) throws IOException {
        List<Commit.Entry> entries = new ArrayList<>();
        for (Slot.Sealed slot : table.sealed()) {
            entries.add(saveDeletions(slot));
        }
        Commit next = new Commit(
                last.identity(),
                table.options(),
                sequence,
                index.newFileNumber(),
                table.firstUnsealedSerial(),
                table.bookmarks(),
                entries,
                table.rebuild());
        CommitFile.write(index.directory(), next);
        Set<String> obsolete = new TreeSet<>(last.fileNames());
        next.fileNames().forEach(obsolete::remove);
        last = next;
        for (String name : obsolete) {
            index.directory().delete(name);
        }
    }

    private Commit.Entry saveDeletions(Slot.Sealed slot) throws IOException {
        Deletions deletions = slot.deletions();
        for (Commit.Entry saved : last.segments()) {
            // Deletions only grow, so the same count means the same set.
            if (saved.file() == slot.file() && saved.deleted() == deletions.count()) {
                return saved;
            }
        }
        if (deletions.count() == 0) {
            return new Commit.Entry(slot.file(), slot.firstSerial(), slot.sealedMs(), slot.documentCount(), 0, 0);
        }
        Commit.Entry entry = new Commit.Entry(
                slot.file(),
                slot.firstSerial(),
                slot.sealedMs(),
                slot.documentCount(),
                index.newFileNumber(),
                deletions.count());
        CommitFile.writeDeletions(index.directory(), entry, deletions);
        return entry;
    }
}
