package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.DateMath;
import dev.dunlin.internal.schema.ExactString;
import dev.dunlin.internal.schema.Numbers;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.ValueParser;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Plans the leaves that search columns. Each scores its boost. */
final class ValuePlanner {
    static final ValueParser NUMBERS = new ValueParser(FieldOptions.of(FieldType.INTEGER));
    static final ValueParser DATES = new ValueParser(FieldOptions.of(FieldType.DATE));
    private static final ValueParser KEYWORDS = new ValueParser(FieldOptions.of(FieldType.KEYWORD));
    private static final Scratch.Key<Plan.Keyword> KEYWORD = new Scratch.Key<>(Plan.Keyword::new).holding(0);
    private static final Scratch.Key<Plan.Values> VALUES = new Scratch.Key<>(Plan.Values::new).holding(0);

    private final Planning planning;
    private final Value value = new Value();

    ValuePlanner(Planning planning) {
        this.planning = planning;
    }

    Plan planDeclared(Query.Leaf clause, String name, ValueParser parser, float boost) {
        return planning.describe(planColumn(clause, name, parser, boost), name, clause);
    }

    /** Plans a clause in a hidden column of {@link ExactString}s. */
    Plan planStrings(Query.Leaf clause, String column, float boost) {
        Plan plan = planColumn(clause, column, KEYWORDS, boost);
        if (plan instanceof Plan.Keyword keyword) {
            ExactString.read(clause.text.bytes, clause.text.offset, clause.text.length, keyword.value);
        }
        return plan;
    }

    private Plan planColumn(Query.Leaf clause, String name, ValueParser parser, float boost) {
        FieldType type = parser.type();
        boolean numeric = type != FieldType.KEYWORD && type != FieldType.BOOLEAN;
        return switch (clause) {
            case Query.Exists _ -> values(name, numeric, boost);
            case Query.Text _
            when !numeric -> {
                Plan.Keyword keyword = keyword(name, boost);
                require(read(parser, clause.text, false, keyword.value), name, type);
                yield keyword;
            }
            case Query.Text _ -> {
                Plan.Values one = values(name, true, boost);
                require(readOne(clause, parser, one.range), name, type);
                yield one;
            }
            case Query.Range range -> {
                Plan.Values between = values(name, numeric, boost);
                require(readRange(range, parser, between.range), name, type);
                yield between;
            }
            case Query.Prefix _, Query.Fuzzy _
            when type != FieldType.KEYWORD ->
                throw Planning.refusal(name, "is of type " + type + ", which has no prefixes or fuzzy words");
            case Query.Prefix _ -> prefix(clause.text, name, boost);
            case Query.Fuzzy fuzzy -> keywords(name, new TermSet.Near(fuzzy.text.toString(), fuzzy.edits), boost);
        };
    }

    /** Reads the first or the last value that a text covers, or refuses it. The result lasts until the next call. */
    Value readBound(String name, ValueParser parser, String text, boolean last) {
        Query.Slice slice = new Query.Slice();
        slice.set(text);
        require(read(parser, slice, last, value), name, parser.type());
        return value;
    }

    private static void require(@Nullable String problem, String name, FieldType type) {
        if (problem != null) {
            throw Planning.refusal(name, "is of type " + type + ", and " + problem);
        }
    }

    /** Returns null if the field has no numbers or booleans that the clause could mean. */
    @Nullable
    Plan planUndeclared(Query.Leaf clause, String name, float boost) {
        boolean numbers = planning.snapshot.hasNumbers(name);
        boolean booleans = planning.snapshot.hasKeywords(name);
        if (clause instanceof Query.Exists && (numbers || booleans)) {
            Plan any = numbers && booleans
                    ? planning.flat(planning.either(values(name, true, boost), values(name, false, boost)), boost)
                    : values(name, numbers, boost);
            return planning.describe(any, name, clause);
        }
        if (!(clause instanceof Query.Text)) {
            return null;
        }
        Numbers.Fit fit = numbers
                ? Numbers.parse(clause.text.bytes, clause.text.offset, clause.text.length, value)
                : Numbers.Fit.NONE;
        // A number beyond 64 bits is found as a word, since its nearest double is that of its neighbours too.
        if (fit != Numbers.Fit.NONE && fit != Numbers.Fit.LOSSY) {
            Plan.Values plan = planning.describe(values(name, true, boost), name, clause);
            plan.range.from(true).set(value);
            plan.range.to(true).set(value);
            return plan;
        }
        if (!booleans || !(isBoolean(clause.spelling()) || planning.isVersion1())) {
            return null;
        }
        Plan.Keyword plan = planning.describe(keyword(name, boost), name, clause);
        byte[] word = clause.spelling().toLowerCase(Locale.ROOT).getBytes(StandardCharsets.UTF_8);
        plan.value.setKeyword(word, 0, word.length);
        return plan;
    }

