package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.model.Token;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The default analyzer: the smallest parts of words that people search by, in any script. Each part has a position of its
 * own, in a document and in a query alike, so {@code annual_budget} is simply a phrase.
 *
 * <p>In ASCII a term is a run of letters and digits, which a point or a comma carries on within a number. This class
 * finds those without allocating, and leaves any word with other bytes in or beside it to {@link UniversalWords}, which
 * would give the same terms for all the text.
 */
final class UniversalAnalyzer implements Analyzer, Locator {
    private static final int LETTER = 1;
    private static final int DIGIT = 2;
    private static final int CAPITAL = 4;
    private static final int POINT = 8;

    /** Needs the general path. */
    private static final int GENERAL = 16;

    private static final int WORD = LETTER | DIGIT;
    private static final byte[] CLASSES = classes();

    private final byte[] lowered = new byte[Limits.MAX_TERM_BYTES];

    /** Made at first need: its tables take longer to load than a short command takes to run. */
    private @Nullable UniversalWords general;

    /** Where the term starts that the sink is being given, or -1 if the general path knows. */
    private int termStart;

    @Override
    public void analyze(byte[] text, int offset, int length, TermSink sink) {
        int end = offset + length;
        int position = 0;
        int index = offset;
        while (index < end) {
            int seen = classOf(text[index]);
            if ((seen & (WORD | GENERAL)) == 0) {
                index++;
                continue;
            }
            int start = index;
            if ((seen & GENERAL) == 0) {
                index++;
                if (end - index >= Ascii.LOOKAHEAD) {
                    index += Ascii.smallLetters(text, index);
                }
                for (; index < end; index++) {
                    int next = classOf(text[index]);
                    if ((next & WORD) == 0 && (next != POINT || (seen & LETTER) != 0 || !mayJoin(text, index, end))) {
                        seen |= next;
                        break;
                    }
                    seen |= next;
                }
            }
            if ((seen & GENERAL) != 0 || index - start > Limits.MAX_TERM_BYTES) {
                UniversalWords words = general();
                termStart = -1;
                words.position = position;
                index = words.split(text, start, end, sink);
                position = words.position;
            } else {
                termStart = start;
                if ((seen & CAPITAL) == 0) {
                    sink.term(text, start, index - start, position++);
                } else {
                    sink.term(Ascii.lower(text, start, index - start, lowered), 0, index - start, position++);
                }
            }
        }
    }

    private UniversalWords general() {
        if (general == null) {
            general = new UniversalWords();
        }
        return general;
    }

    /** What follows the point may be a digit in another form, which the general path will tell. */
    private static boolean mayJoin(byte[] text, int point, int end) {
        return classOf(text[point - 1]) == DIGIT
                && point + 1 < end
                && (classOf(text[point + 1]) & (DIGIT | GENERAL)) != 0;
    }

    private static int classOf(byte value) {
        return CLASSES[value & 0xFF];
    }

    private static byte[] classes() {
        byte[] classes = new byte[256];
        Arrays.fill(classes, 'a', 'z' + 1, (byte) LETTER);
        Arrays.fill(classes, 'A', 'Z' + 1, (byte) (LETTER | CAPITAL));
        Arrays.fill(classes, '0', '9' + 1, (byte) DIGIT);
        Arrays.fill(classes, 0x80, classes.length, (byte) GENERAL);
        classes['.'] = POINT;
        classes[','] = POINT;
        classes['+'] = GENERAL;
        classes['#'] = GENERAL;
        classes[UniversalWords.ESCAPE] = GENERAL;
        return classes;
    }

    @Override
    public String normalize(String text) {
        return spelling(text).strip();
    }

    @Override
    public String spelling(String text) {
        return Ascii.isAll(text) ? text.toLowerCase(Locale.ROOT) : UniversalFolding.fold(text);
    }

    @Override
    public void locate(String text, Consumer<Token> sink) {
        locate(text, -1, sink);
    }

    @Override
    public void locate(String text, Set<String> wanted, Consumer<Token> sink) {
        locate(text, Ascii.marksOf(wanted), sink);
    }

    private void locate(String text, long marks, Consumer<Token> sink) {
        byte[] bytes = text.getBytes(UTF_8);
        CharOffsets starts = new CharOffsets(bytes);
        CharOffsets ends = new CharOffsets(bytes);
        analyze(bytes, 0, bytes.length, (term, offset, length, position) -> {
            if (termStart < 0 || (marks & Ascii.markOf(term, offset, length)) != 0) {
                sink.accept(new Token(
                        new String(term, offset, length, UTF_8),
                        position,
                        starts.of(termStart < 0 ? general().termStart : termStart),
                        ends.of(termStart < 0 ? general().termEnd : termStart + length)));
            }
        });
    }

    @Override
    public boolean stems() {
        return false;
    }

    @Override
    public boolean isStopWord(String term) {
        return CommonWords.contains(term);
    }

    /** Turns rising offsets in valid UTF-8 into those of its chars. */
    private static final class CharOffsets {
        private final byte[] text;
        private int bytes;
        private int chars;

        CharOffsets(byte[] text) {
            this.text = text;
        }

        int of(int offset) {
            while (bytes < offset) {
                int plain = Utf8.skipAscii(text, bytes, offset);
                chars += plain - bytes;
                bytes = plain;
                if (bytes < offset) {
                    int codePoint = Utf8.decode(text, bytes, text.length);
                    bytes += Utf8.length(codePoint);
                    chars += Character.charCount(codePoint);
                }
            }
            return chars;
        }
    }
}
