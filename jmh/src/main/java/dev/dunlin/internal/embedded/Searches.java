package dev.dunlin.internal.embedded;

import dev.dunlin.internal.embedded.Comparison.Cell;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.DunlinIndex;
import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.internal.harness.Program;
import dev.dunlin.internal.harness.SharedAnalyzer;
import dev.dunlin.model.Document;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SortKey;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.Term;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MultiTermQuery;
import org.apache.lucene.search.PrefixQuery;

/** Draws the searches of each cell from a file's queries and the corpus's values, always in the same way. */
final class Searches {
    private static final MultiTermQuery.RewriteMethod BEST_TERMS =
            FuzzyQuery.defaultRewriteMethod(FuzzyQuery.defaultMaxExpansions);

    /** Dunlin counts the documents of every term within the edits, which Lucene does only when told to. */
    private static final MultiTermQuery.RewriteMethod ALL_TERMS = MultiTermQuery.CONSTANT_SCORE_BLENDED_REWRITE;

    private static final Search ALL = Search.of("*", MatchAllDocsQuery.INSTANCE);
    private static final SortKey LATEST = SortKey.descending("date");
    private static final SortKey CHEAPEST = SortKey.ascending("price");

    private final List<String> queries;
    private final List<String> words;
    private final int documents;
    private final QueryParser parser = LuceneIndex.parser();
    private SplittableRandom random = new SplittableRandom(0);

    Searches(List<String> queries, int documents) {
        this.queries = queries;
        this.documents = documents;
        words = queries.stream()
                .flatMap(query -> SharedAnalyzer.terms(query).stream())
                .filter(word -> word.chars().allMatch(Character::isLetter))
                .distinct()
                .toList();
        Program.require(!words.isEmpty(), "the queries have no word of letters alone");
    }

    /** Returns so many searches for each cell. */
    List<Cell> cells(int count) {
        Map<String, Supplier<Search>> kinds = new LinkedHashMap<>();
        kinds.put("filter:keyword", () -> text().filtered(keyword()));
        kinds.put("filter:date", () -> text().filtered(dates()));
        kinds.put("filter:number", () -> text().filtered(numbers()));
        kinds.put("filter:two", () -> text().filtered(keyword()).filtered(numbers()));
        kinds.put("count:filter", () -> text().filtered(anyFilter()).counting());
        kinds.put("count:range", () -> (random.nextBoolean() ? dates() : numbers()).counting());
        kinds.put("count:two", () -> ALL.filtered(keyword()).filtered(numbers()).counting());
        kinds.put("newest:date", () -> text().sorted(LATEST));
        kinds.put("newest:written", () -> text().sorted(SortKey.NEWEST));
        kinds.put("newest:filter", () -> ALL.filtered(anyFilter()).sorted(LATEST));
        kinds.put("sort:number", () -> text().sorted(random.nextBoolean() ? CHEAPEST : SortKey.descending("views")));
        kinds.put("sort:keyword", () -> text().sorted(new SortKey("author", random.nextBoolean())));
        kinds.put("sort:two", () -> text().sorted(SortKey.ascending("category"), CHEAPEST));
        kinds.put("sort:filter", () -> ALL.filtered(anyFilter()).sorted(CHEAPEST));
        kinds.put("facet:category", () -> text().faceted("category"));
        kinds.put("facet:tags", () -> text().faceted("tags"));
        kinds.put("facet:author", () -> text().faceted("author"));
        kinds.put("facet:filter", () -> ALL.filtered(anyFilter()).faceted("category"));
        kinds.put("prefix:top10", this::prefix);
        kinds.put("prefix:count", () -> prefix().counting());
        kinds.put("fuzzy1:top10", () -> fuzzy(1, BEST_TERMS));
        kinds.put("fuzzy2:top10", () -> fuzzy(2, BEST_TERMS));
        kinds.put("fuzzy1:count", () -> fuzzy(1, ALL_TERMS).counting());
        List<Cell> cells = new ArrayList<>();
        kinds.forEach((name, kind) -> {
            random = new SplittableRandom(name.hashCode());
            cells.add(new Cell(name, Stream.generate(kind).limit(count).toList()));
        });
        return cells;
    }

    /** A query of the file, or one time in four a single word. */
    private Search text() {
        String text = random.nextInt(4) == 0 ? word() : queries.get(random.nextInt(queries.size()));
        try {
            return Search.of(text, parser.parse(text));
        } catch (ParseException e) {
            throw new IllegalArgumentException("Lucene cannot parse " + text, e);
        }
    }

    private String word() {
        return words.get(random.nextInt(words.size()));
    }

    private Search prefix() {
        String word = word();
        String start = word.substring(0, Math.min(word.length(), random.nextInt(2, 7)));
        return Search.of(start + "*", new PrefixQuery(new Term(Corpus.FIELD, start)));
    }

    /** Half the words have two letters swapped. */
    private Search fuzzy(int edits, MultiTermQuery.RewriteMethod terms) {
        StringBuilder word = new StringBuilder(word());
        if (word.length() > 1 && random.nextBoolean()) {
            int at = random.nextInt(word.length() - 1);
            word.insert(at + 2, word.charAt(at)).deleteCharAt(at);
        }
        Term term = new Term(Corpus.FIELD, word.toString());
        return Search.of(
                word + "~" + edits, new FuzzyQuery(term, edits, 0, FuzzyQuery.defaultMaxExpansions, true, terms));
    }

    private Search anyFilter() {
        return switch (random.nextInt(3)) {
            case 0 -> keyword();
            case 1 -> dates();
            default -> numbers();
        };
    }

