package dev.dunlin.internal.weighted;

import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.postings.Lengths;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.RankingField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.WeightedHits;
import dev.dunlin.internal.segment.WeightedQuery;
import dev.dunlin.internal.terms.Dictionary;
import dev.dunlin.internal.util.Scratch;

/** Reads a {@link WeightedLayout}. Any thread may use it. */
public final class WeightedField implements RankingField {
    final MappedFile file;
    final int segmentDocuments;

    private final WeightedLayout layout;
    private final FieldKind kind;
    private final Lengths lengths;
    private final Dictionary dictionary;

    public WeightedField(MappedFile file, WeightedLayout layout, int segmentDocuments) {
        this.file = file;
        this.layout = layout;
        this.segmentDocuments = segmentDocuments;
        kind = FieldKind.of(layout.name());
        lengths = new Lengths(file, layout.lengthsOffset(), layout.documentCount(), segmentDocuments);
        dictionary = new Dictionary(file, layout.dictionary());
    }

    public WeightedLayout layout() {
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
    public TermCursor terms() {
        return dictionary.cursor();
    }

    @Override
    public void lengthCodes(int[] documents, int count, int[] codes) {
        lengths.read(documents, count, codes);
    }

    @Override
    public Postings postings(TermEntry entry, Norms norms, Scratch scratch) {
        return scratch.take(OrderedList.KEY)
                .open(file, entry, segmentDocuments, kind == FieldKind.WEIGHTS ? null : norms);
    }

    @Override
    public int highestWeight(TermEntry entry) {
        file.verify(entry.start(), entry.end());
        return RowCoding.highestAt(file.memory(), entry.start() * Byte.SIZE);
    }

    @Override
    public void rank(WeightedQuery query, Deletions deletions, WeightedHits hits, Scratch scratch) {
        rankCountingProbes(query, deletions, hits, scratch);
    }

    /** Ranks, and returns how many postings it read and how many heads of lists it queued. */
    public long rankCountingProbes(WeightedQuery query, Deletions deletions, WeightedHits hits, Scratch scratch) {
        return scratch.shared(NoRandomAccess.KEY).rank(file, segmentDocuments, query, deletions, hits);
    }

    /** Verifies what ranking relies on and a list in document order does not show. */
    public void verifyRows() {
        RowCheck check = new RowCheck(this);
        for (TermCursor terms = terms(); terms.next(); ) {
            check.check(terms.entry());
        }
    }
}
