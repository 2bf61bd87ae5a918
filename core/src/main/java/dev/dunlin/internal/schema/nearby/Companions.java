package dev.dunlin.internal.schema.nearby;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.internal.schema.analysis.TermSink;
import dev.dunlin.model.Token;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The two hidden fields of a text field that has word pairs. To every tier they are ordinary text fields.
 *
 * <p>The <i>pairs</i> field says which terms are near each other, in either order. Stems in alphabetical order are not
 * what anyone types, so the <i>wording</i> field keeps how words were spelled and which came next.
 */
public final class Companions {
    private static final String PAIRS = HiddenFields.MARK + "pairs of ";
    private static final String WORDING = HiddenFields.MARK + "wording of ";

    private Companions() {}

    /** Returns a field's companions, with new analyzers for one thread. */
    public static List<Companion> of(String field, String analyzerName, int window) {
        Locator locator = Locator.of(analyzerName);
        return List.of(
                new Companion(pairsOf(field), new PairAnalyzer(locator, window)),
                new Companion(wordingOf(field), new WordingAnalyzer(locator)));
    }

    public static String pairsOf(String field) {
        return PAIRS + field;
    }

    public static String wordingOf(String field) {
        return WORDING + field;
    }

    /** Returns any field's name as a person should see it, such as {@code pairs of title}. */
    public static String shown(String field) {
        return HiddenFields.isHidden(field) ? field.substring(1) : field;
    }

    /** A hidden field, and the analyzer that makes its terms from the values of the text field that it accompanies. */
    public record Companion(String name, Analyzer analyzer) {}

    /**
     * Walks a value's words a paragraph at a time, without its stop words, for a subclass to make terms of. Any line break
     * ends a paragraph. The terms' positions only count them.
     */
    @SuppressWarnings("NullAway.Init") // analyze() sets the sink before any term.
    private abstract static class ParagraphAnalyzer implements Analyzer {
        final Locator locator;
        private TermSink sink;
        private int position;

        ParagraphAnalyzer(Locator locator) {
            this.locator = locator;
        }

        abstract void startParagraph();

        /** Takes the next word, whose offsets point into the paragraph. */
        abstract void word(Token token, String paragraph);

        @Override
        public final void analyze(byte[] text, int offset, int length, TermSink target) {
            sink = target;
            position = 0;
            String value = new String(text, offset, length, UTF_8);
            for (int start = 0, end; start < value.length(); start = end + 1) {
                end = Paragraphs.end(value, start);
                String paragraph = value.substring(start, end);
                startParagraph();
                locator.locate(paragraph, token -> {
                    if (!locator.isStopWord(token.term())) {
                        word(token, paragraph);
                    }
                });
            }
        }

        /** Leaves out a term that is too long: words of that length are not language. */
        final void emit(String term) {
            byte[] bytes = term.getBytes(UTF_8);
            if (bytes.length <= Limits.MAX_TERM_BYTES) {
                sink.term(bytes, 0, bytes.length, position++);
            }
        }
    }

    /** Pairs each word with as many before it as the window holds. */
    private static final class PairAnalyzer extends ParagraphAnalyzer {
        private final ArrayDeque<String> previous = new ArrayDeque<>();
        private final int window;

        PairAnalyzer(Locator locator, int window) {
            super(locator);
            this.window = window;
        }

        @Override
        void startParagraph() {
            previous.clear();
        }

        @Override
        void word(Token token, String paragraph) {
            previous.forEach(earlier -> emit(NearbyKeys.pair(earlier, token.term())));
            if (previous.size() == window) {
                previous.removeFirst();
            }
            previous.addLast(token.term());
        }
    }

    /** Gives each word's spelling, and its sequel where the next word reads on from it. */
    private static final class WordingAnalyzer extends ParagraphAnalyzer {
        private static final int MOST_STOP_WORDS = 2;

        private @Nullable Token previous;
        private String previousSpelling = "";

        WordingAnalyzer(Locator locator) {
            super(locator);
        }

        @Override
        void startParagraph() {
            previous = null;
        }

        @Override
        void word(Token token, String paragraph) {
            String spelling = token.term();
            if (locator.stems()) {
                spelling = locator.spelling(paragraph.substring(token.start(), token.end()));
                emit(NearbyKeys.spelling(spelling));
            }
            if (previous != null && readsOn(previous, token, paragraph)) {
                String rest = NearbyKeys.rest(paragraph.substring(previous.end(), token.end()), locator);
                emit(NearbyKeys.sequel(previous.term(), previousSpelling, rest));
            }
            previous = token;
            previousSpelling = spelling;
        }

        /** Nobody types on across a comma or the end of a sentence. A hyphen counts only inside a compound. */
        private static boolean readsOn(Token first, Token second, String paragraph) {
            if (second.position() - first.position() > MOST_STOP_WORDS + 1 || second.end() <= first.end()) {
                return false;
            }
            for (int at = first.end(); at < second.start(); at++) {
                char between = paragraph.charAt(at);
                boolean joins = between == '-' && at > 0 && Character.isLetterOrDigit(paragraph.charAt(at - 1));
                if (!joins && !Character.isAlphabetic(between) && !Character.isSpaceChar(between)) {
                    return false;
                }
            }
            return true;
        }
    }
}
