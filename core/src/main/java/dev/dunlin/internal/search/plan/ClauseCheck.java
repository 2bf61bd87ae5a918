package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Dates;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.Numbers;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Refuses a leaf that would quietly be read as something other than what it says, such as a date compared as words, and
 * notes one that can match nothing. It goes by the fields of the whole index, and changes no plan.
 */
final class ClauseCheck {
    /** Digits with separators, and perhaps a currency or a unit. */
    static final Pattern QUANTITY = Pattern.compile("[-+\\p{Sc}]?\\.?\\d[-\\d.,_:/' ]*(\\p{L}{1,3}|%)?");

    private static final Pattern RELATIVE_DATE =
            Pattern.compile("(?i)now(\\(\\)|[-+/].*)?|today|yesterday|tomorrow|\\d.*\\|\\|.*");
    private static final Pattern DATE_MATH = Pattern.compile("now([-+]\\d+[yMwdhHms]|/[yMwdhHms]){1,9}");
    private static final Pattern NETWORK =
            Pattern.compile("(\\d{1,3}(\\.\\d{1,3}){3}|(\\p{XDigit}{0,4}:){2,7}\\p{XDigit}{0,4})/\\d{1,3}");
    private static final Pattern WILDCARD = Pattern.compile("[\\p{L}\\d]*\\?[\\p{L}\\d?]*[\\p{L}\\d]");
    private static final Pattern REGEX = Pattern.compile("/[^/]*[\\[|?+{.][^/]*/");
    private static final Pattern COMPARISON = Pattern.compile("!?[=<>]");

    /** Longer text is none of those, and would be slow to compare with them. */
    private static final int LONGEST = 256;

    private final Planning planning;
    private final Value value = new Value();

    ClauseCheck(Planning planning) {
        this.planning = planning;
    }

    /** Checks a leaf that names no field. */
    void check(Query.Leaf leaf) {
        Fields schema = planning.snapshot.schema();
        if (schema.omitsAnyPositions()) {
            List<String> searched = planning.snapshot.fieldNames().stream()
                    .filter(field -> planning.searchFields.weightOf(field) > 0)
                    .toList();
            if (searched.stream().noneMatch(schema::hasPositions)) {
                searched.forEach(field -> checkPhrase(leaf, field));
            }
        }
        if (leaf instanceof Query.Prefix || leaf instanceof Query.Fuzzy) {
            checkOneWord(leaf);
        } else if (leaf instanceof Query.Text && leaf.plain && hasSigns(leaf)) {
            String[] sides = COMPARISON.split(leaf.spelling(), 2);
            if (sides.length == 2 && planning.snapshot.knows(sides[0])) {
                throw refusal(leaf, "would be searched as words; write field:value or field:>value");
            }
            checkPatterns(leaf);
        }
    }

    /** Checks a leaf in a field that is neither the key nor sparse. */
    void check(Query.Leaf leaf, String field) {
        checkPhrase(leaf, field);
        Fields.Declared declared = planning.snapshot.schema().declared(field);
        boolean keyword =
                declared != null ? declared.type() == FieldType.KEYWORD : planning.snapshot.exactField(field) != null;
        if (declared == null && !keyword && planning.snapshot.textField(field) < 0) {
            checkWithoutText(leaf, field);
        } else if (declared == null || keyword || declared.type() == FieldType.TEXT) {
            if (leaf instanceof Query.Range range) {
                checkRange(range, field, keyword);
            } else if (leaf instanceof Query.Text && hasSigns(leaf)) {
                checkValue(leaf, field, keyword);
            } else if (!keyword && (leaf instanceof Query.Prefix || leaf instanceof Query.Fuzzy)) {
                checkOneWord(leaf);
            }
        }
    }

    private void checkPhrase(Query.Leaf leaf, String field) {
        if (!leaf.plain && planning.needsMissingPositions(leaf, field)) {
            throw Planning.withoutPositions(field);
        }
    }

    /** The field is not declared, and holds at most numbers and booleans. */
    private void checkWithoutText(Query.Leaf leaf, String field) {
        Snapshot snapshot = planning.snapshot;
        if (!snapshot.knows(field)) {
            planning.note(Notes.Kind.UNKNOWN_FIELD, leaf);
            return;
        }
        boolean numbers = snapshot.hasNumbers(field);
        boolean fits = switch (leaf) {
            case Query.Text _ ->
                (numbers && isNumber(leaf.text))
                        || (snapshot.hasKeywords(field) && ValuePlanner.isBoolean(leaf.spelling()));
            case Query.Range range -> numbers && hasNumbersAsBounds(range);
            default -> leaf instanceof Query.Exists;
        };
        if (fits) {
            return;
        }
        if (numbers && !(leaf instanceof Query.Prefix) && leaf.values().stream().anyMatch(ClauseCheck::isMeasure)) {
            throw notNumbers(leaf, field);
        }
        planning.note(Notes.Kind.NO_TEXT, leaf);
    }

