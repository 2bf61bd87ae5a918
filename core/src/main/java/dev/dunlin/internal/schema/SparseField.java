package dev.dunlin.internal.schema;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.FieldOptions;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A declared sparse field: where segments keep it, and how its weights become the positive integers that they hold.
 *
 * @param unitsInOne what a weight of 1 is stored as
 * @param analyzer that of the words in queries, or null if they are terms as they stand
 */
public record SparseField(
        String name,
        FieldKind kind,
        String storedName,
        int decimals,
        double unitsInOne,
        @Nullable String analyzer) {
    /** Stands for the empty term, which no dictionary can hold. No UTF-8 has this byte. */
    public static final byte EMPTY_TERM = (byte) 0xFF;

    static SparseField of(String name, FieldOptions options, @Nullable String analyzer) {
        FieldKind kind = options.bm25() ? FieldKind.COUNTS : FieldKind.WEIGHTS;
        return new SparseField(
                name, kind, kind.storedName(name), options.decimals(), Math.pow(10, options.decimals()), analyzer);
    }

    /** Returns why a number cannot be a weight, to follow it in a message, or null if it can. */
    public @Nullable String problemWith(double weight) {
        if (weight < 0) {
            return "is negative";
        }
        if (weight * unitsInOne > Limits.MAX_STORED_WEIGHT) {
            return "is " + overLimit();
        }
        return kind == FieldKind.COUNTS && weight != Math.rint(weight) ? "is not a whole count, as BM25 needs" : null;
    }

    /** Names the limit on a weight. */
    public String overLimit() {
        return "over the limit of " + shown(Limits.MAX_STORED_WEIGHT)
                + (decimals > 0 ? ", which fewer \"decimals\" would raise" : "");
    }

    /** Returns the stored form of a weight. Only 0 becomes 0, so that rounding never loses a match. */
    public int stored(double weight) {
        return weight == 0 ? 0 : (int) Math.max(1, Math.round(weight * unitsInOne));
    }

    /** Spells a stored weight as the decimal number that it stands for. */
    public String shown(int stored) {
        return BigDecimal.valueOf(stored, decimals).stripTrailingZeros().toPlainString();
    }
}
