package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.model.Token;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Words by Unicode's boundaries, without regard to case, Unicode form or Latin accents.
 *
 * <p>No word spans white space, so the text is split there between two paths that give the same terms: {@link
 * AsciiWords} takes all that it can, and {@link UnicodeWords} the stretches that hold other bytes.
 */
final class StandardAnalyzer implements Analyzer {
    private final AsciiWords ascii = new AsciiWords();

    /** Made at first need: its tables take longer to load than a short command takes to run. */
    private @Nullable UnicodeWords unicode;

    @Override
    public void analyze(byte[] text, int offset, int length, TermSink sink) {
        int end = offset + length;
        int start = offset;
        int position = 0;
        int foreign = Utf8.skipAscii(text, start, end);
        while (foreign < end) {
            int stretchStart = stretchStart(text, start, foreign);
            position = ascii.split(text, start, stretchStart, position, sink);
            // Neighbouring stretches go together, so that text in another script is one call.
            do {
                start = stretchEnd(text, foreign, end);
                foreign = Utf8.skipAscii(text, start, end);
            } while (foreign < end && stretchStart(text, start, foreign) == start + 1);
            if (unicode == null) {
                unicode = new UnicodeWords();
            }
            position = unicode.split(text, stretchStart, start, position, sink);
        }
        ascii.split(text, start, end, position, sink);
    }

    private static int stretchStart(byte[] text, int floor, int inside) {
        int index = inside;
        while (index > floor && !isSpace(text[index - 1])) {
            index--;
        }
        return index;
    }

    private static int stretchEnd(byte[] text, int inside, int end) {
        int index = inside;
        while (index < end && !isSpace(text[index])) {
            index++;
        }
        return index;
    }

    /** Control characters end a word as surely as a space does. */
    private static boolean isSpace(byte value) {
        return value >= 0 && value <= ' ';
    }

    /**
     * The word rules of "Unicode Text Segmentation" (UAX 29), reduced to ASCII. It allocates nothing, and copies only
     * words with capitals. One thread owns it.
     *
     * <p>A word is a run of letters, digits and underscores, not of underscores alone. One of {@code . ' :} between two
     * letters, or of {@code . ' , ;} between two digits, carries it on. A word is the longest such run within {@link
     * Limits#MAX_TERM_BYTES} of its start.
     */
    private static final class AsciiWords {
        private static final int LETTER = 1;
        private static final int DIGIT = 2;
        private static final int UNDERSCORE = 4;
        private static final int CAPITAL = 8;
        private static final int WORD = LETTER | DIGIT | UNDERSCORE;

        /** A joiner's class is that of the neighbours it joins, shifted by this. */
        private static final int JOINS = 4;

        private static final byte[] CLASSES = classes();

        private final byte[] lowered = new byte[Limits.MAX_TERM_BYTES];

        /** Where in the text the term starts that the sink is being given. */
        int start;

        /** Passes the terms of ASCII text to the sink, numbered from {@code firstPosition}. Returns the next position. */
        int split(byte[] text, int from, int end, int firstPosition, TermSink sink) {
            int position = firstPosition;
            int index = from;
            while (index < end) {
                int seen = classOf(text[index]);
                if ((seen & WORD) == 0) {
                    index++;
                    continue;
                }
                int start = index++;
                this.start = start;
                int limit = start + Math.min(end - start, Limits.MAX_TERM_BYTES);
                if (limit - index >= Ascii.LOOKAHEAD && (seen & LETTER) != 0) {
                    index += Ascii.smallLetters(text, index);
                }
                for (; index < limit; index++) {
                    int next = classOf(text[index]);
                    if ((next & WORD) == 0 && (next == 0 || !joins(text, index, limit))) {
                        break;
                    }
                    seen |= next;
                }
                if ((seen & (LETTER | DIGIT)) == 0) {
                    index = afterUnderscores(text, start, index, end);
                } else if ((seen & CAPITAL) == 0) {
                    sink.term(text, start, index - start, position++);
                } else {
                    sink.term(Ascii.lower(text, start, index - start, lowered), 0, index - start, position++);
                }
            }
            return position;
        }

        private static boolean joins(byte[] text, int index, int limit) {
            return index + 1 < limit
                    && ((classOf(text[index]) >> JOINS) & classOf(text[index - 1]) & classOf(text[index + 1])) != 0;
        }

        /** Returns where to go on after bare underscores: the last of a very long run may yet begin a word. */
        private static int afterUnderscores(byte[] text, int start, int scanned, int end) {
            if (scanned - start < Limits.MAX_TERM_BYTES) {
                return scanned;
            }
            int index = scanned;
            while (index < end && text[index] == '_') {
                index++;
            }
            return index - (Limits.MAX_TERM_BYTES - 1);
        }

