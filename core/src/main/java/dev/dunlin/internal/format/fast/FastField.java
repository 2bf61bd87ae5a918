package dev.dunlin.internal.format.fast;

import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.MappedField;
import dev.dunlin.internal.format.postings.MappedList;
import dev.dunlin.internal.format.terms.Dictionary;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Norms;
import dev.dunlin.internal.segment.scoring.Saturation;

/** Reads a {@link FieldLayout}. Any thread may use it. */
public final class FastField extends MappedField<FieldLayout> {
    private final Dictionary pairs;
    private final FieldKind kind;

    public FastField(MappedFile file, FieldLayout layout, int segmentDocuments) {
        super(file, layout, segmentDocuments);

        this.pairs = new Dictionary(file, layout.pairs());

        this.kind = FieldKind.of(layout.name());
    }

    @Override
    public int pairWordSize() {
        return layout.pairWordSize();
    }

    @Override
    public boolean findPair(ByteRun key, TermEntry entry, Scratch scratch) {
        return pairs.find(key.array(), 0, key.length(), entry, scratch);
    }

    @Override
    public void findPairLater(ByteRun key, TermEntry entry, Lookups lookups) {
        pairs.findLater(key.array(), 0, key.length(), entry, lookups);
    }

    TermCursor pairs() {
        return pairs.cursor();
    }

    @Override
    public int touch(TermEntry entry) {
        return MappedList.touch(memory, entry);
    }

    @Override
    public Postings postings(TermEntry entry, Norms norms, Scratch scratch) {
        if (kind == FieldKind.WEIGHTS) {
            return MappedList.openWeights(file, entry, segmentDocuments, scratch);
        }
        double drift = Saturation.drift(layout.boundsAverage(), norms.averageLength());
        return MappedList.open(file, entry, segmentDocuments, drift, scratch);
    }

    @Override
    public boolean readShortList(TermEntry entry, int[] documents, int at) {
        if (kind != FieldKind.WEIGHTS) {
            file.verify(entry.start(), entry.end());
            MappedList.readShort(memory, entry, documents, at);
        }
        return kind != FieldKind.WEIGHTS;
    }

    @Override
    public int highestWeight(TermEntry entry) {
        return MappedList.highestWeight(file, entry);
    }
}
