package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ibm.icu.text.BreakIterator;
import com.ibm.icu.util.ULocale;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Arrays;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.standard.StandardTokenizerImpl;
import org.jspecify.annotations.Nullable;

/**
 * The universal analyzer's general path. It folds a piece of the text, has Lucene's scanner find the words there, and has
 * ICU's dictionaries split those of Thai, Lao, Khmer and Burmese. One thread owns it.
 */
final class UniversalWords {
    static final byte ESCAPE = 0x1B;

    /** A piece ends at the first break past this many chars, so that memory does not grow with the text. */
    private static final int PIECE = 4096;

    private static final int LONGEST_PIECE = 32 * Limits.MAX_TERM_BYTES;

    /** No language stacks this many bytes of marks, and putting them in order takes quadratic time. */
    private static final int LONGEST_CLUSTER = 256;

    /** The most bytes in which a terminal's title or link may end. */
    private static final int LONGEST_COMMAND = 2048;

    private final Piece piece = new Piece();
    private final StandardTokenizerImpl scanner = new StandardTokenizerImpl(piece);
    private final TermEncoder encoder = new TermEncoder();
    private @Nullable BreakIterator dictionary;

    /** The next term's position, which the caller sets and reads. */
    int position;

    /** The bytes of the text behind the term that the sink is being given. */
    int termStart;

    int termEnd;

    UniversalWords() {
        scanner.setBufferSize(LONGEST_PIECE);
    }