        private static int classOf(byte value) {
            return CLASSES[value & 0xFF];
        }

        private static byte[] classes() {
            byte[] classes = new byte[256];
            Arrays.fill(classes, 'a', 'z' + 1, (byte) LETTER);
            Arrays.fill(classes, 'A', 'Z' + 1, (byte) (LETTER | CAPITAL));
            Arrays.fill(classes, '0', '9' + 1, (byte) DIGIT);
            classes['_'] = UNDERSCORE;
            classes[':'] = LETTER << JOINS;
            classes[','] = DIGIT << JOINS;
            classes[';'] = DIGIT << JOINS;
            classes['.'] = (LETTER | DIGIT) << JOINS;
            classes['\''] = (LETTER | DIGIT) << JOINS;
            return classes;
        }
    }

    /** Places the standard analyzer's terms. An ASCII word is found where it stands. Any other stands in the folded text, after the one before. */
    static final class TermLocator implements Locator {
        /** Text is folded in pieces of about this many chars, so that memory does not grow with it. */
        private static final int PIECE = 4096;

        private final StandardAnalyzer analyzer = new StandardAnalyzer();
        private int nextPosition;
        private int searchFrom;

        @Override
        public void locate(String text, Consumer<Token> sink) {
            locate(text, -1, sink);
        }

        @Override
        public void locate(String text, Set<String> wanted, Consumer<Token> sink) {
            locate(text, Ascii.marksOf(wanted), sink);
        }

        private void locate(String text, long marks, Consumer<Token> sink) {
            // A byte for each char, which is negative unless that is ASCII.
            byte[] bytes = new byte[text.length()];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = (byte) Math.min(text.charAt(i), 0xFF);
            }
            AsciiWords ascii = analyzer.ascii;
            TermSink marked = (term, offset, length, position) -> {
                if ((marks & Ascii.markOf(term, offset, length)) != 0) {
                    sink.accept(new Token(
                            new String(term, offset, length, UTF_8), position, ascii.start, ascii.start + length));
                }
            };
            nextPosition = 0;
            for (int start = 0, end; start < bytes.length; start = end) {
                int foreign = Utf8.skipAscii(bytes, start, bytes.length);
                int stretch = foreign == bytes.length ? foreign : stretchStart(bytes, start, foreign);
                nextPosition = ascii.split(bytes, start, stretch, nextPosition, marked);
                end = stretchEnd(bytes, foreign, bytes.length);
                while (end + 1 < bytes.length && bytes[end + 1] < 0 && end - stretch < PIECE) {
                    end = stretchEnd(bytes, end + 1, bytes.length);
                }
                locatePiece(text.substring(stretch, end), stretch, sink);
            }
        }

        private void locatePiece(String piece, int base, Consumer<Token> sink) {
            MappedText folded = fold(piece);
            byte[] bytes = piece.getBytes(UTF_8);
            searchFrom = 0;
            analyzer.analyze(bytes, 0, bytes.length, (source, offset, length, _) -> {
                String term = new String(source, offset, length, UTF_8);
                int start = folded.text().indexOf(term, searchFrom);
                if (start < 0) {
                    // Only hundreds of marks on one letter fold differently here. The term then covers no chars.
                    int at = searchFrom == 0
                            ? base
                            : folded.token(term, 0, 0, searchFrom, base).end();
                    sink.accept(new Token(term, nextPosition++, at, at));
                } else {
                    searchFrom = start + term.length();
                    sink.accept(folded.token(term, nextPosition++, start, searchFrom, base));
                }
            });
        }

        private static MappedText fold(String text) {
            char[] chars = text.toCharArray();
            for (int i = 0; i < chars.length; i++) {
                Folding folding = Character.isSurrogate(chars[i]) ? null : Folding.of(chars[i]);
                if (folding == null || folding.dependent() || folding.text().length() != 1) {
                    return new MappedText(text, TermLocator::foldCluster);
                }
                chars[i] = folding.text().charAt(0);
            }
            return new MappedText(new String(chars));
        }

        private static String foldCluster(String cluster) {
            if (cluster.length() == 1) {
                return Character.isSurrogate(cluster.charAt(0))
                        ? " "
                        : Folding.of(cluster.charAt(0)).text();
            }
            return Folding.fold(cluster);
        }

        @Override
        public String spelling(String text) {
            return fold(text).text();
        }

        @Override
        public boolean stems() {
            return false;
        }

        @Override
        public boolean isStopWord(String term) {
            return CommonWords.contains(term);
        }
    }
}
