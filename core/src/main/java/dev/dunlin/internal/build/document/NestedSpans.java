package dev.dunlin.internal.build.document;

import dev.dunlin.internal.schema.Fields;
import java.util.ArrayList;
import java.util.List;

/** Notes where the objects of the outermost nested fields lie in a document, or in one such object, while that is read. */
final class NestedSpans {
    /** An object's bytes, counted from the start of what is read. */
    record Span(String path, int start, int end) {}

    final List<Span> spans = new ArrayList<>();

    private final Fields fields;
    private final String within;
    private int depth;
    private int start;

    /** The objects at every level. */
    private int count;

    /** Takes the nested field whose object is read, or "" for a document. */
    NestedSpans(Fields fields, String within) {
        this.fields = fields;
        this.within = within;
    }

    /** Takes an opening brace, whose depth is 1 or more. Returns how many nested objects there have been. */
    int open(String field, int braceDepth, int offset) {
        if (fields.isNested(field)) {
            count++;
            if (depth == 0 && fields.nestedParentOf(field).equals(within)) {
                depth = braceDepth;
                start = offset;
            }
        }
        return count;
    }

    void close(String field, int braceDepth, int offset) {
        if (braceDepth == depth && depth > 0) {
            spans.add(new Span(field, start, offset + 1));
            depth = 0;
        }
    }
}