    /** A value of a random document, so frequent values are asked for more often. */
    private Search keyword() {
        Attributes values = Attributes.of(random.nextInt(documents));
        return switch (random.nextInt(5)) {
            case 0 -> keyword("author", values.author());
            case 1 -> keyword("tags", values.tags().getFirst());
            case 2 -> keyword("stocked", Boolean.toString(values.stocked()));
            default -> keyword("category", values.category());
        };
    }

    private static Search keyword(String field, String value) {
        return Search.of(field + ":" + value, KeywordField.newExactQuery(field, value));
    }

    /** The share of the documents that a range takes: from a thousandth to a half. */
    private double share() {
        return 0.5 * Math.pow(500, -random.nextDouble());
    }

    private Search dates() {
        int length = (int) (share() * documents);
        int first = random.nextInt(documents - length);
        long from = Attributes.of(first).date();
        long to = Attributes.of(first + length).date();
        String text = "date:[" + Instant.ofEpochMilli(from) + " TO " + Instant.ofEpochMilli(to) + "]";
        return Search.of(text, LongField.newRangeQuery("date", from, to));
    }

    private Search numbers() {
        List<Attributes> sample =
                random.ints(2000, 0, documents).mapToObj(Attributes::of).toList();
        int length = (int) (share() * sample.size());
        int first = random.nextInt(sample.size() - length);
        if (random.nextBoolean()) {
            long[] views = sample.stream().mapToLong(Attributes::views).sorted().toArray();
            String text = "views:[" + views[first] + " TO " + views[first + length] + "]";
            return Search.of(text, LongField.newRangeQuery("views", views[first], views[first + length]));
        }
        double[] prices =
                sample.stream().mapToDouble(Attributes::price).sorted().toArray();
        String text = "price:[" + prices[first] + " TO " + prices[first + length] + "]";
        return Search.of(text, DoubleField.newRangeQuery("price", prices[first], prices[first + length]));
    }

    /**
     * The typed values of one document, which depend only on its number in the corpus.
     *
     * @param date rises with the number, give or take a day, as the dates of posts do
     */
    record Attributes(
            long date, double price, long views, String category, String author, List<String> tags, boolean stocked) {
        static final Schema SCHEMA = Schema.empty()
                .with("date", FieldType.DATE)
                .with("price", FieldType.FLOAT)
                .with("views", FieldType.INTEGER)
                .with("category", FieldType.KEYWORD)
                .with("author", FieldType.KEYWORD)
                .with("tags", FieldType.KEYWORD)
                .with("stocked", FieldType.BOOLEAN);

        private static final long FIRST_DATE =
                Instant.parse("2015-01-01T00:00:00Z").toEpochMilli();
        private static final long DATE_STEP = Duration.ofMinutes(4).toMillis();

        static Attributes of(int number) {
            SplittableRandom random = new SplittableRandom(number).split();
            return new Attributes(
                    FIRST_DATE
                            + number * DATE_STEP
                            + random.nextLong(Duration.ofDays(1).toMillis()),
                    Math.round(100 * Math.exp(3.5 + random.nextGaussian())) / 100.0,
                    zipf(random, 10_000_000),
                    "c" + zipf(random, 50),
                    "a" + zipf(random, 100_000),
                    Stream.generate(() -> "t" + zipf(random, 1000))
                            .limit(1 + random.nextInt(3))
                            .distinct()
                            .toList(),
                    random.nextInt(10) < 7);
        }

        private static long zipf(SplittableRandom random, int values) {
            return (long) Math.pow(values + 1, random.nextDouble());
        }

        /** Builds an index of one segment, in which each document of the corpus also has its attributes. */
        static void buildDunlin(Corpus corpus, boolean titled, Path folder) throws IOException {
            Iterator<Attributes> values = all();
            DunlinIndex.build(
                    folder,
                    DunlinIndex.UNSTORED.withSchema(SCHEMA),
                    load -> corpus.read(entry -> {
                        String json = "{" + values.next().json() + ","
                                + (titled ? entry.article() : entry.document())
                                        .json()
                                        .substring(1);
                        load.add(Document.of(entry.id(), json));
                    }));
        }

        static void buildLucene(Corpus corpus, boolean titled, Path folder) throws IOException {
            Iterator<Attributes> values = all();
            LuceneIndex.build(
                    folder,
                    writer -> corpus.read(
                            entry -> writer.addDocument(values.next().fields(entry, titled))));
        }

        private static Iterator<Attributes> all() {
            return Stream.iterate(0, number -> number + 1).map(Attributes::of).iterator();
        }

        /** Each number has points and doc values, and each keyword postings and doc values. */
        private List<Field> fields(Corpus.Entry entry, boolean titled) {
            List<Field> fields = LuceneIndex.fields(entry);
            if (titled) {
                fields.add(new TextField(Corpus.TITLE, entry.title(), Field.Store.NO));
            }
            fields.add(new LongField("date", date, Field.Store.NO));
            fields.add(new DoubleField("price", price, Field.Store.NO));
            fields.add(new LongField("views", views, Field.Store.NO));
            fields.add(new KeywordField("category", category, Field.Store.NO));
            fields.add(new KeywordField("author", author, Field.Store.NO));
            fields.add(new KeywordField("stocked", Boolean.toString(stocked), Field.Store.NO));
            tags.forEach(tag -> fields.add(new KeywordField("tags", tag, Field.Store.NO)));
            return fields;
        }

        /** Returns the members of a JSON object. */
        private String json() {
            return "\"date\":" + date + ",\"price\":" + price + ",\"views\":" + views + ",\"category\":\"" + category
                    + "\",\"author\":\"" + author + "\",\"tags\":[\"" + String.join("\",\"", tags) + "\"],\"stocked\":"
                    + stocked;
        }
    }
}
