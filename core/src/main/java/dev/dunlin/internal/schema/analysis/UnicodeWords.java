package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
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
    private final TermEncoder encoder = new TermEncoder();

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
                position = encoder.emit(word.buffer(), 0, word.length(), position, sink);
            }
            return position;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            reader.close();
        }
    }

    /**
     * Reads UTF-8 as folded text, a chunk at a time, so that memory does not grow with the text. Malformed bytes read as
     * spaces. One thread owns it.
     *
     * <p>Most characters fold alone, by {@link Folding}'s table. A chunk with a character that depends on its neighbours
     * is decomposed, folded and composed again.
     */
    private static final class FoldingReader extends Reader {
        /** A chunk ends at the first independent character past this many bytes. */
        private static final int CHUNK_BYTES = 256;

        /** No language stacks this many marks, and putting them in order takes quadratic time. */
        private static final int MAX_CHUNK_BYTES = 1024;

        private static final byte[] NOTHING = {};

        private final StringBuilder chunk = new StringBuilder();
        private int delivered;
        private byte[] text = NOTHING;
        private int index;
        private int end;

        void open(byte[] utf8, int start, int limit) {
            text = utf8;
            index = start;
            end = limit;
            chunk.setLength(0);
            delivered = 0;
        }

        @Override
        public int read(char[] target, int offset, int length) {
            while (delivered == chunk.length()) {
                if (index == end) {
                    return -1;
                }
                foldChunk();
            }
            int count = Math.min(length, chunk.length() - delivered);
            chunk.getChars(delivered, delivered + count, target, offset);
            delivered += count;
            return count;
        }

        @Override
        public void close() {
            open(NOTHING, 0, 0);
        }

        private void foldChunk() {
            chunk.setLength(0);
            delivered = 0;
            int start = index;
            boolean independent = true;
            while (index < end && index - start < MAX_CHUNK_BYTES) {
                int codePoint = Utf8.decode(text, index, end);
                Folding folding = Folding.of(codePoint == Utf8.MALFORMED ? ' ' : codePoint);
                if (folding.dependent()) {
                    independent = false;
                } else if (index - start >= CHUNK_BYTES) {
                    break;
                }
                chunk.append(folding.text());
                index += Utf8.length(codePoint);
            }
            if (!independent) {
                chunk.setLength(0);
                chunk.append(Folding.fold(new String(text, start, index - start, StandardCharsets.UTF_8)));
            }
        }
    }
}
