package dev.dunlin.internal.build.document;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.SparseField;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.TermSink;
import dev.dunlin.internal.schema.nearby.Companions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A checked document: its columns' values, its sparse vectors, and its text values as UTF-8. Those are in document
 * order, except that those of one field are adjacent. It points into the bytes that were parsed.
 */
public final class ParsedDocument {
    // A value is three ints. The offset of one that had escapes is the complement of its place in `unescaped`.
    private static final int FIELD = 0;
    private static final int OFFSET = 1;
    private static final int LENGTH = 2;
    private static final int STRIDE = 3;

    /** A document's id and JSON, as they were given. */
    @SuppressWarnings("ArrayRecordComponent") // It only points into the caller's arrays, and is never compared.
    public record Source(byte[] id, int idOffset, int idLength, byte[] json, int offset, int length) {}

    /** One object of a nested field, parsed as a document of its own. Its fields keep their whole names. */
    public record Nested(String path, ParsedDocument object) {}

    /** Takes a document's fields one after another. The positions of each value start at 0. */
    public interface FieldSink extends TermSink {
        void startField(String name);

        void endValue();

        void endField();

        void addVector(SparseVector vector);
    }

    private final Source source;
    private final List<String> fields = new ArrayList<>();
    private final Map<String, Integer> fieldNumbers = new HashMap<>();
    private final List<ColumnValues> columns = new ArrayList<>();
    private final Map<String, ColumnValues> numbers = new HashMap<>();
    private final Map<String, ColumnValues> keywords = new HashMap<>();
    private final List<SparseVector> vectors = new ArrayList<>();
    /** Each field's own analyzer. It is empty if no field is declared. */
    private final List<@Nullable Analyzer> analyzers = new ArrayList<>();
    /** The text of the values that had escapes, which the parser appends. */
    final ByteRun unescaped = new ByteRun();

    private int[] values = new int[4 * STRIDE];
    private int valueCount;
    private boolean interleaved;
    private List<Nested> nested = List.of();

    /** Null if no field is declared. */
    private @Nullable Fields declared;

    ParsedDocument(Source source) {
        this.source = source;
    }

    public Source source() {
        return source;
    }

    /** Returns the objects of the outermost nested fields within it, in order. It has their values too. */
    public List<Nested> nested() {
        return nested;
    }

    void addNested(String path, ParsedDocument object) {
        nested = nested.isEmpty() ? new ArrayList<>() : nested;
        nested.add(new Nested(path, object));
    }

    /** Returns the values that are not text, by column. */
    public List<ColumnValues> columns() {
        return columns;
    }

    /** Returns the number of text values. A hidden field repeats those of the field that it is made from. */
    public int valueCount() {
        return valueCount;
    }

    /** Returns the dotted name of a value's field, never empty. Values of one field return the same instance. */
    public String field(int value) {
        return fields.get(values[value * STRIDE + FIELD]);
    }

    /** Analyzes the text, with the index's analyzer where a field has none of its own, and passes on the sparse fields. */
    public void invert(Analyzer usual, FieldSink sink) {
        for (int value = 0; value < valueCount; ) {
            int field = values[value * STRIDE + FIELD];
            sink.startField(fields.get(field));
            for (; value < valueCount && values[value * STRIDE + FIELD] == field; value++) {
                analyzer(value, usual).analyze(text(value), textOffset(value), textLength(value), sink);
                sink.endValue();
            }
            sink.endField();
        }
        vectors.forEach(sink::addVector);
    }

    /** Returns the analyzer of a value's field, which is the usual one unless the field has its own. */
    public Analyzer analyzer(int value, Analyzer usual) {
        Analyzer own = analyzers.isEmpty() ? null : analyzers.get(values[value * STRIDE + FIELD]);
        return own == null ? usual : own;
    }

    public List<SparseVector> vectors() {
        return vectors;
    }

    /** Returns the names of the text fields and the columns. */
    public Stream<String> fieldNames() {
        return Stream.concat(fields.stream(), columns.stream().map(ColumnValues::name));
    }

