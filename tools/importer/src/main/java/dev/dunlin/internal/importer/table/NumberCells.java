package dev.dunlin.internal.importer.table;

import dev.dunlin.internal.importer.input.BadRecord;
import dev.dunlin.internal.importer.table.TableOptions.DecimalMark;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a column of numbers. A cell such as 1,234 takes its meaning from the option, or from the cells that have one. */
final class NumberCells implements ColumnTypes.CellReader {
    /** What a cell means under each decimal mark, as JSON with the cell's own digits, or null where it means no number. */
    private record Numeral(
            @Nullable String withPoint, @Nullable String withComma, String currency) {
        /** Returns the mark under which the cell is a number, if there is just one. */
        Optional<DecimalMark> mark() {
            DecimalMark mark = withPoint != null ? DecimalMark.POINT : DecimalMark.COMMA;
            return (withPoint == null) == (withComma == null) ? Optional.empty() : Optional.of(mark);
        }
    }

    private static final String CURRENCY = "(?:\\p{Sc}|[A-Z]{1,2}\\$|руб\\.?|zł|Kč|kr\\.?|EUR|USD|GBP|CHF|RUB)";
    private static final Pattern PARTS = Pattern.compile(
            "(?<sign>[-+−–(]?)(?<before>" + CURRENCY + "\\h?|)(?<inner>[-−(]?)(?<body>[\\d.,][\\d.,'’\\h]*?)"
                    + "(?<exponent>[eE][-+]?\\d{1,4}|)(?<after>\\h?" + CURRENCY + "|)(?<end>[-)]?)");
    private static final Set<String> SIGNS = Set.of("", "+", "-", "−", "–", "()");
    private static final Pattern WITH_POINT = body(",", "\\.");
    private static final Pattern WITH_COMMA = body("\\.", ",");
    private static final Pattern GROUPING = Pattern.compile("\\D");
    private static final Pattern SPACE = Pattern.compile("\\h");

    /**
     * A number that is surely no code. It has no plus sign, leading zero or currency, and an exponent only after a fraction,
     * since 12E3 is a part number. Three points make an address or a version, and 16 digits an id.
     */
    private static final Pattern PLAIN = Pattern.compile("(?!\\d+(?:\\.\\d+){3,}$|-?\\d{16,}$)[-−]?"
            + "(?:0|[1-9]\\d*+(?:[.,'’\\u00A0\\u202F]\\d{3}(?!\\d))*|[1-9]\\d{0,2}(?: \\d{3})+(?=[.,]))"
            + "(?:[.,]\\d++(?:[eE][-+]?\\d{1,2})?)?");

    private static final Pattern CODE = Pattern.compile("\\+?[\\d eE]+");
    private static final int ID_DIGITS = 16;
    private static final int LONGEST = 100;
    private static final int LONGEST_UNDECLARED = 40;

    private final @Nullable DecimalMark stated;
    private final Set<DecimalMark> shown;
    private final boolean whole;
    private final boolean semicolons;
    private String currency = "";

    /** Takes the marks that the first rows show. Semicolons separate the cells where the comma is the decimal mark. */
    NumberCells(@Nullable DecimalMark stated, Set<DecimalMark> shown, boolean whole, boolean semicolons) {
        this.stated = stated;
        this.shown = shown;
        this.whole = whole;
        this.semicolons = semicolons;
    }

    /** Digits come alone, in threes, or in India's twos before the last three. */
    private static Pattern body(String grouping, String mark) {
        return Pattern.compile("(?<whole>\\d*|[1-9]\\d{0,2}(?<by>[" + grouping
                + "'’\\h])(?:(?:\\d{3}\\k<by>)*|(?:\\d\\d,)+)\\d{3})(?:" + mark + "(?<fraction>\\d+))?");
    }

    /** Returns whether an undeclared cell can be taken for a number without harm. */
    static boolean isPlain(String cell) {
        return isJsonAlready(cell)
                || (cell.length() <= LONGEST_UNDECLARED
                        && PLAIN.matcher(narrowed(cell)).matches());
    }

