package dev.dunlin.internal.search.query;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Pool;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.List;

/**
 * Parses query text into a {@link Query}. One thread owns it, and once warm it allocates nothing.
 *
 * <pre>
 * list    = chain { [ "OR" | "||" ] chain }
 * chain   = signed { ( "AND" | "&amp;&amp;" ) signed }
 * signed  = [ "+" | "-" | "!" | "NOT" ] [ field ":" ] primary [ "^" boost ]
 * primary = word [ "*" | "~" [ edits ] ] | "*" | '"' text '"' [ "~" slop ] | range | "(" list ")"
 * range   = ( "[" | "{" ) bound "TO" bound ( "]" | "}" ) | ( "&lt;" | "&gt;" ) [ "=" ] bound
 * bound   = word | '"' text '"' | "*"
 * </pre>
 *
 * A chain is a group that requires its operands. A sign outside a chain acts on the whole list, except that a negation
 * which is an operand of OR stands for "everything except".
 *
 * <p>A search also takes what people paste as text: a dash between spaces, a URL, a title with a colon, and a label in
 * square brackets. Curly quotes make a phrase. A delete reads none of these so.
 */
public final class QueryParser {
    private static final int SMALL_QUERY_BYTES = 256;

    /** Takes every word before a colon for a field. */
    private static final FieldNames ANY_NAME = _ -> true;

    /** The rules that a text is read by. */
    public enum Syntax {
        SEARCH,
        /** Of pasted text it takes only curly quotes, since a sign that is taken for text would let more documents pass. */
        FILTER,
        /** Clauses need a written operator between them, and each must count. */
        DELETION,
        /** That of the deletes stored in format version 1, where {@code _exists_} is a field like any other. */
        VERSION_1
    }

    /** Tells a field's name from a word that happens to stand before a colon. */
    public interface FieldNames {
        boolean knows(String name);
    }

    /** What a number after {@code ~} means to a clause. */
    private enum Tilde {
        NOTHING,
        SLOP,
        EDITS
    }

    private final QueryScanner scanner = new QueryScanner();
    private final Pool<Query.All> alls = new Pool<>(Query.All::new);
    private final Pool<Query.Group> groups = new Pool<>(Query.Group::new);
    private final Pool<Query.Text> texts = new Pool<>(Query.Text::new);
    private final Pool<Query.Prefix> prefixes = new Pool<>(Query.Prefix::new);
    private final Pool<Query.Range> ranges = new Pool<>(Query.Range::new);
    private final Pool<Query.Exists> exists = new Pool<>(Query.Exists::new);
    private final List<Pool<?>> pools = List.of(alls, groups, texts, prefixes, ranges, exists);

    /** The nodes of a large query, which are emptied later. Those that then stay unused would hold on to all of it. */
    private final List<Query> largeTree = new ArrayList<>();

    private boolean large;
    private Syntax syntax = Syntax.SEARCH;
    private FieldNames fields = ANY_NAME;
    private int clauseCount;
    private int depth;

    /** Whether the clause that has just ended had a sign. */
    private boolean lastSigned;

    public Query parse(byte[] utf8, int offset, int length) {
        return parse(utf8, offset, length, Syntax.SEARCH);
    }

    /** Reads the query of a search, in which a colon may be text unless it follows the name of a field. */
    public Query parse(byte[] utf8, int offset, int length, FieldNames known) {
        fields = known;
        try {
            return parse(utf8, offset, length, Syntax.SEARCH);
        } finally {
            fields = ANY_NAME;
        }
    }