    private void checkRange(Query.Range range, String field, boolean keyword) {
        List<String> bounds = range.values();
        boolean measures = !bounds.isEmpty() && bounds.stream().allMatch(ClauseCheck::isMeasure);
        if (planning.snapshot.hasNumbers(field) && planning.snapshot.schema().declared(field) == null) {
            if (!hasNumbersAsBounds(range) && bounds.stream().anyMatch(ClauseCheck::isMeasure)) {
                throw notNumbers(range, field);
            }
        } else if (measures && (!keyword || bounds.stream().anyMatch(ClauseCheck::isRelativeDate))) {
            throw comparedAsText(field);
        }
    }

    private void checkValue(Query.Leaf leaf, String field, boolean keyword) {
        String text = leaf.spelling();
        if ((leaf.plain || (!keyword && !leaf.inheritsField))
                && NETWORK.matcher(text).matches()) {
            throw refusal(
                    leaf,
                    "is a network, and there are no address fields; use a prefix such as 10.1.*, or for this very text"
                            + " write " + field + ":(\"" + text + "\")");
        }
        if (leaf.plain && DATE_MATH.matcher(text).matches()) {
            throw comparedAsText(field);
        }
        if (leaf.plain) {
            checkPatterns(leaf);
        }
    }

    private void checkPatterns(Query.Leaf leaf) {
        String text = leaf.spelling();
        if (WILDCARD.matcher(text).matches() || REGEX.matcher(text).matches()) {
            throw refusal(leaf, "looks like a wildcard or a regular expression, and there are none; quote it as text");
        }
    }

    /** With most analyzers, a prefix such as {@code ann@ex} starts no term. */
    private void checkOneWord(Query.Leaf leaf) {
        String text = leaf.text.toString();
        if (text.chars().allMatch(letter -> letter < 0x80 && Character.isLetterOrDigit(letter))) {
            return;
        }
        Fields schema = planning.snapshot.schema();
        if (planning.purpose != Planning.Purpose.DELETION
                && (leaf.field.isEmpty() ? planning.snapshot.fieldNames() : List.of(leaf.field))
                        .stream().map(schema::searchAnalyzerOf).anyMatch(Analyzers::takesAnyPrefix)
                && !planning.analyzer(Analyzers.UNIVERSAL).terms(text).isEmpty()) {
            return;
        }
        Analyzer words = planning.analyzer(Analyzers.STANDARD);
        if (words.normalize(text).isEmpty()
                || Stream.of(text, text + "a", text + "0")
                        .noneMatch(word -> words.words(word).equals(List.of(words.normalize(word))))) {
            planning.note(Notes.Kind.NOT_ONE_WORD, leaf);
        }
    }

    /** Says, without allocating, whether a word could be any other system's syntax. */
    private static boolean hasSigns(Query.Leaf leaf) {
        for (int i = 0; i < leaf.text.length && leaf.text.length <= LONGEST; i++) {
            byte next = leaf.text.bytes[leaf.text.offset + i];
            boolean afterNow = i == 3 && leaf.text.bytes[leaf.text.offset + 2] == 'w' && (next == '-' || next == '+');
            if (next == '/' || (next >= '<' && next <= '?') || afterNow) {
                return true;
            }
        }
        return false;
    }

    private boolean hasNumbersAsBounds(Query.Range range) {
        return (range.low.open || isNumber(range.low)) && (range.high.open || isNumber(range.high));
    }

    boolean isNumber(Query.Slice text) {
        return Numbers.parse(text.bytes, text.offset, text.length, value) != Numbers.Fit.NONE;
    }

    /** Returns whether a text looks like an amount or a time, whose order is not that of its characters. */
    private static boolean isMeasure(String text) {
        return text.length() <= LONGEST
                && (QUANTITY.matcher(text).matches() || isRelativeDate(text) || Dates.parse(text) != null);
    }

    static boolean isRelativeDate(String text) {
        return text.length() <= LONGEST && RELATIVE_DATE.matcher(text).matches();
    }

    static DunlinException comparedAsText(String field) {
        return Planning.refusal(
                field, "holds text, not numbers or dates; declare it as an integer, a float or a date for this range");
    }

    private static DunlinException notNumbers(Query.Leaf leaf, String field) {
        return Planning.refusal(
                field,
                "holds numbers, which " + Printable.quote(leaf.spelling())
                        + " does not fit; write a number as 1000 or 0.5, and declare a field of dates");
    }

    private static DunlinException refusal(Query.Leaf leaf, String problem) {
        return new DunlinException(DunlinException.Kind.BAD_QUERY, named(leaf) + " " + problem);
    }

    static String named(Query.Leaf leaf) {
        return Notes.name(leaf.field, leaf.spelling());
    }
}
