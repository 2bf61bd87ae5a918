package dev.dunlin.internal.index.rebuild;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.index.Capacity;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes the parts of a rebuild ready to take the place of an index's segments. A serial always stands for the same
 * document, so the only difference between the two is what was deleted or replaced after it had been copied.
 */
public final class RebuiltSegments {
    private final List<Slot.Sealed> parts = new ArrayList<>();
    private final List<SegmentView> copies = new ArrayList<>();

    /** The first document of the parts that has been neither matched nor deleted. */
    private int part;

    private int document;

    private RebuiltSegments() {}

    /**
     * Opens the parts, and deletes from them each document that is not live in the segments. The caller holds the one
     * reference to each. A failure changes nothing.
     */
    public static List<Slot.Sealed> open(IndexHandle index, List<Commit.Entry> entries, List<SegmentView> segments) {
        RebuiltSegments rebuilt = new RebuiltSegments();
        try {
            Capacity capacity = new Capacity();
            for (Commit.Entry entry : entries) {
                Slot.Sealed slot = index.openSegment(entry.file());
                rebuilt.parts.add(slot);
                slot.setFirstSerial(entry.firstSerial());
                slot.setSealedMs(entry.sealedMs());
                rebuilt.copies.add(slot.view());
                capacity.admit(slot.view().segment(), 0);
            }
            segments.forEach(rebuilt::keepLive);
            rebuilt.deleteBefore(Long.MAX_VALUE);
            return rebuilt.parts;
        } catch (IOException | RuntimeException | Error e) {
            rebuilt.parts.forEach(Slot::release);
            throw Failures.of("opening the new segments in " + index.directory().describe(""), e);
        }
    }

    /**
     * The parts have every live document, in order. So if both ends of a run of live documents match, all of it does,
     * and the time that writes wait for this grows with the deletions and not with the index.
     */
    private void keepLive(SegmentView old) {
        int count = old.segment().documentCount();
        for (int from = 0; from < count; from++) {
            int deleted = old.deletions().next(from);
            int end = deleted < 0 ? count : deleted;
            while (from < end) {
                SegmentView copy = seek(old.serial(from));
                int run = Math.min(end - from, copy.segment().documentCount() - document);
                while (old.serial(from + run - 1) != copy.serial(document + run - 1)) {
                    run /= 2;
                }
                from += run;
                document += run;
            }
        }
    }

    /** Moves to the document with a serial, and returns its part. */
    private SegmentView seek(long serial) {
        deleteBefore(serial);
        SegmentView copy = part < parts.size() ? copies.get(part) : null;
        if (copy == null || copy.serial(document) != serial) {
            throw new DunlinException(
                    DunlinException.Kind.CORRUPT, "the new segments lack the document with the serial " + serial);
        }
        return copy;
    }

    private void deleteBefore(long serial) {
        for (; part < parts.size(); part++, document = 0) {
            Slot.Sealed slot = parts.get(part);
            for (SegmentView copy = copies.get(part); document < slot.documentCount(); document++) {
                if (copy.serial(document) >= serial) {
                    return;
                }
                slot.delete(document);
            }
        }
    }
}
