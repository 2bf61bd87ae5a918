package dev.dunlin.internal.fast;

import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.postings.Lengths;
import dev.dunlin.internal.postings.MappedLists;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.scoring.Saturation;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.terms.Dictionary;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Scratch;
import java.lang.foreign.MemorySegment;

/** Reads a {@link FieldLayout}. Any thread may use it. */
public final class FastField implements SegmentField {
    private final MappedFile file;
    private final MemorySegment memory;
    private final FieldLayout layout;
    private final Dictionary dictionary;
    private final Dictionary pairs;
    private final Lengths lengths;
    private final int segmentDocuments;
    private final FieldKind kind;

    public FastField(MappedFile file, FieldLayout layout, int segmentDocuments) {
        this.file = file;
        this.memory = file.memory();
        this.layout = layout;
        this.dictionary = new Dictionary(file, layout.dictionary());
        this.pairs = new Dictionary(file, layout.pairs());
        this.segmentDocuments = segmentDocuments;
        this.lengths = new Lengths(file, layout.lengthsOffset(), layout.documentCount(), segmentDocuments);
        this.kind = FieldKind.of(layout.name());
    }

    public FieldLayout layout() {
        return layout;
    }

    @Override
    public String name() {
        return layout.name();
    }

    @Override
    public int documentCount() {
        return layout.documentCount();
    }

    @Override
    public long tokenCount() {
        return layout.tokenCount();
    }

    @Override
    public boolean find(byte[] term, int offset, int length, TermEntry entry, Scratch scratch) {
        return dictionary.find(term, offset, length, entry, scratch);
    }

    @Override
    public int pairWordSize() {
        return layout.pairWordSize();
    }

    @Override
    public boolean findPair(ByteRun key, TermEntry entry, Scratch scratch) {
        return pairs.find(key.array(), 0, key.length(), entry, scratch);
    }

    public TermCursor pairs() {
        return pairs.cursor();
    }

    @Override
    public int touch(TermEntry entry) {
        return MappedLists.touch(memory, entry);
    }

    @Override
    public Postings postings(TermEntry entry, Norms norms, Scratch scratch) {
        if (kind == FieldKind.WEIGHTS) {
            return MappedLists.openWeights(file, entry, segmentDocuments, scratch);
        }
        double drift = Saturation.drift(layout.boundsAverage(), norms.averageLength());
        return MappedLists.open(file, entry, segmentDocuments, drift, scratch);
    }

    @Override
    public int highestWeight(TermEntry entry) {
        return MappedLists.highestWeight(file, entry);
    }

    @Override
    public TermCursor terms() {
        return dictionary.cursor();
    }

    @Override
    public void lengthCodes(int[] documents, int count, int[] codes) {
        lengths.read(documents, count, codes);
    }
}
