package dev.dunlin.internal.weighted;

import dev.dunlin.internal.bits.BitOutput;
import dev.dunlin.internal.factor.Blocking;
import dev.dunlin.internal.factor.FieldRows;
import dev.dunlin.internal.factor.Settings;
import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.terms.DictionaryWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;

/** Writes one field's lists as {@link RowCoding} says, in memory that does not grow with the field. */
final class WeightedWriter {
    /** The rows of W wait in memory for their turn in the dictionary, so bands are no longer factored after so many. */
    private static final int MAX_FACTORED_TERMS = 1 << 17;

    private final SourceLists source;
    private final int segmentDocuments;
    private final Factoring factoring;
    private final Output output;
    private final IntConsumer progress;
    private final Map<Long, FactoredTerm> factored = new HashMap<>();

    /**
     * Prepares to write a field.
     *
     * @param source lists with the final numbers of the documents. They are read several times.
     * @param progress is told of postings done, and may throw to cancel
     */
    WeightedWriter(
            SegmentField source, int segmentDocuments, Factoring factoring, Output output, IntConsumer progress) {
        this.source = new SourceLists(source, progress);
        this.segmentDocuments = segmentDocuments;
        this.factoring = factoring;
        this.output = output;
        this.progress = progress;
    }

    /** Writes the lists and adds each term to the dictionary. Returns the offset at which the meta-terms end. */
    long write(DictionaryWriter dictionary) throws IOException {
        if (factoring.settings().iterations() > 0) {
            writeMetaTerms();
        }
        long metaTermsEnd = output.position();
        BitOutput bits = new BitOutput();
        RowWriter rows = new RowWriter(bits, segmentDocuments);
        TermCursor terms = source.field().terms();
        for (long ordinal = 0; terms.next(); ordinal++) {
            long start = output.position();
            FactoredTerm term = factored.remove(ordinal);
            if (term == null) {
                writePlain(terms.entry(), bits, rows);
            } else {
                term.write(bits, start);
            }
            bits.finishTo(output);
            dictionary.add(terms.term(), terms.entry().size(), start, output.position());
        }
        return metaTermsEnd;
    }

    private void writePlain(TermEntry entry, BitOutput bits, RowWriter rows) throws IOException {
        WeightRange range = source.rangeOf(entry);
        RowCoding.writeHighest(bits, range.highest());
        bits.writeBits(0, 1);
        rows.start(entry.size(), range);
        source.read(entry, (documents, weights, count) -> {
            rows.add(documents, weights, count);
            bits.drainTo(output);
        });
    }

    /** Factors a band of lengths at a time, the longest lists first. */
    private void writeMetaTerms() throws IOException {
        Map<Integer, Long> listsByLength = new HashMap<>();
        for (TermCursor terms = source.field().terms(); terms.next(); progress.accept(1)) {
            if (fitsABand(terms.entry())) {
                listsByLength.merge(terms.entry().size(), 1L, Long::sum);
            }
        }
        Blocking bands = Blocking.of(listsByLength, factoring.bandPostings(), 0);
        FieldRows rows = new FieldRows(source.field());
        Band band = new Band(factoring, segmentDocuments, progress);
        for (int index = bands.blockCount() - 1; index >= 0 && factored.size() < MAX_FACTORED_TERMS; index--) {
            TermCursor terms = source.field().terms();
            for (long ordinal = 0; terms.next() && factored.size() < MAX_FACTORED_TERMS; ordinal++) {
                progress.accept(1);
                if (fitsABand(terms.entry()) && bands.blockOf(terms.entry().size()) == index) {
                    // A band overflows when very many lists have its shortest length.
                    if (band.postings() > factoring.bandPostings() * 5 / 4) {
                        band.flush(output, factored);
                    }
                    band.add(ordinal, terms.entry(), rows);
                }
            }
            band.flush(output, factored);
        }
    }

    private boolean fitsABand(TermEntry entry) {
        Settings settings = factoring.settings();
        return entry.size() >= settings.minimumLength() && entry.size() <= factoring.bandPostings() / 2;
    }
}