    /** Returns whether any of the {@link #fieldNames} passes a test. */
    public boolean hasField(Predicate<String> test) {
        for (String field : fields) {
            if (test.test(field)) {
                return true;
            }
        }
        for (ColumnValues column : columns) {
            if (test.test(column.name())) {
                return true;
            }
        }
        return false;
    }

    public byte[] text(int value) {
        return values[value * STRIDE + OFFSET] < 0 ? unescaped.array() : source.json;
    }

    public int textOffset(int value) {
        int offset = values[value * STRIDE + OFFSET];
        return offset < 0 ? ~offset : offset;
    }

    public int textLength(int value) {
        return values[value * STRIDE + LENGTH];
    }

    /** Returns the first value after those of a value's field. */
    int endOfField(int value) {
        int end = value + 1;
        while (end < valueCount && values[end * STRIDE + FIELD] == values[value * STRIDE + FIELD]) {
            end++;
        }
        return end;
    }

    /** Returns whether a value's field takes its type from each value. */
    boolean isUndeclared(int value) {
        return declared == null || (declared.declared(field(value)) == null && !HiddenFields.isHidden(field(value)));
    }

    /** Returns false for a number that is indexed as a word. */
    boolean isString(int value) {
        return hadEscapes(value) || source.json[textOffset(value) - 1] == '"';
    }

    boolean hadEscapes(int value) {
        return values[value * STRIDE + OFFSET] < 0;
    }

    int fieldCount() {
        return fields.size();
    }

    /** Adds a value that stands in the JSON as it is, or with the complement of an offset, in {@link #unescaped}. */
    void addVerbatim(String field, int offset, int length) {
        int number = fieldNumbers.computeIfAbsent(field, _ -> fields.size());
        if (number == fields.size()) {
            fields.add(field);
        }
        interleaved |= number != fields.size() - 1;
        int at = valueCount++ * STRIDE;
        if (at == values.length) {
            values = Arrays.copyOf(values, 2 * at);
        }
        values[at + FIELD] = number;
        values[at + OFFSET] = offset;
        values[at + LENGTH] = length;
    }

    void addToColumn(String field, Value value) {
        Map<String, ColumnValues> byName = value.form() == Value.Form.KEYWORD ? keywords : numbers;
        ColumnValues column = byName.get(field);
        if (column == null) {
            column = new ColumnValues(field);
            columns.add(column);
            byName.put(field, column);
        }
        column.add(value);
    }

    /** Returns a field's vector, to which the caller then adds a term. */
    SparseVector vectorOf(SparseField field) {
        for (SparseVector vector : vectors) {
            if (vector.storedName().equals(field.storedName())) {
                return vector;
            }
        }
        vectors.add(new SparseVector(field.storedName()));
        return vectors.getLast();
    }

    /** Puts the values in order, and adds the hidden fields. */
    void finish(FieldAnalysis schema) {
        groupByField();
        columns.forEach(ColumnValues::settle);
        if (schema.fields().schema().fields().isEmpty()) {
            return;
        }
        declared = schema.fields();
        fields.forEach(field -> analyzers.add(schema.analyzerOf(field)));
        for (int first = 0, end, own = valueCount; first < own; first = end) {
            end = endOfField(first);
            for (Companions.Companion companion : schema.companionsOf(field(first))) {
                analyzers.add(companion.analyzer());
                for (int value = first; value < end; value++) {
                    addVerbatim(companion.name(), values[value * STRIDE + OFFSET], textLength(value));
                }
            }
        }
    }

    /** Brings each field's values together, by a stable counting sort. */
    private void groupByField() {
        if (!interleaved) {
            return;
        }
        int[] next = new int[fields.size() + 1];
        for (int value = 0; value < valueCount; value++) {
            next[values[value * STRIDE + FIELD] + 1]++;
        }
        for (int field = 1; field < next.length; field++) {
            next[field] += next[field - 1];
        }
        int[] grouped = new int[valueCount * STRIDE];
        for (int at = 0; at < grouped.length; at += STRIDE) {
            System.arraycopy(values, at, grouped, next[values[at + FIELD]]++ * STRIDE, STRIDE);
        }
        values = grouped;
    }
}
