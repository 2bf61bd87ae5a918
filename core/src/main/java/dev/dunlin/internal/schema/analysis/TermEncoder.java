package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;

/** Hands Lucene's words to a sink as UTF-8. One thread owns it. */
final class TermEncoder {
    private final byte[] term = new byte[Limits.MAX_TERM_BYTES];

    /** Returns the next position. Lucene limits a word's chars, so a wide one may need cutting again to fit in bytes. */
    int emit(char[] chars, int start, int end, int firstPosition, TermSink sink) {
        int position = firstPosition;
        int length = 0;
        int index = start;
        while (index < end) {
            int codePoint = Character.codePointAt(chars, index, end);
            if (length + Utf8.length(codePoint) > term.length) {
                sink.term(term, 0, length, position++);
                length = 0;
            }
            length = Utf8.encode(codePoint, term, length);
            index += Character.charCount(codePoint);
        }
        sink.term(term, 0, length, position);
        return position + 1;
    }
}
