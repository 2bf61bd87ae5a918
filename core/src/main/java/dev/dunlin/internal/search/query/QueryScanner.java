package dev.dunlin.internal.search.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.model.DunlinException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the characters of a query, and collects its words without their escapes. Its parser's thread owns it. */
final class QueryScanner {
    /** What {@link #peek} returns after the last character. */
    static final int END = -1;

    private static final int CACHED_NAMES = 64;

    private static final String OPENING_QUOTES = "“”„«»‘‚「『";
    private static final String CLOSING_QUOTES = "\"“”«»」』";
    private static final String SINGLE_QUOTES = "‘’‚";
    private static final String[] OPERATORS = {"AND", "OR", "NOT", "&&", "||"};

    private final byte[][] nameBytes = new byte[CACHED_NAMES][0];
    private final String[] names = new String[CACHED_NAMES];
    private int oldestName;

    private byte[] input = {};
    private int start;
    private int index;
    private int end;
    private byte[] text = new byte[256];
    private int textLength;
    private int firstStar;

    /** Whether the query has operators, once that has been asked. */
    private @Nullable Boolean operators;

    /** From here on, no curly quote is closed. It spares a long query from being read again for each. */
    private int unclosedFrom;

    void open(byte[] utf8, int offset, int length) {
        input = utf8;
        start = offset;
        index = offset;
        end = offset + length;
        operators = null;
        unclosedFrom = end;
        textLength = 0;
        if (text.length < length) {
            text = new byte[Math.max(length, 2 * text.length)];
        }
        int valid = Utf8.skipValid(utf8, offset, end);
        if (valid < end) {
            throw error(valid, "the query is not valid UTF-8");
        }
    }

    byte[] text() {
        return text;
    }

    int textLength() {
        return textLength;
    }

    int index() {
        return index;
    }

    /** Returns the next byte, unsigned, or {@link #END}. */
    int peek() {
        return index < end ? input[index] & 0xFF : END;
    }

    boolean accept(char expected) {
        if (peek() != expected) {
            return false;
        }
        index++;
        return true;
    }

    /** Takes an operator, if it is next and is a whole word. */
    boolean acceptOperator(String operator) {
        boolean found = atOperator(operator);
        index += found ? operator.length() : 0;
        return found;
    }

    /** It is asked ten times for each clause, and the first character nearly always answers. */
    boolean atOperator(String operator) {
        return peek() == operator.charAt(0) && spells(operator, index);
    }

    private boolean spells(String operator, int at) {
        int after = at + operator.length();
        if (after > end) {
            return false;
        }
        for (int i = 0; i < operator.length(); i++) {
            if (input[at + i] != operator.charAt(i)) {
                return false;
            }
        }
        return endsClause(after);
    }

    /** Skips white space, and returns whether there was any. */
    boolean skipSpace() {
        int before = index;
        while (index < end && isSpace(index)) {
            index += Utf8.length(Utf8.decode(input, index, end));
        }
        return index > before;
    }

    /** Returns whether white space, a bracket, a quote or the end is next. */
    boolean atClauseEnd() {
        return endsClause(index);
    }

    /** Appends a word to the text. A word that may yet be a field's name ends at a colon. */
    void readWord(boolean stopAtColon) {
        firstStar = -1;
        copyLetters();
        while (!endsClause(index)) {
            byte next = input[index];
            if (next == '^' || next == '~' || (next == ':' && stopAtColon)) {
                return;
            }
            if (next == '*' && firstStar < 0) {
                firstStar = index;
            }
            copyByte();
        }
    }

    /** Appends an unquoted bound of a range to the text. */
    void readBound(boolean bracketed) {
        while (!endsClause(index) && (bracketed ? peek() != ']' && peek() != '}' : peek() != '^')) {
            copyByte();
        }
    }

    /** Returns whether a sign and then a digit or a point are next. */
    boolean atSignedNumber() {
        int after = index + 1 < end ? input[index + 1] : END;
        return (peek() == '-' || peek() == '+') && (after == '.' || (after >= '0' && after <= '9'));
    }

    /** Returns the index of the last word's first unescaped star, or -1. */
    int firstStar() {
        return firstStar;
    }