    static boolean isBoolean(String word) {
        return word.equalsIgnoreCase("true") || word.equalsIgnoreCase("false");
    }

    /** Returns whether a word is a value of a declared field's type. */
    boolean fits(Query.Leaf word, ValueParser parser) {
        return read(parser, word.text, false, value) == null;
    }

    /** Returns null unless each bound is a number or open, and one is a number or the field has some. */
    @Nullable
    Plan planNumberRange(Query.Range clause, String name, float boost) {
        if (clause.low.open && clause.high.open && !planning.snapshot.hasNumbers(name)) {
            return null;
        }
        Plan.Values plan = planning.describe(values(name, true, boost), name, clause);
        return readRange(clause, NUMBERS, plan.range) == null ? plan : null;
    }

    /** Plans a range, or one value, in a hidden column of numbers or dates. Returns null if the clause spells none. */
    @Nullable
    Plan planSpelled(Query.Leaf clause, String column, boolean dates, float boost) {
        ValueParser parser = dates ? DATES : NUMBERS;
        Plan.Values plan = values(column, true, boost);
        String problem = clause instanceof Query.Range range
                ? readRange(range, parser, plan.range)
                : readOne(clause, parser, plan.range);
        return problem == null ? plan : null;
    }

    /** A date such as 2020-05 covers many instants, so even one value is a range. */
    private @Nullable String readOne(Query.Leaf clause, ValueParser parser, Range range) {
        String problem = read(parser, clause.text, false, range.from(true));
        return problem != null ? problem : read(parser, clause.text, true, range.to(true));
    }

    /** Returns a plan for all the values of a column. */
    private Plan.Values values(String column, boolean numeric, float boost) {
        Plan.Values plan = planning.take(VALUES, boost);
        plan.column = column;
        plan.numeric = numeric;
        plan.range.clear();
        return plan;
    }

    private Plan.Keyword keyword(String column, float boost) {
        Plan.Keyword plan = planning.take(KEYWORD, boost);
        plan.column = column;
        return plan;
    }

    private Plan prefix(Query.Slice text, String name, float boost) {
        Plan.Values plan = values(name, false, boost);
        Value prefix = plan.range.from(true).setKeyword(text.bytes, text.offset, text.length);
        // No UTF-8 has this byte.
        plan.range.to(false).set(prefix).keyword().append((byte) 0xFF);
        return plan;
    }

    /** Returns a plan for the keywords of a column that are in a set. */
    private Plan keywords(String name, TermSet set, float boost) {
        planning.countExpansion();
        return planning.terms(FieldStatistics.ofKeywords(name, planning.snapshot.segments()), set, boost);
    }

    private @Nullable String readRange(Query.Range clause, ValueParser parser, Range range) {
        Query.Bound low = clause.low;
        Query.Bound high = clause.high;
        String problem = low.open ? null : read(parser, low, !low.included, range.from(low.included));
        return problem != null || high.open ? problem : read(parser, high, high.included, range.to(high.included));
    }

    /** Returns null, or the text and why it does not fit. */
    private @Nullable String read(ValueParser parser, Query.Slice text, boolean last, Value out) {
        String problem = parser.parseBound(text.bytes, text.offset, text.length, last, out);
        if (problem != null && parser.type() == FieldType.DATE && !planning.isVersion1()) {
            problem = readDateMath(parser, text.toString(), last, out)
                    ? null
                    : problem + ", nor date math such as now-7d/d";
        }
        return problem == null ? null : Printable.quote(text.toString()) + " " + problem;
    }

    /** Returns whether the text is {@code now} or a date and two bars, followed by the steps of {@link DateMath}. */
    private boolean readDateMath(ValueParser parser, String text, boolean last, Value out) {
        int bars = text.indexOf("||");
        byte[] date = text.substring(0, Math.max(0, bars)).getBytes(StandardCharsets.UTF_8);
        Long instant = null;
        if (text.startsWith("now")) {
            instant = DateMath.apply(planning.nowMs(), text.substring("now".length()), last);
        } else if (bars > 0 && parser.parseBound(date, 0, date.length, false, out) == null) {
            instant = DateMath.apply(out.integer(), text.substring(bars + 2), last);
        }
        out.setInteger(instant == null ? 0 : instant);
        return instant != null;
    }
}
