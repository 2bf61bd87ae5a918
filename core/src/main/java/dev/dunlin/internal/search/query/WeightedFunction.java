package dev.dunlin.internal.search.query;

import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One function of a {@code function_score}: a weight, times what a source makes of a document.
 *
 * @param filter the documents that it applies to, or null for all
 */
public record WeightedFunction(
        @Nullable Clause filter, float weight, @Nullable Source source) {
    /** A number that comes from a field. */
    public sealed interface Source {
        String field();
    }

    /** A field's number. A document without one has the {@code missing} value, and without that is an error. */
    public record FieldValue(
            String field,
            float factor,
            Modifier modifier,
            @Nullable Double missing) implements Source {}

    /**
     * 1 within the offset of the origin, which falls to the decay at the scale beyond that. The texts are read by the
     * field's type.
     */
    public record Decay(String field, Curve curve, @Nullable String origin, String scale, String offset, double decay)
            implements Source {}

    public enum Modifier {
        NONE(value -> value),
        LOG(Math::log10),
        LOG1P(value -> Math.log10(value + 1)),
        LOG2P(value -> Math.log10(value + 2)),
        LN(Math::log),
        LN1P(Math::log1p),
        LN2P(value -> Math.log1p(value + 1)),
        SQUARE(value -> value * value),
        SQRT(Math::sqrt),
        RECIPROCAL(value -> 1 / value);

        @SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
        public final DoubleUnaryOperator function;

        Modifier(DoubleUnaryOperator function) {
            this.function = function;
        }
    }

    public enum Curve {
        GAUSS,
        EXP,
        LINEAR;

        /** Returns the score as a function of the distance. */
        public DoubleUnaryOperator through(double scale, double decay) {
            double rate = Math.log(decay) / (this == GAUSS ? scale * scale : scale);
            double reach = scale / (1 - decay);
            return switch (this) {
                case GAUSS -> distance -> Math.exp(rate * distance * distance);
                case EXP -> distance -> Math.exp(rate * distance);
                case LINEAR -> distance -> Math.max(0, (reach - distance) / reach);
            };
        }
    }
}
