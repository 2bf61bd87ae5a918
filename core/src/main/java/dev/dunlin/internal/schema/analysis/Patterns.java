package dev.dunlin.internal.schema.analysis;

import dev.dunlin.model.Token;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.charfilter.BaseCharFilter;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.jspecify.annotations.Nullable;

/**
 * The parts that apply a user's regular expression. Lucene's own let one backtrack for ever or overflow the stack, which
 * would stop the writer, and again at each replay of the log. Here the rest of such a text counts as not matching.
 */
final class Patterns {
    private static final int STEPS_PER_CHAR = 1000;

    private final Pattern pattern;

    Patterns(Parameters given, @Nullable String usual) {
        int flags = 0;
        for (String flag : given.text("flags", "").split("\\|", -1)) {
            flags |= switch (flag.strip()) {
                case "" -> 0;
                case "CASE_INSENSITIVE" -> Pattern.CASE_INSENSITIVE;
                case "COMMENTS" -> Pattern.COMMENTS;
                case "DOTALL" -> Pattern.DOTALL;
                case "LITERAL" -> Pattern.LITERAL;
                case "MULTILINE" -> Pattern.MULTILINE;
                case "UNICODE_CASE" -> Pattern.UNICODE_CASE;
                case "UNICODE_CHAR_CLASS", "UNICODE_CHARACTER_CLASS" -> Pattern.UNICODE_CHARACTER_CLASS;
                case "UNIX_LINES" -> Pattern.UNIX_LINES;
                default -> throw Parameters.refusal("no flag is named " + flag);
            };
        }
        pattern = Pattern.compile(usual == null ? given.text("pattern") : given.text("pattern", usual), flags);
    }

    int groups() {
        return pattern.matcher("").groupCount();
    }

    /** Returns a group of each match, or with -1 what lies between the matches. */
    List<Token> split(String text, int group) {
        List<Token> tokens = new ArrayList<>();
        Matcher matcher = pattern.matcher(new Metered(text));
        int done = 0;
        while (find(matcher)) {
            add(
                    text,
                    group < 0 ? done : matcher.start(group),
                    group < 0 ? matcher.start() : matcher.end(group),
                    tokens);
            done = matcher.end();
        }
        if (group < 0) {
            add(text, done, text.length(), tokens);
        }
        return tokens;
    }

    private static void add(String text, int start, int end, List<Token> tokens) {
        if (start < end) {
            tokens.add(new Token(text.substring(start, end), tokens.size(), start, end));
        }
    }

    /** Returns the replacement, once it is known to name only groups that the pattern has. */
    String replacement(Parameters given) {
        String replacement = given.text("replacement", "");
        try {
            // The empty alternative makes it match.
            String either = (pattern.flags() & Pattern.LITERAL) != 0 ? "" : "|" + pattern.pattern();
            var _ = Pattern.compile(either, pattern.flags()).matcher("").replaceFirst(replacement);
        } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
            throw Parameters.refusal("the replacement cannot be used: " + e.getMessage());
        }
        return replacement;
    }

    TokenStream replaceInTokens(TokenStream tokens, String replacement, boolean all) {
        return new TokenFilter(tokens) {
            private final CharTermAttribute term = addAttribute(CharTermAttribute.class);

            @Override
            public boolean incrementToken() throws IOException {
                if (!input.incrementToken()) {
                    return false;
                }
                Metered text = new Metered(term.toString());
                Matcher matcher = pattern.matcher(text);
                StringBuilder replaced = new StringBuilder();
                for (boolean more = true; more && find(matcher) && text.hasRoomFor(replaced); more = all) {
                    matcher.appendReplacement(replaced, replacement);
                }
                term.setEmpty().append(matcher.appendTail(replaced));
                return true;
            }
        };
    }

    Reader replaceInText(Reader text, String replacement) {
        return new BaseCharFilter(text) {
            private final Reader replaced = new StringReader(replace());

            private String replace() {
                Metered original = new Metered(readAll(input));
                Matcher matcher = pattern.matcher(original);
                StringBuilder result = new StringBuilder();
                for (int done = 0; find(matcher) && original.hasRoomFor(result); ) {
                    // Offsets must not fall, so all that a longer replacement adds stands at the match's end.
                    int sameLength = result.length() + matcher.end() - done;
                    matcher.appendReplacement(result, replacement);
                    done = matcher.end();
                    for (int at = Math.min(sameLength, result.length()); at <= result.length(); at++) {
                        addOffCorrectMap(at, done - at);
                    }
                }
                return matcher.appendTail(result).toString();
            }

            @Override
            public int read(char[] target, int offset, int length) throws IOException {
                return replaced.read(target, offset, length);
            }
        };
    }

    static String readAll(Reader reader) {
        try {
            return reader.readAllAsString();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static boolean find(Matcher matcher) {
        try {
            return matcher.find();
        } catch (TooManySteps | StackOverflowError _) {
            return false;
        }
    }

    private static final class TooManySteps extends RuntimeException {
        private static final long serialVersionUID = 1;

        TooManySteps() {
            super(null, null, false, false);
        }
    }

    /** A text that can be read only so often. */
    private static final class Metered implements CharSequence {
        private final String text;
        private long stepsLeft;

        Metered(String text) {
            this.text = text;
            stepsLeft = STEPS_PER_CHAR * (text.length() + 100L);
        }

        /** Bounds what a long replacement of many short matches may add. */
        boolean hasRoomFor(StringBuilder replaced) {
            return replaced.length() < 4L * text.length() + 4096;
        }

        @Override
        public char charAt(int index) {
            if (--stepsLeft == 0) {
                throw new TooManySteps();
            }
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