    /** Passes on the terms of one piece of any bytes, from the start of a word. Returns where the piece ended. */
    int split(byte[] text, int start, int end, TermSink sink) {
        int next = fold(text, start, end);
        piece.dropPointsOutsideNumbers();
        scanner.yyreset(piece);
        int done = 0;
        try {
            for (int type; (type = scanner.getNextToken()) != StandardTokenizerImpl.YYEOF; ) {
                int from = scanner.yychar();
                emitPluses(done, from, sink);
                done = from + scanner.yylength();
                if (type == StandardTokenizer.SOUTHEAST_ASIAN) {
                    emitByDictionary(from, done, sink);
                } else {
                    done += done - from == 1 ? signsOfLetter(from) : 0;
                    emit(from, done, sink);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        emitPluses(done, piece.length, sink);
        return next;
    }

    /** Fills the piece, up to a space that plain ASCII follows. Malformed bytes read as spaces. */
    private int fold(byte[] text, int start, int end) {
        piece.clear();
        int index = start;
        int clusterStart = start;
        int clusterChars = 0;
        while (index < end && piece.length < LONGEST_PIECE) {
            if (text[index] == ESCAPE) {
                index = skipEscape(text, index, end);
                clusterStart = index;
                clusterChars = piece.length;
                continue;
            }
            int codePoint = Utf8.decode(text, index, end);
            UniversalFolding folding = UniversalFolding.of(codePoint == Utf8.MALFORMED ? ' ' : codePoint);
            int next = index + Utf8.length(codePoint);
            if (folding.dependent()) {
                next = clusterEnd(text, next, end);
                piece.length = clusterChars;
                String cluster = new String(text, clusterStart, next - clusterStart, UTF_8);
                piece.append(UniversalFolding.spaced(cluster), clusterStart, next);
                clusterStart = next;
                clusterChars = piece.length;
            } else if ((piece.length >= PIECE && piece.endsWord())
                    || (codePoint == ' ' && index > start && next < end && text[next] > ESCAPE)) {
                break;
            } else {
                clusterStart = index;
                clusterChars = piece.length;
                piece.append(folding.spaced(), index, next);
            }
            index = next;
        }
        return index;
    }

    private static int clusterEnd(byte[] text, int from, int end) {
        int index = from;
        while (index < end && index - from < LONGEST_CLUSTER) {
            int codePoint = Utf8.decode(text, index, end);
            if (codePoint == Utf8.MALFORMED || !UniversalFolding.of(codePoint).dependent()) {
                break;
            }
            index += Utf8.length(codePoint);
        }
        return index;
    }

    /**
     * Returns the end of a terminal's escape sequence (ECMA-48). One that sets a colour or clears the line may stand within
     * a word, as grep writes them. Any other ends the word.
     */
    private int skipEscape(byte[] text, int start, int end) {
        int kind = start + 1 < end ? text[start + 1] : 0;
        int last = start + 2;
        if (kind == ']') {
            int limit = start + Math.min(end - start, LONGEST_COMMAND);
            while (last < limit && (text[last] & 0xFF) >= ' ') {
                last++;
            }
            if (last < limit && (text[last] == 0x07 || text[last] == ESCAPE)) {
                piece.append(" ", start, last);
                return last;
            }
        } else if (kind == '[' || kind == '(' || kind == ')') {
            while (kind == '[' && last < end && text[last] >= '0' && text[last] <= '?') {
                last++;
            }
            if (last < end && text[last] >= '0' && text[last] <= '~') {
                if (kind == '[' && text[last] != 'm' && text[last] != 'K') {
                    piece.append(" ", start, last);
                }
                return last + 1;
            }
        }
        piece.append(" ", start, start + 1);
        return start + 1;
    }

    /** Counts the signs that make a name of one letter, as in C++, F# and A+, but not in a+b or page/a#top. */
    private int signsOfLetter(int letter) {
        char first = piece.at(letter + 1);
        char second = piece.at(letter + 2);
        if (piece.at(letter) < 'a' || piece.at(letter) > 'z' || (first != '+' && first != '#')) {
            return 0;
        }
        if (second == first) {
            return first == '+' && piece.at(letter + 3) != '+' ? 2 : 0;
        }
        return Character.isLowerCase(second) || (first == '+' && Character.isDigit(second)) ? 0 : 1;
    }

    /** Elsewhere two pluses are a term, so that Notepad++ is found with them and without. */
    private void emitPluses(int from, int to, TermSink sink) {
        for (int index = from; index + 1 < to; index++) {
            if (piece.chars[index] == '+'
                    && piece.chars[index + 1] == '+'
                    && piece.at(index - 1) != '+'
                    && piece.at(index + 2) != '+') {
                emit(index, index + 2, sink);
            }
        }
    }

    private void emitByDictionary(int from, int to, TermSink sink) {
        if (dictionary == null) {
            dictionary = BreakIterator.getWordInstance(ULocale.ROOT);
        }
        dictionary.setText(new String(piece.chars, from, to - from));
        for (int start = 0, end; (end = dictionary.next()) != BreakIterator.DONE; start = end) {
            emit(from + start, from + end, sink);
        }
    }

    private void emit(int from, int to, TermSink sink) {
        termStart = piece.starts[from];
        termEnd = piece.ends[to - 1];
        position = encoder.emit(piece.chars, from, to, position, sink);
    }

    /** Folded text, with the bytes that each char came from. The scanner reads it once. */
    private static final class Piece extends Reader {
        char[] chars = new char[64];
        int[] starts = new int[chars.length];
        int[] ends = new int[chars.length];
        int length;
        private int delivered;

        void clear() {
            length = 0;
            delivered = 0;
        }

        void append(String folded, int start, int end) {
            if (length + folded.length() > chars.length) {
                chars = Arrays.copyOf(chars, 2 * (length + folded.length()));
                starts = Arrays.copyOf(starts, chars.length);
                ends = Arrays.copyOf(ends, chars.length);
            }
            for (int i = 0; i < folded.length(); i++, length++) {
                chars[length] = folded.charAt(i);
                starts[length] = start;
                ends[length] = end;
            }
        }

        /** Returns a space beyond either end. */
        char at(int index) {
            return index >= 0 && index < length ? chars[index] : ' ';
        }

        boolean endsWord() {
            return chars[length - 1] == ' ' || Character.isIdeographic(chars[length - 1]);
        }

        /**
         * Digits after letters are no number, as in python3.11 and scan2024.7z. A Chinese or Japanese comma lists numbers,
         * and never groups the digits of one.
         */
        void dropPointsOutsideNumbers() {
            boolean afterLetter = false;
            for (int i = 0; i < length; i++) {
                boolean point = chars[i] == '.' || chars[i] == ',';
                boolean inNumber = point && !afterLetter && isDigit(i - 1) && isDigit(i + 1);
                if (point && !(inNumber && (chars[i] == '.' || ends[i] - starts[i] == 1))) {
                    chars[i] = ' ';
                }
                afterLetter = isDigit(i) ? afterLetter : chars[i] >= 'a' && chars[i] <= 'z';
            }
        }

        private boolean isDigit(int index) {
            return at(index) >= '0' && at(index) <= '9';
        }

        @Override
        public int read(char[] target, int offset, int wanted) {
            int count = Math.min(wanted, length - delivered);
            System.arraycopy(chars, delivered, target, offset, count);
            delivered += count;
            return count == 0 ? -1 : count;
        }

        @Override
        public void close() {}
    }
}
