package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Dates;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.Numbers;
import dev.dunlin.internal.schema.SparseField;
import dev.dunlin.internal.schema.Spelling;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.analysis.Alternatives;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.schema.analysis.Stems;
import dev.dunlin.internal.schema.analysis.Synonyms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.model.FieldType;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Refuses the leaves that a search may take loosely, but that could delete more than they say. A leaf that matches too
 * little is as dangerous as one that matches too much, since it may be negated. The parser checks a delete's operators,
 * and {@link Planning#note} refuses all that a search would note.
 */
final class DeletionCheck {
    /** Wildcards, regular expressions, comparisons, other quotes and lists, which a search takes as text. */
    private static final Pattern FOREIGN = Pattern.compile("(?s).*(\\?|&&|\\|\\|).*|/.*/|[='`‘‚“”„«»「『].*|.*[,;]");

    /** Signs that are part of a value's meaning at either end, as in C++, B-, -5 and $5. */
    private static final Pattern SIGNED = Pattern.compile("^[-+#\\p{Sc}]+|[-+#%\\p{Sc}]+$");

    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d.*");
    private static final Pattern LETTERS = Pattern.compile("\\p{L}+");

    private final Planning planning;
    private final ClauseCheck clauses;
    private final QueryTerms terms = new QueryTerms();

    DeletionCheck(Planning planning, ClauseCheck clauses) {
        this.planning = planning;
        this.clauses = clauses;
    }

    /** Checks a leaf with its plan. It is negated if it lies within an excluded clause. */
    void check(Query.Leaf leaf, Plan plan, boolean negated) {
        String field = leaf.field;
        Fields.Declared declared = planning.snapshot.schema().declared(field);
        FieldType type = declared != null
                ? declared.type()
                : planning.snapshot.exactField(field) == null ? FieldType.TEXT : FieldType.KEYWORD;
        List<String> values = leaf.values();
        boolean emptyKeyword = type == FieldType.KEYWORD && leaf instanceof Query.Text && !negated;
        require(emptyKeyword || values.stream().noneMatch(String::isBlank), leaf, "has an empty value");
        if (leaf.plain && !(leaf instanceof Query.Exists) && type != FieldType.DATE) {
            String text = values.getFirst();
            require(
                    !FOREIGN.matcher(text).matches() && (!field.isEmpty() || !text.matches("(?s).*[=<>].*")),
                    leaf,
                    "has signs that would be taken as text; quote it if they are");
        }
        if (leaf instanceof Query.Text && negated) {
            checkNegated(leaf, field, declared != null, values.getFirst());
        }
        if (leaf instanceof Query.Range) {
            checkRange(leaf, field, type, values, plan);
        } else if (leaf instanceof Query.Text && type == FieldType.INTEGER && !field.equals("id")) {
            Value number = new Value();
            Numbers.parse(leaf.text.bytes, leaf.text.offset, leaf.text.length, number);
            require(number.form() == Value.Form.INTEGER, leaf, "is no integer");
        }
        require(!(plan instanceof Plan.All), leaf, "matches every document; write * for that");
        for (String name : field.isEmpty() ? planning.snapshot.fieldNames() : List.of(field)) {
            require(
                    !planning.needsMissingPositions(leaf, name),
                    leaf,
                    "is several words, and field " + Printable.quote(name) + " has no positions to compare");
        }
        if (!field.equals("_id")) {
            Set<String> analyzers = analyzersOf(leaf, field);
            require(!field.isEmpty() || !negated || !analyzers.isEmpty(), leaf, "names no field, and none holds text");
            analyzers.forEach(analyzer -> checkAnalysis(leaf, field, analyzer, negated));
        }
    }

    /** Refuses a value that would miss documents which its writer means to keep. */
    private void checkNegated(Query.Leaf leaf, String field, boolean declared, String text) {
        boolean key = field.equals("id") || field.equals("_id");
        require(!key || !leaf.plain || !text.contains(","), leaf, "is one id; write a list as (a OR b), or quote it");
        if (!key && !declared && planning.snapshot.hasNumbers(field)) {
            boolean number = clauses.isNumber(leaf.text);
            require(
                    number || !ClauseCheck.QUANTITY.matcher(text).matches(),
                    leaf,
                    "is no number; write one as 1000 or 0.5, and a range as [1 TO 9]");
            require(
                    !number || !planning.snapshot.hasNumbers(Spelling.NUMBER.columnOf(field)),
                    leaf,
                    "would miss the strings that spell this number in another way; write [" + text + " TO " + text
                            + "]");
        }
    }

    private static void checkRange(Query.Leaf range, String field, FieldType type, List<String> bounds, Plan plan) {
        if (bounds.isEmpty()) {
            return;
        }
        if ((plan instanceof Plan.Flat flat ? flat.inner.children.getFirst() : plan) instanceof Plan.Values values) {
            require(!values.range.isEmpty(), range, "is an empty range");
            require(
                    type != FieldType.KEYWORD || bounds.stream().noneMatch(DeletionCheck::isAmount),
                    range,
                    "would be compared as text, in which 10 comes before 9; declare the field as a number or a date");
            return;
        }
        require(
                !field.isEmpty()
                        && bounds.size() == 2
                        && bounds.stream().allMatch(LETTERS.asMatchPredicate())
                        && bounds.stream().noneMatch(ClauseCheck::isRelativeDate),
                range,
                "would be compared with each word of a text; declare the field as a keyword, a number or a date");
        require(
                !(plan instanceof Plan.Terms words
                        && words.set instanceof TermSet.Between between
                        && between.isEmpty()),
                range,
                "is an empty range");
    }

    private static boolean isAmount(String bound) {
        return ClauseCheck.isRelativeDate(bound)
                || ((ClauseCheck.QUANTITY.matcher(bound).matches() || Dates.parse(bound) != null)
                        && !ISO_DATE.matcher(bound).matches());
    }

    /** Returns the analyzers of the fields in which a leaf looks for words. */
    private Set<String> analyzersOf(Query.Leaf leaf, String field) {
        Fields schema = planning.snapshot.schema();
        Set<String> analyzers = new TreeSet<>();
        for (String name : planning.snapshot.fieldNames()) {
            boolean within = leaf instanceof Query.Exists && name.startsWith(field + ".");
            if (field.isEmpty() || name.equals(field) || (within && schema.declared(field) == null)) {
                analyzers.add(leaf instanceof Query.Exists ? schema.analyzerOf(name) : schema.searchAnalyzerOf(name));
            }
        }
        for (SparseField sparse : schema.sparseFields()) {
            boolean searched = field.isEmpty() || sparse.name().equals(field);
            if (searched && sparse.analyzer() != null && leaf instanceof Query.Text) {
                analyzers.add(sparse.analyzer());
            }
        }
        return analyzers;
    }

    private void checkAnalysis(Query.Leaf leaf, String field, String name, boolean negated) {
        Analyzer analyzer = planning.analyzer(name);
        String text = leaf.text.toString();
        String with = "with the analyzer "
                + Printable.quote(planning.snapshot.schema().definitions().nameOf(name));
        switch (leaf) {
            case Query.Exists _ ->
                require(
                        !negated || Analyzers.keepsEveryWord(name),
                        leaf,
                        "is negated, and " + with + " a value of stop words alone counts as missing");
            case Query.Prefix _ -> {
                Set<String> stems = Stems.ofPrefix(analyzer, analyzer.normalize(text));
                require(stems.isEmpty(), leaf, "would also take all words of the stems " + stems + " " + with);
            }
            case Query.Fuzzy fuzzy ->
                require(
                        Stems.ofFuzzyWord(analyzer, analyzer.normalize(text), fuzzy.edits)
                                        .size()
                                == 1,
                        leaf,
                        "would also take the words that are near its stem " + with);
            case Query.Text _ -> {
                require(
                        !analyzer.stacks()
                                || Alternatives.ofTexts(analyzer, Synonyms.NONE, List.of(text))
                                                .getFirst()
                                                .size()
                                        < 2,
                        leaf,
                        "stands for several words " + with + ", and so matches more than it says");
                int[] positions = positionsBetweenMarks(analyzer, text);
                int last = positions.length - 1;
                // The key is found whatever the analyzer makes of it.
                require(last > 1 || field.equals("id"), leaf, "analyzes to nothing " + with + "; name its field");
                require(
                        last < 2 || (positions[1] == 1 && positions[last] == positions[last - 1] + 1),
                        leaf,
                        "starts or ends with a stop word " + with + ", and so matches what lacks that word");
                String unsigned = SIGNED.matcher(text).replaceAll("");
                require(
                        field.equals("id")
                                || unsigned.equals(text)
                                || !analyzer.words(unsigned).equals(analyzer.words(text)),
                        leaf,
                        "loses its signs " + with + ", and so matches " + Printable.quote(unsigned)
                                + " too; declare the field as a keyword");
                require(
                        !negated || !ISO_DATE.matcher(text).matches() || field.equals("id"),
                        leaf,
                        "is negated, and would be compared as words; declare the field as a date");
            }
            default -> {}
        }
    }

    /** Analyzes a text between two words that the analyzer keeps, so that a dropped first or last word leaves a gap. */
    private int[] positionsBetweenMarks(Analyzer analyzer, String text) {
        int count = analyzer.terms(text).size();
        for (String mark : List.of("0", "zzzz")) {
            Query.Slice marked = new Query.Slice();
            marked.set(mark + " " + text + " " + mark);
            terms.analyze(analyzer, marked);
            if (terms.count() == count + 2) {
                return terms.positions().stream().mapToInt(Integer::intValue).toArray();
            }
        }
        // A custom analyzer may not split at spaces.
        return IntStream.range(0, count + 2).toArray();
    }

    private static void require(boolean condition, Query.Leaf leaf, String problem) {
        if (!condition) {
            throw Planning.notForDeletion(ClauseCheck.named(leaf) + " " + problem);
        }
    }
}