    /** Returns true for the short whole numbers that most cells hold, which need none of the patterns. */
    private static boolean isJsonAlready(String cell) {
        int first = cell.startsWith("-") ? 1 : 0;
        for (int at = first; at < cell.length(); at++) {
            if (cell.charAt(at) < '0' || cell.charAt(at) > '9') {
                return false;
            }
        }
        int digits = cell.length() - first;
        return digits == 1 || (digits > 1 && digits < ID_DIGITS && cell.charAt(first) != '0');
    }

    /** Also true of what a declaration would make a number of, such as $5, unless it is plainly a code. */
    static boolean looksLikeNumber(String cell) {
        Numeral numeral =
                parse(cell.length() > LONGEST_UNDECLARED || CODE.matcher(cell).matches() ? "" : cell);
        return numeral.withPoint() != null || numeral.withComma() != null || isPlain(cell);
    }

    /** Returns whether a cell is a number with a currency. */
    static boolean isAmount(String cell) {
        return looksLikeNumber(cell) && !parse(cell).currency().isEmpty();
    }

    /** Returns whether a cell is a code of digits, such as 007 or 555 123 456, which a number would not keep. */
    static boolean isCode(String cell) {
        return CODE.matcher(cell).matches() && cell.chars().anyMatch(Character::isDigit) && !isPlain(cell);
    }

    static Optional<DecimalMark> markOf(String cell) {
        return parse(cell).mark();
    }

    @Override
    public String json(String cell) throws BadRecord {
        if (isJsonAlready(cell)) {
            return cell;
        }
        Numeral numeral = parse(cell);
        DecimalMark mark = stated != null ? stated : choose(numeral);
        String number = mark == DecimalMark.POINT ? numeral.withPoint() : numeral.withComma();
        if (number == null) {
            String option = " with --decimal " + mark.name().toLowerCase(Locale.ROOT);
            throw new BadRecord("is not a number" + (numeral.mark().isEmpty() ? "" : option));
        }
        currency = currency.isEmpty() ? numeral.currency() : currency;
        if (!numeral.currency().isEmpty() && !numeral.currency().equals(currency)) {
            throw new BadRecord("is in another currency than the " + currency + " of earlier rows");
        }
        return number;
    }

    private DecimalMark choose(Numeral numeral) throws BadRecord {
        if (numeral.mark().isPresent() || Objects.equals(numeral.withPoint(), numeral.withComma())) {
            return numeral.mark().orElse(DecimalMark.POINT);
        } else if (shown.size() == 1) {
            return shown.iterator().next();
        } else if (shown.isEmpty()
                && !semicolons
                && String.valueOf(numeral.withPoint()).contains(".") != whole) {
            // With nothing to the contrary, a file is as programs write it: 1.234 is a fraction, and 1,234 may be
            // whole.
            return DecimalMark.POINT;
        }
        throw new BadRecord("is " + numeral.withPoint() + " with --decimal point, and " + numeral.withComma()
                + " with --decimal comma; say which");
    }

    private static Numeral parse(String cell) {
        Matcher parts = PARTS.matcher(cell.length() > LONGEST ? "" : narrowed(cell));
        String sign = parts.matches() ? parts.group("sign") + parts.group("inner") + parts.group("end") : null;
        if (sign == null || !SIGNS.contains(sign)) {
            return new Numeral(null, null, "");
        }
        String minus = sign.isEmpty() || sign.equals("+") ? "" : "-";
        String currency =
                SPACE.matcher(parts.group("before") + parts.group("after")).replaceAll("");
        return new Numeral(read(WITH_POINT, minus, parts), read(WITH_COMMA, minus, parts), currency);
    }

    private static @Nullable String read(Pattern spelling, String minus, Matcher parts) {
        Matcher body = spelling.matcher(parts.group("body"));
        if (!body.matches()) {
            return null;
        }
        String digits = GROUPING.matcher(body.group("whole")).replaceAll("") + "."
                + Objects.toString(body.group("fraction"), "");
        return minus + new BigDecimal("0" + digits).toPlainString() + parts.group("exponent");
    }

    /** East Asian keyboards type digits and signs in full width. */
    private static String narrowed(String cell) {
        char[] chars = cell.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            chars[i] = chars[i] >= '！' && chars[i] <= '～' ? (char) (chars[i] - '！' + '!') : chars[i];
        }
        return new String(chars);
    }
}