    /** Returns whether the query has AND, OR or NOT, or a sign directly before a word. */
    boolean hasOperators() {
        if (operators == null) {
            boolean found = false;
            for (int at = start; !found && at < end; at++) {
                found = (at == start || endsClause(at - 1)) && isOperator(at);
            }
            operators = found;
        }
        return operators;
    }

    private boolean isOperator(int at) {
        for (String operator : OPERATORS) {
            if (spells(operator, at)) {
                return true;
            }
        }
        return isSign(at)
                && at + 1 < end
                && !isSpace(at + 1)
                && !isSign(at + 1)
                && (at == start || input[at - 1] != '-');
    }

    private boolean isSign(int at) {
        return input[at] == '+' || input[at] == '-' || input[at] == '!';
    }

    /** Returns whether the sign that is next is text: a double dash, or signs that stand between words. */
    boolean atDash() {
        int after = index;
        while (after < end && isSign(after)) {
            after++;
        }
        int next = after;
        while (next < end && isSpace(next)) {
            next += Utf8.length(Utf8.decode(input, next, end));
        }
        boolean doubled = after == index + 2 && input[index] == '-' && input[index + 1] == '-';
        return next < end && !startsSyntax(next) && (next > after ? !hasOperators() : doubled);
    }

    /** Returns whether a star, a closing bracket or a field with its value starts here. */
    private boolean startsSyntax(int from) {
        int at = from;
        while (!endsClause(at) && input[at] != ':') {
            at++;
        }
        boolean named =
                at + 1 < end && input[at] == ':' && !isSpace(at + 1) && input[at + 1] != '/' && input[at + 1] != ':';
        return input[from] == '*' || input[from] == ')' || (named && !isDigit(input[from]));
    }

    /** Returns whether the colon that is next has no value directly after it. */
    boolean atLooseColon() {
        return index + 1 == end || isSpace(index + 1) || input[index + 1] == ':';
    }

    /** Returns whether the colon that is next is that of a URL, a path, {@code std::map} or {@code 10:30}. */
    boolean atColonWithinWord(int wordStart) {
        int after = index + 1 < end ? input[index + 1] : END;
        return after == ':'
                || (after == '/' && index + 2 < end && input[index + 2] == '/')
                || (after == '\\' && index == wordStart + 1 && input[wordStart] >= 'A' && input[wordStart] <= 'Z')
                || (isDigit(after) && isDigit(input[wordStart]) && isDigit(input[index - 1]));
    }

    /** Returns whether the bracket that is next is closed without a TO in between, as in {@code [draft]}. */
    boolean atLabel() {
        boolean quoted = false;
        for (int at = index + 1; at < end; at++) {
            if (input[at] == '\\') {
                at++;
            } else if (input[at] == '"' || quoted) {
                quoted ^= input[at] == '"';
            } else if (input[at] == ']' || input[at] == '}') {
                return true;
            } else if (input[at] == '[' || input[at] == '{' || (endsClause(at - 1) && spells("TO", at))) {
                return false;
            }
        }
        return false;
    }

    /** Goes back to the start of a word, and forgets its text. */
    void rewind(int wordStart, int textOffset) {
        index = wordStart;
        textLength = textOffset;
    }

    /** Appends a word to the text as it is, with the brackets that it both opens and closes. */
    void readPasted() {
        for (int open = 0; index < end && !isSpace(index) && peek() != '"' && peek() != '^'; ) {
            open += peek() == '(' ? 1 : peek() == ')' ? -1 : 0;
            if (open < 0) {
                return;
            }
            copyCharacter();
        }
    }

    /** Returns whether a curly quote is next, and another closes it. */
    boolean atCurlyQuotes() {
        if (peek() < 0x80 || index >= unclosedFrom || OPENING_QUOTES.indexOf(Utf8.decode(input, index, end)) < 0) {
            return false;
        }
        unclosedFrom = closingQuote() < 0 ? index : end;
        return unclosedFrom == end;
    }

