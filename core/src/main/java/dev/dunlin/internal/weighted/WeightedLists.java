package dev.dunlin.internal.weighted;

import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.WeightedHits;
import dev.dunlin.internal.segment.WeightedQuery;
import dev.dunlin.internal.util.Scratch;

/** Reads the lists that a {@link WeightedWriter} wrote, given their entries in the dictionary. Any thread may use it. */
public record WeightedLists(MappedFile file, int segmentDocuments, FieldKind kind) {
    /** Opens a list in document order, on loan from the scratch. */
    public Postings postings(TermEntry entry, Norms norms, Scratch scratch) {
        return scratch.take(OrderedList.KEY)
                .open(file, entry, segmentDocuments, kind == FieldKind.WEIGHTS ? null : norms);
    }

    public int highestWeight(TermEntry entry) {
        file.verify(entry.start(), entry.end());
        return RowCoding.highestAt(file.memory(), entry.start() * Byte.SIZE);
    }

    /** Offers at least every live document that can be among the best, and returns how many probes that took. */
    public long rank(WeightedQuery query, Deletions deletions, WeightedHits hits, Scratch scratch) {
        return scratch.shared(NoRandomAccess.KEY).rank(file, segmentDocuments, query, deletions, hits);
    }
}
