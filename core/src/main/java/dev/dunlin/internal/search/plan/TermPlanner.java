package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.ExactString;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.ValueParser;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.plan.WordsPlan.WordPlanner;
import dev.dunlin.internal.search.query.Clause;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.model.FieldType;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans the clauses of a structured query that take their text as it is: terms, sets of terms and fuzzy words. */
final class TermPlanner {
    private final Planner planner;
    private final Planning planning;
    private final WordPlanner words;
    private final QueryTerms one = new QueryTerms();

    /** A column of keywords. The strings of an undeclared field have one of their own, where long ones are shortened. */
    private record Keywords(String column, boolean strings) {}

    TermPlanner(Planner planner, WordPlanner words) {
        this.planner = planner;
        this.planning = planner.planning;
        this.words = words;
    }

    /** Returns whether a field's terms come from an analyzer. Such a field may be empty, or have numbers too. */
    boolean isText(String field) {
        Fields.Declared declared = planning.snapshot.schema().declared(field);
        return declared != null
                ? declared.type() == FieldType.TEXT
                : planning.snapshot.textField(field) >= 0 && !Planner.isKey(field);
    }

    boolean hasKeywords(String field) {
        return typeOf(field) == FieldType.KEYWORD || planning.snapshot.exactField(field) != null;
    }

    private @Nullable FieldType typeOf(String field) {
        Fields.Declared declared = planning.snapshot.schema().declared(field);
        return declared == null ? null : declared.type();
    }

    /** Returns null if the field is neither of keywords nor a {@code FIELD.keyword}. */
    private @Nullable Keywords keywordsOf(String name) {
        String field =
                typeOf(name) != null ? name : Objects.requireNonNullElse(planning.snapshot.exactField(name), name);
        if (typeOf(field) == FieldType.KEYWORD) {
            return new Keywords(field, false);
        }
        return field.equals(name) ? null : new Keywords(planner.strings.completeColumn(field), true);
    }

    /** Returns a leaf that means just its text, like one in quotes. */
    static Query.Text leaf(String field, String text) {
        Query.Text leaf = new Query.Text();
        leaf.set(field, text).inheritsField = true;
        return leaf;
    }

    Plan term(String field, String value, float boost) {
        if (!isText(field)) {
            Plan plan = planner.planOrNothing(leaf(field, value), boost);
            return plan instanceof Plan.Keyword keyword && planning.scoring && !hasKeywords(field)
                    ? scored(keyword, keyword.value.keyword().toString(), boost)
                    : plan;
        }
        checkIsTerm(field, value);
        return orValue(planning.orNothing(word(field, value, boost)), field, value, boost);
    }

    /** OpenSearch weighs a boolean as it would a word. */
    private Plan scored(Plan.Keyword plan, String value, float boost) {
        KeywordCounts.Counts counts = planning.find(new KeywordCounts(plan.column, value));
        plan.weight = counts.score(counts.frequency(), planning.snapshot.bm25(), boost);
        return plan;
    }

    /** Widens a plan in an undeclared text field to the number or boolean that the text spells. */
    Plan orValue(Plan inText, String field, String text, float boost) {
        Plan value = typeOf(field) == null ? planner.planSpelledValue(leaf(field, text), boost) : null;
        return value == null ? inText : planning.either(inText, value);
    }

    private void checkIsTerm(String field, String value) {
        if (planning.purpose == Planning.Purpose.DELETION) {
            Analyzer analyzer = planning.analyzer(planning.snapshot.schema().searchAnalyzerOf(field));
            planning.requireForDeletion(
                    analyzer.terms(value).equals(List.of(value)),
                    Notes.name(field, value) + " is no term of that text field; use match_phrase, or a keyword field");
        }
    }

    /** Returns null if the term is nowhere in the text field. */
    @Nullable
    WordsPlan word(String field, String term, float boost) {
        return phrase(field, new Phrase(List.of(term), List.of(0)), boost);
    }

    @Nullable
    WordsPlan phrase(String field, Phrase phrase, float boost) {
        one.set(phrase);
        highlight(field, phrase.terms(), phrase.positions(), 0, null, boost);
        WordsPlan plan = words(one, field, 0, boost);
        if (plan != null && planning.describes()) {
            plan.description = field + ":" + String.join(" ", phrase.terms());
        }
        return plan;
    }

    @Nullable
    WordsPlan words(QueryTerms terms, String field, int slop, float boost) {
        int number = planning.snapshot.textField(field);
        return number < 0 ? null : words.plan(terms, planning.snapshot.fields().get(number), number, slop, boost);
    }

