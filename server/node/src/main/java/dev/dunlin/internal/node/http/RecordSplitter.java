package dev.dunlin.internal.node.http;

import dev.dunlin.internal.node.json.JsonWriter;
import dev.dunlin.internal.node.net.RequestFailure;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;

/**
 * Cuts a body into records as it arrives, and numbers them from 1. They are its lines, unless it starts as no JSON Lines do:
 * with an array, or with a brace on a line of its own. They are then its outermost objects. One thread owns it.
 */
final class RecordSplitter {
    /** White space, and the bytes of a byte-order mark. */
    private static final String BLANKS = " \t\r\n\357\273\277";

    private enum Layout {
        UNKNOWN,
        /** Nothing but a brace has come so far. */
        BRACE,
        LINES,
        OBJECTS
    }

    private final HeldBytes record;
    private final ObjLongConsumer<HeldBytes> action;
    private Layout layout = Layout.UNKNOWN;
    private long number = 1;
    private boolean inArray;
    private long depth;
    private boolean inString;
    private boolean escaped;

    RecordSplitter(int maxBytes, LongConsumer reserve, ObjLongConsumer<HeldBytes> action) {
        this.action = action;
        record = new HeldBytes(
                maxBytes,
                () -> Body.tooLong((layout == Layout.OBJECTS ? "record " : "line ") + number, maxBytes),
                reserve);
    }

    void take(byte[] chunk, int count) {
        int start = 0;
        while (start < count && layout != Layout.LINES && layout != Layout.OBJECTS) {
            start += passesStart(chunk, start) ? 1 : 0;
        }
        if (layout == Layout.LINES) {
            takeLines(chunk, start, count);
        } else if (layout == Layout.OBJECTS) {
            takeObjects(chunk, start, count);
        }
    }

    /** Takes one byte of the body's start, or returns false since that byte shows the layout. */
    private boolean passesStart(byte[] chunk, int at) {
        int next = Byte.toUnsignedInt(chunk[at]);
        if (layout == Layout.BRACE ? next == '\n' : next == '[') {
            depth = layout == Layout.BRACE ? 1 : 0;
            layout = Layout.OBJECTS;
            number = 1;
            return false;
        } else if (layout == Layout.UNKNOWN && next == '{') {
            layout = Layout.BRACE;
        } else if (BLANKS.indexOf(next) < 0) {
            layout = Layout.LINES;
            return false;
        }
        takeLines(chunk, at, at + 1);
        return true;
    }

    private void takeLines(byte[] chunk, int from, int count) {
        int start = from;
        for (int end; (end = JsonWriter.indexOf(chunk, '\n', start, count)) < count; start = end + 1) {
            end(chunk, start, end);
        }
        record.append(chunk, start, count - start);
    }

    private void takeObjects(byte[] chunk, int from, int count) {
        int start = from;
        for (int at = from; at < count; at++) {
            int next = Byte.toUnsignedInt(chunk[at]);
            if (inString) {
                inString = escaped || next != '"';
                escaped = !escaped && next == '\\';
            } else if (depth == 0 && next != '{') {
                passBetween(next);
                start = at + 1;
            } else if (next == '{') {
                depth++;
            } else if (next == '}' && --depth == 0) {
                end(chunk, start, at + 1);
                start = at + 1;
            } else {
                inString = next == '"';
            }
        }
        record.append(chunk, start, count - start);
    }

    /** Anything else ends the request: to go on could take a part of a broken document for a document. */
    private void passBetween(int next) {
        if (next == (inArray ? ']' : '[')) {
            inArray = !inArray;
        } else if (BLANKS.indexOf(next) < 0 && !(inArray && next == ',')) {
            throw RequestFailure.badRequest(
                    "record " + number + " is not a JSON object, or the one before it is broken");
        }
    }

    private void end(byte[] chunk, int start, int end) {
        record.append(chunk, start, end - start);
        action.accept(record, number++);
        record.clear();
    }

    void finish() {
        if (layout != Layout.OBJECTS) {
            action.accept(record, number);
        } else if (depth > 0 || inArray) {
            throw RequestFailure.badRequest(
                    "the body ends " + (depth > 0 ? "within record " + number : "before its array does"));
        }
    }
}
