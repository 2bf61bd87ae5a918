package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.Column;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** A function of the numbers in one segment's column. It is lent by a scratch. */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class ColumnFunction {
    private static final Scratch.Key<ColumnFunction> KEY = new Scratch.Key<>(ColumnFunction::new).holding(4);

    /**
     * A function that is highest at one end of any range of numbers, or at its peak.
     *
     * @param missing the result for a document without a number, or NaN
     * @param peak NaN if it has none. With one, a document gets the best result of its numbers, and otherwise that of
     *     its lowest.
     */
    public record Shape(DoubleUnaryOperator function, double missing, double peak) {}

    private final int[] kept = new int[Blocks.BUFFER];
    private final long[] keys = new long[Blocks.BUFFER];
    private final int[] one = new int[Blocks.BUFFER];
    private final Value value = new Value();
    private List<Column> columns;
    private Shape shape;
    private Scratch scratch;
    private double best;

    /** An upper bound on the results. It is NaN if one may be no score: negative, infinite or NaN. */
    double bound;

    private ColumnFunction() {}

    /** Takes the columns that hold the field's numbers. Of a document in several, the last counts. */
    public static ColumnFunction of(List<Column> columns, Shape shape, MatcherFactory factory) {
        ColumnFunction function = factory.scratch().take(KEY);
        function.columns = columns;
        function.shape = shape;
        function.scratch = factory.scratch();
        boolean complete = false;
        double bound = 0;
        for (Column column : columns) {
            bound = Math.max(bound, function.highest(column, column.lowestKey(), column.highestKey()));
            complete |= column.documentCount() >= factory.documentCount;
        }
        function.bound = complete ? bound : Math.max(bound, checked(shape.missing));
        return function;
    }

    private static double checked(double result) {
        return result >= 0 && result < Double.POSITIVE_INFINITY ? result : Double.NaN;
    }

    private double highest(Column numbers, long lowKey, long highKey) {
        if (!numbers.isOrdered()) {
            // Its keys say nothing of the numbers between them.
            return Double.NaN;
        }
        double low = number(numbers, lowKey);
        double high = number(numbers, highKey);
        return low <= shape.peak && shape.peak <= high ? at(shape.peak) : Math.max(at(low), at(high));
    }

    private double number(Column numbers, long key) {
        numbers.read(key, value, scratch);
        return value.toDouble();
    }

    private double at(double number) {
        return checked(shape.function.applyAsDouble(number));
    }

    /** Writes the result of each of some ascending documents. */
    void apply(int[] documents, int count, double[] results) {
        Arrays.fill(results, 0, count, checked(shape.missing));
        for (Column numbers : columns) {
            int found = numbers.keys(documents, count, false, kept, keys, scratch);
            boolean several = !Double.isNaN(shape.peak) && numbers.valueCount() > numbers.documentCount();
            for (int i = 0; i < found; i++) {
                results[kept[i]] = several ? bestOf(numbers, documents[kept[i]]) : at(number(numbers, keys[i]));
            }
        }
    }

    private double bestOf(Column numbers, int document) {
        one[0] = document;
        best = 0;
        numbers.forEachKey(one, 1, key -> best = Math.max(best, at(number(numbers, key))), scratch);
        return best;
    }
}
