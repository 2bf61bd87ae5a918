package dev.dunlin.internal.compact;

import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.scoring.Saturation;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.util.Blocks;
import dev.dunlin.internal.util.Scratch;
import java.util.function.IntConsumer;

/** Walks one of the lists that are being recoded, a posting at a time. One thread owns it. */
@SuppressWarnings("NullAway.Init") // open() sets the list before any use.
public final class SourceList {
    private final SegmentField field;
    private final Norms norms;
    private final IntConsumer progress;
    private final Scratch scratch = new Scratch();
    private final PositionRuns runs = new PositionRuns();
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] codes = new int[Blocks.BUFFER];
    private int[] positions = new int[Blocks.BUFFER];
    private Postings postings;
    private int slot;
    private int count;

    public SourceList(SegmentField field, Norms norms, IntConsumer progress) {
        this.field = field;
        this.norms = norms;
        this.progress = progress;
    }

    /** Returns another reader of the same field. */
    SourceList another() {
        return new SourceList(field, norms, progress);
    }

    /** Moves to before a list's first posting. */
    public SourceList open(TermEntry entry) {
        scratch.recycle();
        postings = field.postings(entry, norms, scratch);
        slot = 0;
        count = 0;
        return this;
    }

    public boolean next() {
        if (++slot < count) {
            return true;
        }
        slot = 0;
        count = postings.next(0, documents);
        if (count > 0) {
            postings.locate(Blocks.ALL_SLOTS, count, runs);
            field.lengthCodes(documents, count, codes);
            progress.accept(count);
        }
        return count > 0;
    }

    /** Moves on to a later document of the list. */
    void moveTo(int document) {
        do {
            if (!next()) {
                throw new IllegalStateException("document " + document + " is not in the list");
            }
        } while (document() != document);
    }

    public int document() {
        return documents[slot];
    }

    public int count() {
        return runs.counts[slot];
    }

    int lengthCode() {
        return codes[slot];
    }

    /** Returns the stored form of the posting's saturation. */
    int saturation() {
        return Saturation.encode(count() * norms.inverses()[codes[slot]]);
    }

    public int[] positions() {
        if (positions.length < count()) {
            positions = new int[count()];
        }
        postings.positions(runs, slot, positions, 0);
        return positions;
    }
}
