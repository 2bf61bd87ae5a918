package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.bits.Codes;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.schema.FieldKind;
import java.io.IOException;

/**
 * Writes the lists of a sparse field. They are laid out as those of words are, but have no positions, and so no
 * marks. A list of {@link FieldKind#WEIGHTS} starts with a header.
 *
 * <pre>
 * highest weight : i32 | unit : i32 | the list, whose counts are the weights divided by the unit
 * </pre>
 *
 * The unit is the weights' greatest common divisor, so decimal places that a field does not use cost nothing. The header
 * needs the whole list, so each is given twice: every posting to {@link #survey}, then every one to {@link #add}.
 */
public final class SparseListWriter {
    static final int HEADER_BYTES = 2 * Integer.BYTES;

    private final Output output;
    private final PostingsWriter writer;
    private final boolean linear;
    private int size;
    private int highest;
    private int unit;
    private long total;

    public SparseListWriter(Output output, PostingsWriter writer, FieldKind kind) {
        this.output = output;
        this.writer = writer;
        linear = kind == FieldKind.WEIGHTS;
        unit = linear ? 0 : 1;
    }

    public void survey(int weight) {
        size++;
        total += weight;
        highest = Math.max(highest, weight);
        unit = (int) Codes.gcd(unit, weight);
    }

    /** Ends the survey. */
    public void start() throws IOException {
        if (linear && size > 0) {
            output.writeInt(highest);
            output.writeInt(unit);
        }
        writer.start(size);
    }

    /** Adds a posting. Only counts, which BM25 scores, need their document's inverse norm. */
    public void add(int document, int weight, float inverseNorm) throws IOException {
        // The writer stores x / (1 + x), where x is the count times this factor. That comes to weight / highest.
        float factor = linear ? (float) (unit / (double) (highest - weight)) : inverseNorm;
        writer.add(document, weight / unit, factor, null);
    }

    /** Ends the list and returns its size. An empty list writes nothing. */
    public int finish() throws IOException {
        size = 0;
        highest = 0;
        unit = linear ? 0 : 1;
        return writer.finish();
    }

    /** Returns the sum of the weights of all lists so far. */
    public long total() {
        return total;
    }
}
