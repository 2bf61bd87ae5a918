package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.scoring.Norms;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.util.function.IntConsumer;

/** Walks a whole list a posting at a time, for those that write it again in another form. One thread owns it. */
@SuppressWarnings("NullAway.Init") // Opening sets the field and the list before any use.
public final class PostingWalk {
    private final Norms norms;
    private final IntConsumer progress;
    private final Scratch scratch = new Scratch();
    private final PositionRuns runs = new PositionRuns();
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] codes = new int[Blocks.BUFFER];
    private int[] positions = new int[Blocks.BUFFER];
    private SegmentField field;
    private Postings postings;
    private boolean withPositions;
    private int slot;
    private int batchSize;

    /** The norms may be set anew between lists. The progress hears of postings read, and may throw to cancel. */
    public PostingWalk(Norms norms, IntConsumer progress) {
        this.norms = norms;
        this.progress = progress;
    }

    /** Returns a walk with the same norms and progress. */
    public PostingWalk another() {
        return new PostingWalk(norms, progress);
    }

    /** Moves to before the first posting of a list, with positions if its field has them. */
    public PostingWalk open(SegmentField owner, TermEntry entry) {
        return open(owner, entry, owner.hasPositions());
    }

    /** Does the same for any list. If positions are not wanted, they cost nothing and must not be asked for. */
    public PostingWalk open(SegmentField owner, TermEntry entry, boolean positionsWanted) {
        scratch.recycle();
        field = owner;
        postings = owner.postings(entry, norms, scratch);
        withPositions = positionsWanted;
        slot = 0;
        batchSize = 0;
        return this;
    }

    public boolean next() {
        return ++slot < batchSize || nextBatch();
    }

    private boolean nextBatch() {
        slot = 0;
        batchSize = postings.next(0, documents);
        if (batchSize == 0) {
            return false;
        }
        if (withPositions) {
            postings.locate(Blocks.ALL_SLOTS, batchSize, runs);
        } else {
            postings.counts(Blocks.ALL_SLOTS, batchSize, runs.counts);
        }
        field.lengthCodes(documents, batchSize, codes);
        progress.accept(batchSize);
        return true;
    }

    /** Moves on to a later document of the list. */
    public void moveTo(int document) {
        do {
            if (!next()) {
                throw new IllegalStateException("document " + document + " is not in the list");
            }
        } while (document() != document);
    }

    public int document() {
        return documents[slot];
    }

    /** Returns how often the term occurs in the document, or its weight there. */
    public int count() {
        return runs.counts[slot];
    }

    public int lengthCode() {
        return codes[slot];
    }

    public float inverseNorm() {
        return norms.inverses()[codes[slot]];
    }

    /** Returns the stored form of the posting's saturation. */
    public int saturation() {
        return Saturation.encode(count() * inverseNorm());
    }

    /** Returns an array that starts with the posting's positions, until the next call. */
    public int[] positions() {
        if (positions.length < count()) {
            positions = new int[postings.credible(count())];
        }
        postings.positions(runs, slot, positions, 0);
        return positions;
    }
}