    void highlight(
            String field, List<String> terms, List<Integer> positions, int slop, @Nullable TermSet set, float boost) {
        if (planning.describes() && planning.snapshot.textField(field) >= 0) {
            planning.leaves.add(new Leaf(field, terms, positions, slop, set, boost));
        }
    }

    Plan terms(String field, List<String> values, float boost) {
        planning.requireForDeletion(
                !planner.negated || !(values.isEmpty() || values.stream().anyMatch(String::isBlank)),
                "the terms in field " + Printable.quote(field) + " are negated, and there are none or one is empty");
        if (typeOf(field) == FieldType.BOOLEAN && Set.copyOf(values).size() == 1) {
            return term(field, values.getFirst(), boost);
        }
        planning.countValues(values.size());
        GroupPlan any = planning.group();
        if (Planner.isKey(field)) {
            any.add(Role.OPTIONAL, new ListedPlan.Ids(values, planning));
        } else if (!planning.snapshot.knows(field) && !planning.isAccepted()) {
            planning.note(Notes.Kind.UNKNOWN_FIELD, leaf(field, ""));
        }
        if (!field.equals("_id")) {
            addListed(any, field, values, boost);
        }
        Plan plan = any.children.size() == 1 ? any.children.getFirst() : planning.flat(any, boost);
        plan.weight = boost;
        plan.description = planning.describes() ? field + ": one of " + values.size() + " terms" : null;
        return plan;
    }

    private void addListed(GroupPlan any, String name, List<String> values, float boost) {
        Snapshot snapshot = planning.snapshot;
        Keywords keywords = keywordsOf(name);
        String field = typeOf(name) != null ? name : Objects.requireNonNullElse(snapshot.exactField(name), name);
        Fields.Declared declared = snapshot.schema().declared(field);
        if (declared != null && declared.sparse() != null) {
            throw Planning.refusal(name, "is sparse, and takes term or match");
        }
        if (keywords != null && keywords.strings) {
            any.add(Role.OPTIONAL, inColumn(keywords.column, values.stream().map(TermPlanner::exactString)));
        } else if (snapshot.textField(name) >= 0) {
            values.forEach(value -> checkIsTerm(name, value));
            if (planning.describes()) {
                highlight(name, values, List.of(), 0, null, boost);
            }
            FieldStatistics text = snapshot.fields().get(snapshot.textField(name));
            any.add(
                    Role.OPTIONAL,
                    new ListedPlan.Words(
                            text, values.stream().map(TermPlanner::utf8).toList()));
        }
        if (declared == null) {
            addUndeclared(any, field, values);
        } else if (declared.type() != FieldType.TEXT) {
            // A document's own "id" may be of a type that a key does not fit.
            List<String> fitting = !Planner.isKey(field) ? values : fitting(values, declared.parser());
            any.add(Role.OPTIONAL, declared(field, declared.parser(), fitting));
        }
    }

    private List<String> fitting(List<String> values, ValueParser parser) {
        return values.stream()
                .filter(value -> planner.values.fits(leaf("", value), parser))
                .toList();
    }

    private void addUndeclared(GroupPlan any, String field, List<String> values) {
        int spelled = 0;
        if (planning.snapshot.hasNumbers(field)) {
            List<String> numbers = fitting(values, ValuePlanner.NUMBERS);
            any.add(Role.OPTIONAL, declared(field, ValuePlanner.NUMBERS, numbers));
            spelled += numbers.size();
        }
        if (planning.snapshot.hasKeywords(field)) {
            List<String> booleans =
                    values.stream().filter(ValuePlanner::isBoolean).toList();
            any.add(
                    Role.OPTIONAL,
                    inColumn(field, booleans.stream().map(value -> utf8(value.toLowerCase(Locale.ROOT)))));
            spelled += booleans.size();
        }
        boolean onlyValues =
                planning.snapshot.holds(field) && !planning.snapshot.hasStrings(field) && !Planner.isKey(field);
        if (spelled < values.size() && onlyValues && !planning.isAccepted()) {
            planning.note(Notes.Kind.NO_TEXT, leaf(field, ""));
        }
    }

    private Plan declared(String field, ValueParser parser, List<String> values) {
        if (parser.type() == FieldType.KEYWORD || parser.type() == FieldType.BOOLEAN) {
            return inColumn(
                    field, values.stream().map(value -> bytes(planner.values.readBound(field, parser, value, false))));
        }
        ListedPlan.Numbers numbers = new ListedPlan.Numbers(field);
        for (String value : values) {
            numbers.addEnd(planner.values.readBound(field, parser, value, false));
            numbers.addEnd(planner.values.readBound(field, parser, value, true));
        }
        return numbers;
    }

