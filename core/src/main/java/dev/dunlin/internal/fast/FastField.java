package dev.dunlin.internal.fast;

import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.io.Memory;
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

/** One field of a {@link FastSegment}. */
final class FastField implements SegmentField {
    private final MappedFile file;
    private final MemorySegment memory;
    private final FieldLayout layout;
    private final Dictionary dictionary;
    private final Dictionary pairs;
    private final int segmentDocuments;
    private final FieldKind kind;

    /** Threads race on this freely: the worst outcome is a second check. */
    private boolean lengthsVerified;

    FastField(MappedFile file, FieldLayout layout, int segmentDocuments) {
        this.file = file;
        this.memory = file.memory();
        this.layout = layout;
        this.dictionary = new Dictionary(file, layout.dictionary());
        this.pairs = new Dictionary(file, layout.pairs());
        this.segmentDocuments = segmentDocuments;
        this.kind = FieldKind.of(layout.name());
    }

    FieldLayout layout() {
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

    TermCursor pairs() {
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
        long lengths = layout.lengthsOffset();
        if (!lengthsVerified) {
            file.verify(lengths, lengths + Lengths.bytes(documentCount(), segmentDocuments));
            lengthsVerified = true;
        }
        if (Lengths.isRare(documentCount(), segmentDocuments)) {
            Lengths.readRare(memory, lengths, documentCount(), documents, count, codes);
            return;
        }
        for (int i = 0; i < count; i++) {
            codes[i] = Memory.unsignedByte(memory, lengths + documents[i]);
        }
    }
}