    /** Returns the root, which is never excluded or required. The tree is valid until the next call. */
    public Query parse(byte[] utf8, int offset, int length, Syntax rules) {
        syntax = rules;
        if (rules != Syntax.VERSION_1 && ClauseReader.isJson(utf8, offset, length)) {
            return ClauseReader.read(utf8, offset, length);
        }
        if (length > Limits.MAX_QUERY_BYTES) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the query has " + length + " bytes; the limit is " + Limits.MAX_QUERY_BYTES);
        }
        scanner.open(utf8, offset, length);
        recycle();
        large = length > SMALL_QUERY_BYTES;
        clauseCount = 0;
        depth = 0;
        scanner.skipSpace();
        if (scanner.peek() == QueryScanner.END) {
            throw scanner.error(offset, "the query is empty; * matches every document");
        }
        Query root = list("");
        if (scanner.peek() != QueryScanner.END) {
            throw scanner.error(scanner.index(), "this bracket was never opened");
        }
        checkBoosts(root, 1);
        return root;
    }

    private void recycle() {
        while (!largeTree.isEmpty()) {
            Query node = largeTree.removeLast();
            if (node instanceof Query.Leaf leaf) {
                leaf.field = "";
            } else if (node instanceof Query.Group group) {
                group.children.clear();
            }
        }
        for (int i = 0; i < pools.size(); i++) {
            pools.get(i).recycle();
        }
    }

    private <T extends Query> T reset(T node) {
        if (large) {
            largeTree.add(node);
        }
        node.role = Role.OPTIONAL;
        node.boost = 1;
        node.empty = false;
        return node;
    }

    private Query.Group group(Query first) {
        Query.Group group = reset(groups.take());
        group.children.clear();
        return group.add(first.role, first);
    }

    private Query list(String field) {
        int start = scanner.index();
        Query first = chain(signed(field), field);
        boolean afterOr = acceptOr();
        Query.Group list = group(alternative(first, afterOr));
        List<Query> items = list.children;
        int lastWanted = items.getFirst().role == Role.EXCLUDED ? -1 : 0;
        for (; afterOr || !atListEnd(); afterOr = acceptOr()) {
            int gap = scanner.index();
            boolean joined = afterOr || scanner.atOperator("NOT") || (lastSigned && atSign());
            if (syntax == Syntax.DELETION && !joined) {
                throw scanner.error(
                        gap,
                        "a delete needs an operator between its clauses: AND, OR or NOT in capitals, or + or - on each"
                                + " (in a URL, + is %2B)");
            }
            Query head = signed(field);
            boolean subtracts = head.role == Role.EXCLUDED && !afterOr;
            Query item = alternative(chain(head, field), afterOr);
            if (subtracts && lastWanted >= 0 && item.role != Role.EXCLUDED && item instanceof Query.Group chain) {
                // In "a NOT b AND c" the chain begins at a.
                chain.children.addFirst(items.set(lastWanted, chain));
                chain.role = chain.children.getFirst().role;
                chain.children.getFirst().role = Role.REQUIRED;
            } else {
                lastWanted = item.role == Role.EXCLUDED ? lastWanted : items.size();
                items.add(item);
            }
        }
        if (syntax == Syntax.DELETION && list.has(Role.REQUIRED) && list.has(Role.OPTIONAL)) {
            throw scanner.error(start, "beside a + clause, a delete would ignore OR and AND clauses; use brackets");
        }
        if (items.size() > 1 || items.getFirst().role == Role.EXCLUDED) {
            return list;
        }
        items.getFirst().role = Role.OPTIONAL;
        return items.getFirst();
    }

    private boolean atSign() {
        return scanner.peek() == '+' || scanner.peek() == '-' || scanner.peek() == '!';
    }

    private Query alternative(Query clause, boolean operandOfOr) {
        return operandOfOr && clause.role == Role.EXCLUDED ? group(clause) : clause;
    }

    private Query chain(Query head, String field) {
        if (!acceptAnd()) {
            return head;
        }
        Query.Group chain = group(required(head));
        do {
            chain.children.add(required(signed(field)));
        } while (acceptAnd());
        return chain;
    }

    private static Query required(Query clause) {
        clause.role = clause.role == Role.OPTIONAL ? Role.REQUIRED : clause.role;
        return clause;
    }

    /** Reads a clause with its sign, and the white space on both sides. */
    private Query signed(String field) {
        scanner.skipSpace();
        int start = scanner.index();
        int sign = scanner.peek();
        Role role = Role.OPTIONAL;
        boolean dash = atSign() && syntax == Syntax.SEARCH && scanner.atDash();
        if (!dash && (scanner.accept('+') || scanner.accept('-') || scanner.accept('!'))) {
            role = sign == '+' ? Role.REQUIRED : Role.EXCLUDED;
            if (scanner.skipSpace() || atListEnd()) {
                throw scanner.error(
                        start, "a word must follow " + (char) sign + " directly; write \\" + (char) sign + " for text");
            }
        } else if (scanner.acceptOperator("NOT")) {
            role = Role.EXCLUDED;
            scanner.skipSpace();
        }
        refuseOperator();
        if (++clauseCount > Limits.MAX_QUERY_CLAUSES) {
            throw scanner.limitExceeded(
                    start, "the query passes the limit of " + Limits.MAX_QUERY_CLAUSES + " clauses");
        }
        Query clause = dash ? pasted(field) : primary(field, true);
        clause.role = role;
        lastSigned = role != Role.OPTIONAL;
        scanner.skipSpace();
        return clause;
    }

    private Query primary(String field, boolean mayNameField) {
        int start = scanner.index();
        int next = scanner.peek();
        if (syntax == Syntax.SEARCH && mayNameField && atPasted(field)) {
            return pasted(field);
        }
        if (atListEnd() || next == '^' || next == '~' || (next == ':' && mayNameField)) {
            throw scanner.error(start, "expected a word, a phrase or an opening bracket");
        }
        if (atSign() && (mayNameField || !scanner.atSignedNumber())) {
            throw scanner.error(
                    start, "a clause takes one sign, before its field; write \\" + (char) next + " for text");
        }
        if (next == '[' || next == '{' || (!field.isEmpty() && (next == '<' || next == '>'))) {
            return suffixes(range(field), Tilde.NOTHING);
        }
        if (next == '(') {
            return suffixes(bracketed(field), Tilde.NOTHING);
        }
        int textOffset = scanner.textLength();
        if (next == '"' || ((syntax == Syntax.SEARCH || syntax == Syntax.FILTER) && scanner.atCurlyQuotes())) {
            scanner.readQuoted();
            Query.Leaf phrase = leaf(text(), field, textOffset);
            phrase.inheritsField = mayNameField;
            return suffixes(exists(phrase, start), Tilde.SLOP);
        }
        scanner.readWord(mayNameField);
        boolean star = next == '*' && scanner.index() == start + 1;
        boolean prefix = !star && scanner.firstStar() >= 0;
        if (prefix && (scanner.firstStar() < scanner.index() - 1 || scanner.peek() == ':')) {
            throw scanner.error(scanner.firstStar(), "a star can only end a word, as a prefix; write \\* for text");
        }
        if (scanner.peek() == ':' && !star && isPastedColon(start, textOffset)) {
            scanner.rewind(start, textOffset);
            return pasted(field);
        }
        if (scanner.accept(':')) {
            if (scanner.skipSpace()) {
                refuseOperator();
                if (syntax == Syntax.DELETION) {
                    throw scanner.error(start, "in a delete, a value must follow its field's colon directly");
                }
            }
            return primary(scanner.name(textOffset, star ? 0 : scanner.textLength() - textOffset), false);
        }
        if (star && field.isEmpty()) {
            return suffixes(reset(alls.take()), Tilde.NOTHING);
        }
        Query.Leaf word = leaf(prefix ? prefixes.take() : star ? exists.take() : text(), field, textOffset);
        word.plain = word.text.length == scanner.index() - start;
        word.inheritsField = mayNameField;
        word.text.length -= prefix ? 1 : 0;
        word = exists(word, start);
        return suffixes(word, word instanceof Query.Text ? Tilde.EDITS : Tilde.NOTHING);
    }

    /** Returns whether a colon that stands alone or doubled is next, or a bracket that opens no range. */
    private boolean atPasted(String field) {
        return scanner.peek() == ':'
                ? scanner.atLooseColon() && !scanner.hasOperators()
                : (scanner.peek() == '[' || scanner.peek() == '{') && field.isEmpty() && scanner.atLabel();
    }

    /**
     * Judges the colon after a word. To take a missing field for a word would widen a query, so a space after the colon
     * counts only where there are no operators.
     */
    private boolean isPastedColon(int start, int textOffset) {
        boolean likely = scanner.atColonWithinWord(start) || (scanner.atLooseColon() && !scanner.hasOperators());
        if (!likely) {
            return false;
        }
        String name = scanner.name(textOffset, scanner.textLength() - textOffset);
        return !name.startsWith("_") && !name.equals("id") && !fields.knows(name);
    }

    /** Reads a word in which only a boost is syntax. */
    private Query pasted(String field) {
        int textOffset = scanner.textLength();
        scanner.readPasted();
        Query.Leaf word = leaf(text(), field, textOffset);
        word.plain = true;
        word.inheritsField = true;
        return suffixes(word, Tilde.NOTHING);
    }

    /** Reads {@code _exists_:name} as {@code name:*}. */
    private Query.Leaf exists(Query.Leaf leaf, int start) {
        boolean missing = leaf.field.equals("_missing_");
        if (syntax == Syntax.VERSION_1 || !(missing || leaf.field.equals("_exists_"))) {
            return leaf;
        }
        if (missing || !(leaf instanceof Query.Text) || leaf.text.length == 0) {
            throw scanner.error(start, "write _exists_:name or NOT _exists_:name, with the whole name of a field");
        }
        return leaf(exists.take(), scanner.name(leaf.text.offset, leaf.text.length), scanner.textLength());
    }

    private Query.Range range(String field) {
        Query.Range range = leaf(ranges.take(), field, scanner.textLength());
        int opening = scanner.index();
        range.low.open = true;
        range.high.open = true;
        boolean above = scanner.accept('>');
        if (above || scanner.accept('<')) {
            Query.Bound bound = above ? range.low : range.high;
            bound.included = scanner.accept('=');
            readBound(bound, false);
            return range;
        }
        range.low.included = !scanner.accept('{') && scanner.accept('[');
        scanner.skipSpace();
        readBound(range.low, true);
        scanner.skipSpace();
        if (!scanner.acceptOperator("TO")) {
            throw scanner.error(
                    scanner.index(), "expected TO, as in [1 TO 9]; write \\[ or \\{ for a bracket that is text");
        }
        scanner.skipSpace();
        readBound(range.high, true);
        scanner.skipSpace();
        range.high.included = scanner.accept(']');
        if (!range.high.included && !scanner.accept('}')) {
            throw scanner.error(opening, "this range is never closed; put a bound with spaces in quotes");
        }
        return range;
    }

    private void readBound(Query.Bound bound, boolean bracketed) {
        int start = scanner.index();
        int textOffset = scanner.textLength();
        boolean star = scanner.peek() == '*';
        if (scanner.peek() == '"') {
            scanner.readQuoted();
        } else {
            scanner.readBound(bracketed);
        }
        if (scanner.index() == start) {
            throw scanner.error(start, "expected a bound of the range, or * for none");
        }
        bound.open = star && scanner.index() == start + 1;
        bound.set(scanner.text(), textOffset, scanner.textLength());
    }

    private Query bracketed(String field) {
        int opening = scanner.index();
        if (++depth > Limits.MAX_QUERY_DEPTH) {
            throw scanner.limitExceeded(
                    opening, "the query passes the limit of " + Limits.MAX_QUERY_DEPTH + " nested brackets");
        }
        scanner.accept('(');
        Query clause = list(field);
        if (!scanner.accept(')')) {
            throw scanner.error(opening, "this bracket is never closed");
        }
        depth--;
        return clause;
    }

    private Query.Text text() {
        Query.Text text = texts.take();
        text.slop = 0;
        return text;
    }

    /** Gives a leaf its field, and the text that has been read from an offset on. */
    private <T extends Query.Leaf> T leaf(T leaf, String field, int textOffset) {
        leaf.field = field;
        leaf.text.set(scanner.text(), textOffset, scanner.textLength());
        leaf.plain = false;
        leaf.inheritsField = false;
        return reset(leaf);
    }

    /** Reads a boost and a phrase's slop or a word's edits, in either order. */
    private Query suffixes(Query clause, Tilde tilde) {
        boolean boosted = false;
        boolean sloppy = false;
        while (scanner.peek() == '^' || scanner.peek() == '~') {
            int start = scanner.index();
            if (!boosted && scanner.accept('^')) {
                clause.boost *= (float) number(start, true, "a number such as 2 or 0.5 must follow ^");
                boosted = true;
            } else if (tilde == Tilde.NOTHING && scanner.accept('~')) {
                throw scanner.error(start, "only a word or a phrase takes ~; write \\~ for text");
            } else if (!sloppy && tilde == Tilde.EDITS && clause instanceof Query.Text word && scanner.accept('~')) {
                Query.Fuzzy fuzzy = leaf(new Query.Fuzzy(), word.field, word.text.offset);
                fuzzy.boost = word.boost;
                fuzzy.plain = word.plain;
                fuzzy.inheritsField = word.inheritsField;
                fuzzy.edits = edits(start);
                clause = fuzzy;
                sloppy = true;
            } else if (!sloppy && scanner.accept('~')) {
                int slop =
                        (int) Math.min(number(start, false, "a whole number must follow ~"), QueryLimits.WIDEST_SLOP);
                if (clause instanceof Query.Text phrase) {
                    phrase.slop = slop;
                }
                sloppy = true;
            } else {
                throw scanner.error(start, "a clause takes one boost and one slop at most");
            }
        }
        return clause;
    }

    private int edits(int sign) {
        if (scanner.atClauseEnd() || scanner.peek() == '^') {
            return Limits.MAX_FUZZY_EDITS;
        }
        double edits = number(sign, false, "a number of edits must follow ~; write \\~ for text");
        if (edits > Limits.MAX_FUZZY_EDITS) {
            throw scanner.limitExceeded(sign, "a fuzzy word passes the limit of " + Limits.MAX_FUZZY_EDITS + " edits");
        }
        return (int) edits;
    }

    private double number(int sign, boolean fractionAllowed, String problem) {
        double value = scanner.readNumber(fractionAllowed);
        if (Double.isNaN(value)) {
            throw scanner.error(sign, problem);
        }
        return value;
    }

    private static void checkBoosts(Query clause, double enclosing) {
        double product = enclosing * clause.boost;
        QueryLimits.checkBoost(product);
        for (int i = 0; clause instanceof Query.Group group && i < group.children.size(); i++) {
            checkBoosts(group.children.get(i), product);
        }
    }

    private void refuseOperator() {
        int start = scanner.index();
        if (acceptAnd() || acceptOr() || scanner.acceptOperator("NOT")) {
            throw scanner.error(start, "expected a word, not an operator; put it in quotes to search for it");
        }
    }

    private boolean acceptAnd() {
        return scanner.acceptOperator("AND") || scanner.acceptOperator("&&");
    }

    private boolean acceptOr() {
        return scanner.acceptOperator("OR") || scanner.acceptOperator("||");
    }

    private boolean atListEnd() {
        return scanner.peek() == QueryScanner.END || scanner.peek() == ')';
    }
}
