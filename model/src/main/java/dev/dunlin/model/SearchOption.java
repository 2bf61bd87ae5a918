package dev.dunlin.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One option of a search, and the table of all of them. An option has the same name and the same text as an HTTP
 * parameter, as a flag of {@code dunlin search}, and in the messages from client to server and from root to shard.
 */
public final class SearchOption<T> {
    /** How an option's value is written. */
    public enum Syntax {
        /** True or false. The name alone means true. */
        FLAG,
        /** One text. */
        SINGLE,
        /** One text for each element. */
        REPEATED,
        /** The same, but people may also put commas between the elements. */
        LIST
    }

    private static final List<SearchOption<?>> TABLE = new ArrayList<>();
    private static final Set<String> TRUE = Set.of("", "true", "1");
    private static final Set<String> FALSE = Set.of("false", "0");
    private static final int QUOTED_CHARS = 80;

    /** The value of {@link #FIELDS} that stands for the whole document. */
    public static final List<String> ALL_FIELDS = List.of("*");

    public static final SearchOption<Integer> LIMIT =
            count("limit", 10, 0, Integer.MAX_VALUE).help("K", "Show at most this many hits (default: 10).");
    public static final SearchOption<Integer> OFFSET =
            count("offset", 0, 0, Integer.MAX_VALUE).help("N", "Pass over this many hits first.");
    public static final SearchOption<Boolean> TOTAL =
            flag("total", true).help("", "Count all the matches (default). With total=false it may be much faster.");
    public static final SearchOption<List<String>> FIELDS = fields().help(
                    "FIELD", "Return only these fields of each hit; or all with true (default), or none with false.");
    public static final SearchOption<List<String>> FILTER = list("filter", Syntax.REPEATED, String.class, text -> text)
            .help("QUERY", "Keep only the hits that match this too. It changes no score.");
    public static final SearchOption<List<String>> POST_FILTER = list(
                    "post-filter", Syntax.REPEATED, String.class, text -> text)
            .help("QUERY", "The same, but the facets still count what it leaves out.");
    public static final SearchOption<String> COLLAPSE =
            single("collapse", "", text -> text).help("FIELD", "Show only the first hit for each value of a field.");
    public static final SearchOption<List<SortKey>> SORT = list("sort", Syntax.LIST, SortKey.class, SortKey::parse)
            .help(
                    "KEY",
                    "Order by fields, such as price or price:desc, or by _score, _id or _written."
                            + " Newest first is _written:desc.");
    public static final SearchOption<Boolean> CURSOR =
            flag("cursor", false).help("", "Also return the cursor of the next page.");
    public static final SearchOption<String> AFTER =
            single("after", "", SearchOption::readCursor).help("CURSOR", "Show the page that this cursor leads to.");
    public static final SearchOption<List<String>> FACET = list("facet", Syntax.LIST, String.class, text -> text)
            .help("FIELD", "Count a field's commonest values among all the matches.");
    public static final SearchOption<List<Integer>> FACET_LIMIT = list(
                    "facet-limit", Syntax.LIST, Integer.class, SearchOption::readCount)
            .help("N", "Count this many values of each (default: 10). Give one number, or one for each facet.");
    public static final SearchOption<Integer> SNIPPETS = count("snippets", 0, 0, 100)
            .help("N", "Show up to N passages of each field that matched (default: the best one, or none in JSON).");
    public static final SearchOption<Integer> SNIPPET_LENGTH =
            count("snippet-length", 160, 10, 10_000).help("N", "The most characters of those passages (default: 160).");
    public static final SearchOption<Boolean> EXPLAIN =
            flag("explain", false).help("", "Show how each score comes about.");
    public static final SearchOption<Boolean> STRICT =
            flag("strict", false).help("", "Refuse a doubtful query, as a delete does.");
    public static final SearchOption<Boolean> ALLOW_PARTIAL =
            flag("allow-partial", false).help("", "Let a cluster answer without the shards that it cannot reach.");
    public static final SearchOption<Boolean> PAIR_BONUS = flag("pair-bonus", false)
            .help("", "Raise hits that have the words near each other. Needs a field with \"pairs\".");
    public static final SearchOption<Float> PAIR_WEIGHT = single("pair-weight", 0f, SearchOption::readNumber)
            .check(weight -> requireWithin("the weight of the pair bonus", weight, 0, 100))
            .help("X", "The same, with a weight other than " + SearchRequest.USUAL_PAIR_BONUS + ".");
    public static final SearchOption<Integer> EXPAND = count("expand", 0, 0, 100)
            .help("N", "Add up to N words that often stand near the query's. Needs a field with \"pairs\".");

    public static final SearchOption<Boolean> TEXT = flag("text", false)
            .help("", "Take the query as what a person typed into a search box, never as syntax. Typos are forgiven.");
    public static final SearchOption<Boolean> PREFIX =
            flag("prefix", false).help("", "With text: the last word may be unfinished.");
    public static final SearchOption<Boolean> TYPOS = flag("typos", true)
            .help("", "With text: also find near spellings (default). Turn it off with typos=false.");
    public static final SearchOption<Boolean> ALL_WORDS =
            flag("all-words", false).help("", "With text: find only the documents that have every word.");
    public static final SearchOption<List<String>> SEARCH_FIELDS = list(
                    "search-fields", Syntax.LIST, String.class, text -> text)
            .help("FIELD[^WEIGHT]", "Look for words without a field only in these, such as title^3,body.");

    public static final List<SearchOption<?>> ALL = Collections.unmodifiableList(TABLE);

    /** Its place in {@link #ALL}. */
    final int ordinal = TABLE.size();

