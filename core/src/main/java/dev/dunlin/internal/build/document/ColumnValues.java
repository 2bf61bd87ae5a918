package dev.dunlin.internal.build.document;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.schema.Value;
import java.util.Arrays;
import java.util.function.IntBinaryOperator;

/** One field's numbers, or its keywords, in one document. Once the document is parsed they are distinct and ascend. */
public final class ColumnValues {

    private static final byte[] NO_BYTES = {};
    private static final int RETAINED_BYTES = 1024;

    private final String name;
    private byte[] bytes = NO_BYTES;
    private int byteCount;

    /** A long, a double's bits, or where a keyword starts in the bytes above its length. */
    private long[] cells = new long[1];

    private Value.Form[] forms = new Value.Form[1];
    private int count;

    ColumnValues(String name) {
        this.name = name;
    }

    public String name() {
        return name;
    }

    public boolean holdsKeywords() {
        return forms[0] == Value.Form.KEYWORD;
    }

    public int count() {
        return count;
    }

    public Value read(int index, Value out) {
        long cell = cells[index];
        return switch (forms[index]) {
            case INTEGER -> out.setInteger(cell);
            case FLOAT -> out.setFloat(Double.longBitsToDouble(cell));
            case KEYWORD -> out.setKeyword(bytes, (int) (cell >>> 32), (int) cell);
        };
    }

    /** Empties it for another document, and lets go of the room that a large one needed. */
    void clear() {
        count = 0;
        byteCount = 0;
        bytes = bytes.length > RETAINED_BYTES ? NO_BYTES : bytes;
        if (cells.length > RETAINED_BYTES / Long.BYTES) {
            cells = new long[1];
            forms = new Value.Form[1];
        }
    }

    void add(Value value) {
        if (count == cells.length) {
            cells = Arrays.copyOf(cells, 2 * count);
            forms = Arrays.copyOf(forms, 2 * count);
        }
        forms[count] = value.form();
        cells[count++] = switch (value.form()) {
            case INTEGER -> value.integer();
            case FLOAT -> Double.doubleToRawLongBits(value.toDouble());
            case KEYWORD -> append(value.keyword());
        };
    }

    private long append(ByteRun keyword) {
        int start = byteCount;
        byteCount += keyword.length();
        bytes = byteCount > bytes.length ? Arrays.copyOf(bytes, start + byteCount) : bytes;
        System.arraycopy(keyword.array(), 0, bytes, start, keyword.length());
        return (long) start << 32 | keyword.length();
    }

    /** Sorts the values by a heap sort, which needs no memory, and drops repeats. */
    void settle() {
        if (count == 1) {
            return;
        }
        Value left = new Value();
        Value right = new Value();
        IntBinaryOperator order = (first, second) -> read(first, left).compareWith(read(second, right));
        for (int root = count / 2 - 1; root >= 0; root--) {
            sink(root, count, order);
        }
        for (int end = count - 1; end > 0; end--) {
            swap(0, end);
            sink(0, end, order);
        }
        int distinct = 1;
        for (int i = 1; i < count; i++) {
            if (order.applyAsInt(distinct - 1, i) < 0) {
                swap(distinct++, i);
            }
        }
        count = distinct;
    }

    private void sink(int root, int end, IntBinaryOperator order) {
        for (int parent = root, child; (child = 2 * parent + 1) < end; parent = child) {
            child += child + 1 < end && order.applyAsInt(child, child + 1) < 0 ? 1 : 0;
            if (order.applyAsInt(parent, child) >= 0) {
                return;
            }
            swap(parent, child);
        }
    }

    private void swap(int first, int second) {
        long cell = cells[first];
        Value.Form form = forms[first];
        cells[first] = cells[second];
        forms[first] = forms[second];
        cells[second] = cell;
        forms[second] = form;
    }
}
