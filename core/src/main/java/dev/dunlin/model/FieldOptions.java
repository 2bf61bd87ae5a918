package dev.dunlin.model;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The declaration of one field in a {@link Schema}. Immutable. */
public final class FieldOptions {
    private static final int WIDEST_WINDOW = 4;

    private final FieldType type;
    private final @Nullable String analyzer;
    private final int pairs;
    private final @Nullable String format;

    private FieldOptions(FieldType type, @Nullable String analyzer, int pairs, @Nullable String format) {
        this.type = type;
        this.analyzer = analyzer;
        this.pairs = pairs;
        this.format = format;
    }

    public static FieldOptions of(FieldType type) {
        return new FieldOptions(type, null, 0, null);
    }

    /** Gives a text field an analyzer other than the index's. Declaring the field checks the name. */
    public FieldOptions withAnalyzer(String analyzer) {
        require(FieldType.TEXT, "analyzer");
        return new FieldOptions(type, analyzer, pairs, format);
    }

    /** Also indexes a text field's pairs of words that lie within a window of 1 to 4 words. */
    public FieldOptions withPairs(int window) {
        require(FieldType.TEXT, "pairs");
        if (window < 1 || window > WIDEST_WINDOW) {
            throw Schema.invalid("\"pairs\" must be from 1 to " + WIDEST_WINDOW + ", not " + window);
        }
        return new FieldOptions(type, analyzer, window, format);
    }

    /**
     * Gives a date field one more spelling: a pattern of {@link java.time.format.DateTimeFormatter}, such as
     * {@code d/M/yyyy}, {@code epoch_second} or {@code epoch_millis}. Declaring the field checks the pattern.
     */
    public FieldOptions withFormat(String format) {
        require(FieldType.DATE, "format");
        return new FieldOptions(type, analyzer, pairs, format);
    }

    private void require(FieldType needed, String option) {
        if (type != needed) {
            throw Schema.invalid(
                    "\"" + option + "\" is an option of " + needed + " fields, not of " + type + " fields");
        }
    }

    public FieldType type() {
        return type;
    }

    /** Returns the field's own analyzer, if it has one. */
    public Optional<String> analyzer() {
        return Optional.ofNullable(analyzer);
    }

    /** Returns the window of the word pairs, or 0 if they are not indexed. */
    public int pairs() {
        return pairs;
    }

    public Optional<String> format() {
        return Optional.ofNullable(format);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FieldOptions options
                && type == options.type
                && Objects.equals(analyzer, options.analyzer)
                && pairs == options.pairs
                && Objects.equals(format, options.format);
    }

    @Override
    public int hashCode() {
        return Objects.hash(type, analyzer, pairs, format);
    }

    /** Returns the declaration as a schema's JSON has it. */
    @Override
    public String toString() {
        return SchemaJson.write(this);
    }
}