    /** A single quote within a word is an apostrophe. */
    private int closingQuote() {
        boolean single = SINGLE_QUOTES.indexOf(Utf8.decode(input, index, end)) >= 0;
        for (int at = index + Utf8.length(Utf8.decode(input, index, end)), after; at < end; at = after) {
            int codePoint = Utf8.decode(input, at, end);
            after = at + Utf8.length(codePoint);
            if (single
                    ? SINGLE_QUOTES.indexOf(codePoint) >= 0
                            && (after == end || !Character.isLetter(Utf8.decode(input, after, end)))
                    : CLOSING_QUOTES.indexOf(codePoint) >= 0) {
                return at;
            }
        }
        return -1;
    }

    /** Appends to the text what stands between the next quote and the one that closes it. */
    void readQuoted() {
        if (peek() != '"') {
            int closing = closingQuote();
            index += Utf8.length(Utf8.decode(input, index, end));
            while (index < closing) {
                copyCharacter();
            }
            index += Utf8.length(Utf8.decode(input, index, end));
            return;
        }
        int opening = index++;
        while (!accept('"')) {
            if (index == end) {
                throw error(opening, "this quote is never closed");
            }
            copyByte();
            copyLetters();
        }
    }

    /** Reads the digits, with a fraction if one is allowed, that end a clause or its first suffix. NaN if not. */
    double readNumber(boolean fractionAllowed) {
        double value = 0;
        int digits = 0;
        for (; atDigit(); digits++) {
            value = 10 * value + (input[index++] - '0');
        }
        if (fractionAllowed && accept('.')) {
            for (double place = 10; atDigit(); place *= 10, digits++) {
                value += (input[index++] - '0') / place;
            }
        }
        return digits > 0 && (atClauseEnd() || peek() == '^' || peek() == '~') ? value : Double.NaN;
    }

    /** Returns a part of the text as a string. It allocates nothing for the names that it has met lately. */
    String name(int offset, int length) {
        if (length == 0) {
            return "";
        }
        for (int i = 0; i < CACHED_NAMES; i++) {
            if (Arrays.equals(nameBytes[i], 0, nameBytes[i].length, text, offset, offset + length)) {
                return names[i];
            }
        }
        String name = new String(text, offset, length, UTF_8);
        if (length <= Limits.MAX_FIELD_NAME_BYTES) {
            nameBytes[oldestName] = Arrays.copyOfRange(text, offset, offset + length);
            names[oldestName] = name;
            oldestName = (oldestName + 1) % CACHED_NAMES;
        }
        return name;
    }

    DunlinException error(int at, String problem) {
        return new DunlinException(
                DunlinException.Kind.BAD_QUERY, "syntax error at character " + position(at) + ": " + problem);
    }

    DunlinException limitExceeded(int at, String problem) {
        return new DunlinException(DunlinException.Kind.LIMIT_EXCEEDED, problem + ", at character " + position(at));
    }

    private int position(int at) {
        return Utf8.count(input, start, at) + 1;
    }

    /** Most text is lower-case letters, which need no test for syntax. */
    private void copyLetters() {
        int from = index;
        int to = from;
        for (; to < end && input[to] >= 'a' && input[to] <= 'z'; to++) {
            text[textLength + to - from] = input[to];
        }
        index = to;
        textLength += to - from;
    }

    private void copyByte() {
        if (input[index] == '\\' && ++index == end) {
            throw error(index - 1, "nothing follows the backslash; write \\\\ to search for one");
        }
        copyCharacter();
    }

    private void copyCharacter() {
        do {
            text[textLength++] = input[index++];
        } while (index < end && (input[index] & 0xC0) == 0x80);
    }

    private boolean atDigit() {
        return isDigit(peek());
    }

    private static boolean isDigit(int character) {
        return character >= '0' && character <= '9';
    }

    private boolean endsClause(int at) {
        if (at == end) {
            return true;
        }
        byte next = input[at];
        return next <= ')' && (next == '(' || next == ')' || next == '"' || isSpace(at));
    }

    private boolean isSpace(int at) {
        if (input[at] >= 0) {
            return input[at] <= ' ';
        }
        int codePoint = Utf8.decode(input, at, end);
        return Character.isSpaceChar(codePoint) || codePoint == 0x85;
    }
}