    final T defaultValue;
    final Function<T, List<String>> writer;
    Consumer<T> check = value -> {};
    private final String name;
    private final Syntax syntax;
    private final Class<?> type;
    private final Function<List<String>, T> reader;
    private String label = "";
    private String description = "";

    private SearchOption(
            String name,
            Syntax syntax,
            Class<?> type,
            T defaultValue,
            Function<List<String>, T> reader,
            Function<T, List<String>> writer) {
        this.name = name;
        this.syntax = syntax;
        this.type = type;
        this.defaultValue = defaultValue;
        this.reader = reader;
        this.writer = writer;
        TABLE.add(this);
    }

    public String name() {
        return name;
    }

    public Syntax syntax() {
        return syntax;
    }

    /** Returns the type of the value, or of a list's elements. */
    public Class<?> valueType() {
        return type;
    }

    /** Returns what stands for the value in a help text. */
    public String label() {
        return label;
    }

    public String description() {
        return description;
    }

    /** Returns the option with a name, or refuses the name with {@code BAD_REQUEST}. */
    public static SearchOption<?> named(String name) {
        return ALL.stream()
                .filter(option -> option.name.equals(name))
                .findFirst()
                .orElseThrow(() -> badRequest("the search option " + quote(name) + " is not known"));
    }

    /** Reads a value from one or more texts. A refusal calls the option by the given name. */
    T read(List<String> texts, String called) {
        if (texts.size() > 1 && (syntax == Syntax.FLAG || syntax == Syntax.SINGLE)) {
            throw badRequest(called + " is given more than once");
        }
        try {
            return reader.apply(texts);
        } catch (IllegalArgumentException wrong) {
            throw badRequest(called + " " + wrong.getMessage());
        }
    }

    private SearchOption<T> help(String valueLabel, String text) {
        label = valueLabel;
        description = text;
        return this;
    }

    private SearchOption<T> check(Consumer<T> bounds) {
        check = bounds;
        return this;
    }

    private static SearchOption<List<String>> fields() {
        return new SearchOption<>(
                "fields", Syntax.LIST, String.class, ALL_FIELDS, SearchOption::readFields, SearchOption::writeFields);
    }

    private static SearchOption<Boolean> flag(String name, boolean defaultValue) {
        return single(name, defaultValue, SearchOption::readFlag);
    }

    private static SearchOption<Integer> count(String name, int defaultValue, int least, int most) {
        String what = "the option " + quote(name);
        return single(name, defaultValue, SearchOption::readCount)
                .check(value -> requireWithin(what, value, least, most));
    }

    private static <T> SearchOption<T> single(String name, T defaultValue, Function<String, T> reader) {
        Syntax syntax = defaultValue instanceof Boolean ? Syntax.FLAG : Syntax.SINGLE;
        Function<T, List<String>> writer = value -> List.of(value.toString());
        return new SearchOption<>(
                name, syntax, defaultValue.getClass(), defaultValue, texts -> reader.apply(texts.get(0)), writer);
    }

    private static <E> SearchOption<List<E>> list(
            String name, Syntax syntax, Class<E> type, Function<String, E> reader) {
        Function<List<E>, List<String>> writer =
                values -> values.stream().map(Object::toString).toList();
        return new SearchOption<>(
                name,
                syntax,
                type,
                List.of(),
                texts -> texts.stream().map(reader).toList(),
                writer);
    }

    private static boolean readFlag(String text) {
        if (!isFlag(text)) {
            throw new IllegalArgumentException("must be true or false");
        }
        return TRUE.contains(text);
    }

    private static boolean isFlag(String text) {
        return TRUE.contains(text) || FALSE.contains(text);
    }

    private static int readCount(String text) {
        String wrong = "must be a whole number from 0 to " + Integer.MAX_VALUE + ", not ";
        int number;
        try {
            number = Integer.parseInt(text);
        } catch (NumberFormatException cause) {
            throw new IllegalArgumentException(wrong + quote(text), cause);
        }
        if (number < 0) {
            throw new IllegalArgumentException(wrong + "the negative " + quote(text));
        }
        return number;
    }

    private static float readNumber(String text) {
        try {
            return Float.parseFloat(text);
        } catch (NumberFormatException wrong) {
            throw new IllegalArgumentException("must be a number, not " + quote(text), wrong);
        }
    }

    private static String readCursor(String text) {
        if (text.isEmpty()) {
            throw new IllegalArgumentException(
                    "takes the cursor that an earlier search gave as \"next\"; \"cursor\" asks for the first");
        }
        return text;
    }

    private static List<String> readFields(List<String> texts) {
        if (texts.size() == 1 && isFlag(texts.get(0))) {
            return TRUE.contains(texts.get(0)) ? ALL_FIELDS : List.of();
        }
        return texts.stream().distinct().toList();
    }

    /** A lone name that would be read as true or false is written twice. */
    private static List<String> writeFields(List<String> names) {
        if (names.isEmpty()) {
            return List.of("false");
        }
        return names.size() == 1 && isFlag(names.get(0)) ? List.of(names.get(0), names.get(0)) : names;
    }

    private static void requireWithin(String what, Number value, int least, int most) {
        if (!(value.doubleValue() >= least && value.doubleValue() <= most)) {
            throw badRequest(what + " must be from " + least + " to " + most + ", not " + value);
        }
    }

    private static String quote(String text) {
        return '"' + (text.length() > QUOTED_CHARS ? text.substring(0, QUOTED_CHARS) + "..." : text) + '"';
    }

    static DunlinException badRequest(String message) {
        return new DunlinException(DunlinException.Kind.BAD_REQUEST, message);
    }

    @Override
    public String toString() {
        return name;
    }
}
