package dev.dunlin.model;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The declaration of one field in a {@link Schema}. Immutable. */
public final class FieldOptions {
    private static final int WIDEST_WINDOW = 4;
    private static final int MOST_DECIMALS = 6;
    static final int USUAL_DECIMALS = 3;

    private final FieldType type;
    private final @Nullable String analyzer;
    private final @Nullable String searchAnalyzer;
    private final int pairs;
    private final @Nullable String format;
    private final int decimals;
    private final boolean bm25;
    private final boolean positions;

    private FieldOptions(
            FieldType type,
            @Nullable String analyzer,
            @Nullable String searchAnalyzer,
            int pairs,
            @Nullable String format,
            int decimals,
            boolean bm25,
            boolean positions) {
        this.type = type;
        this.analyzer = analyzer;
        this.searchAnalyzer = searchAnalyzer;
        this.pairs = pairs;
        this.format = format;
        this.decimals = decimals;
        this.bm25 = bm25;
        this.positions = positions;
    }

    public static FieldOptions of(FieldType type) {
        return new FieldOptions(type, null, null, 0, null, type == FieldType.SPARSE ? USUAL_DECIMALS : 0, false, true);
    }

    /**
     * Gives a text field an analyzer other than the index's. Declaring the field checks the name. A sparse field takes
     * one for the words of queries alone, and is then also searched by words that name no field.
     */
    public FieldOptions withAnalyzer(String analyzer) {
        if (type != FieldType.SPARSE) {
            require(FieldType.TEXT, "analyzer");
        }
        return new FieldOptions(type, analyzer, searchAnalyzer, pairs, format, decimals, bm25, positions);
    }

    /** Gives a text field's queries another analyzer than its documents, as a field of n-grams needs. */
    public FieldOptions withSearchAnalyzer(String searchAnalyzer) {
        require(FieldType.TEXT, "search_analyzer");
        return new FieldOptions(type, analyzer, searchAnalyzer, pairs, format, decimals, bm25, positions);
    }

    /** Also indexes a text field's pairs of words that lie within a window of 1 to 4 words. */
    public FieldOptions withPairs(int window) {
        require(FieldType.TEXT, "pairs");
        if (window < 1 || window > WIDEST_WINDOW) {
            throw Schema.invalid("\"pairs\" must be from 1 to " + WIDEST_WINDOW + ", not " + window);
        }
        return new FieldOptions(type, analyzer, searchAnalyzer, window, format, decimals, bm25, positions);
    }

    /** Says whether a text field keeps where its words stand. Without that it is smaller, and takes no phrases. */
    public FieldOptions withPositions(boolean kept) {
        require(FieldType.TEXT, "positions");
        return new FieldOptions(type, analyzer, searchAnalyzer, pairs, format, decimals, bm25, kept);
    }

    /**
     * Gives a date field one more spelling: a pattern of {@link java.time.format.DateTimeFormatter}, such as
     * {@code d/M/yyyy}, {@code epoch_second} or {@code epoch_millis}. Declaring the field checks the pattern.
     */
    public FieldOptions withFormat(String format) {
        require(FieldType.DATE, "format");
        return new FieldOptions(type, analyzer, searchAnalyzer, pairs, format, decimals, bm25, positions);
    }

    /** Rounds a sparse field's weights to 0 to 6 decimal places, rather than to 3. */
    public FieldOptions withDecimals(int places) {
        require(FieldType.SPARSE, "decimals");
        if (places < 0 || places > MOST_DECIMALS) {
            throw Schema.invalid("\"decimals\" must be from 0 to " + MOST_DECIMALS + ", not " + places);
        }
        requireWhole(!bm25 || places == 0);
        return new FieldOptions(type, analyzer, searchAnalyzer, pairs, format, places, bm25, positions);
    }

    /** Takes a sparse field's weights for how often its terms occur, and scores them by BM25, as in a text field. */
    public FieldOptions withBm25() {
        require(FieldType.SPARSE, "scoring");
        requireWhole(decimals == USUAL_DECIMALS || decimals == 0);
        return new FieldOptions(type, analyzer, searchAnalyzer, pairs, format, 0, true, positions);
    }

    private static void requireWhole(boolean whole) {
        if (!whole) {
            throw Schema.invalid("BM25 scores whole counts, so it takes no \"decimals\"");
        }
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

    public Optional<String> searchAnalyzer() {
        return Optional.ofNullable(searchAnalyzer);
    }

    /** Returns the window of the word pairs, or 0 if they are not indexed. */
    public int pairs() {
        return pairs;
    }

    /** Returns false for a text field that omits the positions of its words. */
    public boolean positions() {
        return positions;
    }

    public Optional<String> format() {
        return Optional.ofNullable(format);
    }

    /** Returns the decimal places of a sparse field's weights, or 0 for another type. */
    public int decimals() {
        return decimals;
    }

    /** Returns whether this is a sparse field that is scored by BM25 instead of the inner product. */
    public boolean bm25() {
        return bm25;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FieldOptions options && values().equals(options.values());
    }

    @Override
    public int hashCode() {
        return values().hashCode();
    }

    private List<Object> values() {
        return List.of(type, analyzer(), searchAnalyzer(), pairs, format(), decimals, bm25, positions);
    }

    /** Returns the declaration as a schema's JSON has it. */
    @Override
    public String toString() {
        return SchemaJson.write(this);
    }
}
