package dev.dunlin.internal.format.compact;

import dev.dunlin.internal.base.bits.BitOutput;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.format.compact.CompactList.Positions;
import dev.dunlin.internal.format.postings.Lengths;
import dev.dunlin.internal.segment.PostingWalk;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * The field that is being recoded, with the span code of each of its documents. A length would do for that, were there
 * no dropped words and no gaps between values. The codes take a byte a document, off the heap.
 */
record SourceField(
        SegmentField field, int documentCount, CompactOptions options, PostingWalk list, MemorySegment codes) {

    /** Writes the field's lengths, and reads every list. Writes the spans if they differ, and returns where they lie. */
    long writeLengthsAndSpans(Output output) throws IOException {
        long lengthsOffset = output.position();
        Lengths.copy(field, documentCount, output);
        int[] length = new int[1];
        for (int[] document = {0}; document[0] < documentCount; document[0]++) {
            field.lengthCodes(document, 1, length);
            set(document[0], length[0]);
        }
        if (!field.hasPositions() || !widen()) {
            return lengthsOffset;
        }
        long spansOffset = output.position();
        Lengths.Writer writer = new Lengths.Writer(output, field.documentCount(), documentCount);
        for (int document = 0; document < documentCount; document++) {
            writer.add(span(document));
        }
        return spansOffset;
    }

    private boolean widen() {
        boolean widened = false;
        for (TermCursor terms = field.terms(); terms.next(); ) {
            for (list.open(field, terms.entry()); list.next(); ) {
                int code = Positions.spanCode(list.positions()[list.count() - 1]);
                if (code > list.lengthCode() && code > span(list.document())) {
                    set(list.document(), code);
                    widened = true;
                }
            }
        }
        return widened;
    }

    private void set(int document, int code) {
        codes.set(ValueLayout.JAVA_BYTE, document, (byte) code);
    }

    /** Writes the positions of the posting at which a walk stands, if the field has any. */
    void writePositions(PostingWalk walk, BitOutput output) {
        if (field.hasPositions()) {
            Positions.write(output, walk.positions(), walk.count(), span(walk.document()));
        }
    }

    private int span(int document) {
        return codes.get(ValueLayout.JAVA_BYTE, document) & 0xFF;
    }
}
