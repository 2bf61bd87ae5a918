package dev.dunlin.internal.analysis;

import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Utf8;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.analysis.standard.StandardTokenizerImpl;
import org.apache.lucene.analysis.tokenattributes.CharTermAttributeImpl;

/**
 * The standard analyzer's general path: Lucene's word scanner over folded text. Folding comes first, so that texts
 * that fold alike are also split alike. One thread owns it.
 */
final class UnicodeWords {
    private final FoldingReader reader = new FoldingReader();
    private final StandardTokenizerImpl scanner = new StandardTokenizerImpl(reader);
    private final CharTermAttributeImpl word = new CharTermAttributeImpl();
    private final byte[] term = new byte[Limits.MAX_TERM_BYTES];

    UnicodeWords() {
        scanner.setBufferSize(Limits.MAX_TERM_BYTES);
    }

    /** Passes the terms of any bytes to the sink, numbered from {@code firstPosition}. Returns the next position. */
    int split(byte[] text, int start, int end, int firstPosition, TermSink sink) {
        int position = firstPosition;
        reader.open(text, start, end);
        scanner.yyreset(reader);
        try {
            while (scanner.getNextToken() != StandardTokenizerImpl.YYEOF) {
                scanner.getText(word);
                position = emit(word.buffer(), word.length(), position, sink);
            }
            return position;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            reader.close();
        }
    }

    /** The scanner limits a word's chars, so one of wide characters may need cutting again to fit in bytes. */
    private int emit(char[] chars, int count, int firstPosition, TermSink sink) {
        int position = firstPosition;
        int length = 0;
        int index = 0;
        while (index < count) {
            int codePoint = Character.codePointAt(chars, index, count);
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
