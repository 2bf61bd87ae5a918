package dev.dunlin.internal.query;

/**
 * Reads the bounds of a range into a clause.
 *
 * <pre>
 * range = ( "[" | "{" ) bound "TO" bound ( "]" | "}" ) | ( "&lt;" | "&gt;" ) [ "=" ] bound
 * bound = word | '"' text '"' | "*"
 * </pre>
 */
final class RangeReader {
    private final QueryScanner scanner;

    RangeReader(QueryScanner scanner) {
        this.scanner = scanner;
    }

    void read(Clause clause) {
        int opening = scanner.index();
        clause.low.open = true;
        clause.high.open = true;
        boolean above = scanner.accept('>');
        if (above || scanner.accept('<')) {
            Bound bound = above ? clause.low : clause.high;
            bound.included = scanner.accept('=');
            readBound(bound, false);
            return;
        }
        clause.low.included = !scanner.accept('{') && scanner.accept('[');
        scanner.skipSpace();
        readBound(clause.low, true);
        scanner.skipSpace();
        if (!scanner.acceptOperator("TO")) {
            throw scanner.error(
                    scanner.index(), "expected TO, as in [1 TO 9]; write \\[ or \\{ for a bracket that is text");
        }
        scanner.skipSpace();
        readBound(clause.high, true);
        scanner.skipSpace();
        clause.high.included = scanner.accept(']');
        if (!clause.high.included && !scanner.accept('}')) {
            throw scanner.error(opening, "this range is never closed; put a bound with spaces in quotes");
        }
    }

    private void readBound(Bound bound, boolean bracketed) {
        int start = scanner.index();
        bound.offset = scanner.textLength();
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
        bound.length = scanner.textLength() - bound.offset;
    }
}