    private Plan inColumn(String column, Stream<byte[]> keywords) {
        return new ListedPlan.Words(
                FieldStatistics.ofKeywords(column, planning.snapshot.segments()), keywords.toList());
    }

    private static byte[] exactString(String text) {
        byte[] utf8 = utf8(text);
        Value value = new Value();
        ExactString.read(utf8, 0, utf8.length, value);
        return bytes(value);
    }

    private static byte[] bytes(Value value) {
        return Arrays.copyOf(value.keyword().array(), value.keyword().length());
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    Plan inSet(String field, TermSet set, String spelling, float boost) {
        planning.countExpansion();
        Keywords keywords = termsOf(field, spelling);
        int number = planning.snapshot.textField(field);
        planning.requireForDeletion(
                keywords != null || !planner.negated,
                Notes.name(field, spelling) + " is negated, and would be compared with each word; use a keyword field");
        planning.requireForDeletion(!spelling.matches("\\*+"), Notes.name(field, spelling) + " has an empty value");
        if (keywords == null && number < 0) {
            return planning.group();
        }
        highlight(field, List.of(), List.of(), 0, set, boost);
        Plan plan = planning.terms(
                keywords != null
                        ? FieldStatistics.ofKeywords(keywords.column, planning.snapshot.segments())
                        : planning.snapshot.fields().get(number),
                set,
                boost);
        plan.description = planning.describes() ? field + ":" + spelling : null;
        return plan;
    }

    /** Returns the field's keywords, or null for words. It refuses, or notes, a field that has neither. */
    private @Nullable Keywords termsOf(String field, String text) {
        Keywords keywords = keywordsOf(field);
        if (keywords == null && !isText(field)) {
            // The planner has the words for why the field has no terms to go through.
            planner.planOrNothing(new Query.Prefix().set(field, text), 0);
        }
        return keywords;
    }

    /** Only the most similar terms match. They all weigh as the most frequent does, times their similarity. */
    Plan fuzzy(String field, String word, Clause.Fuzziness how, float boost) {
        planning.countExpansion();
        planning.requireForDeletion(
                false, Notes.name(field, word) + " is fuzzy, so its matches depend on other documents");
        Keywords keywords = termsOf(field, word);
        int edits = how.edits(word);
        int fixed = word.offsetByCodePoints(0, Math.min(how.prefixLength(), word.codePointCount(0, word.length())));
        String prefix = word.substring(0, fixed);
        String name = keywords == null ? field : keywords.column;
        boolean usual =
                keywords == null && fixed == 0 && how.transpositions() && how.maxExpansions() <= Limits.MAX_FUZZY_TERMS;
        List<NearTerms.Near> near = usual
                ? planning.near(new FuzzyTerms(field, word, edits))
                : planning.find(new Expansion(
                        name, keywords != null, prefix, word, edits, how.transpositions(), how.maxExpansions()));
        near = near.stream()
                .filter(NearTerms.Near::live)
                .limit(how.maxExpansions())
                .toList();
        return keywords == null ? blendWords(field, near, boost) : blendKeywords(field, near, boost, name);
    }

    private Plan blendWords(String field, List<NearTerms.Near> near, float boost) {
        List<WordsPlan> plans = new ArrayList<>();
        float lowest = Float.MAX_VALUE;
        for (NearTerms.Near term : near) {
            WordsPlan plan = word(field, term.term(), boost);
            if (plan != null) {
                plan.weight = boost * Math.max(0, term.similarity());
                lowest = Math.min(lowest, plan.inverseFrequency);
                plans.add(plan);
            }
        }
        GroupPlan any = planning.group();
        for (WordsPlan plan : plans) {
            plan.inverseFrequency = lowest;
            plan.weight *= lowest;
            any.add(Role.OPTIONAL, plan);
        }
        return any;
    }

    private Plan blendKeywords(String field, List<NearTerms.Near> near, float boost, String column) {
        KeywordCounts.Counts commonest = near.stream()
                .map(term -> planning.find(new KeywordCounts(column, term.term())))
                .max(Comparator.comparingLong(KeywordCounts.Counts::frequency))
                .orElse(new KeywordCounts.Counts(0, 0, 0));
        GroupPlan any = planning.group();
        for (NearTerms.Near term : near) {
            float weight = boost * Math.max(0, term.similarity());
            float score = commonest.score(commonest.frequency(), planning.snapshot.bm25(), weight);
            any.add(Role.OPTIONAL, planner.planOrNothing(leaf(field, term.term()), score));
        }
        return any;
    }
}
