package dev.dunlin.internal.embedded;

import static dev.dunlin.internal.harness.Corpus.FIELD;
import static dev.dunlin.internal.harness.Corpus.TITLE;

import dev.dunlin.internal.embedded.Comparison.Cell;
import dev.dunlin.internal.embedded.Searches.Attributes;
import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.ScoreFunction;
import dev.dunlin.model.StructuredQuery;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiTerms;
import org.apache.lucene.index.NumericDocValues;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.queries.function.FunctionScoreQuery;
import org.apache.lucene.queryparser.classic.QueryParserBase;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.DoubleValues;
import org.apache.lucene.search.DoubleValuesSource;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.MultiPhraseQuery;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.RegexpQuery;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.WildcardQuery;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Makes a search of each kind from the words of a query. Lucene's is the one that OpenSearch would build. Its automata, its
 * sorted lists and the endings of its phrases are made beforehand, while Dunlin starts from the JSON each time.
 */
final class StructuredSearches {
    private static final int TITLE_BOOST = 3;
    private static final int ENDINGS = 50;

    private record Pair(StructuredQuery ours, Query theirs) {}

    @FunctionalInterface
    private interface Kind {
        Pair of(List<String> words) throws IOException;
    }

    private final LuceneIndex lucene;
    private final IndexReader reader;
    private SplittableRandom random = new SplittableRandom(0);

    StructuredSearches(LuceneIndex lucene) {
        this.lucene = lucene;
        reader = lucene.reader;
    }

    List<Cell> cells(List<List<String>> queries) throws IOException {
        Map<String, Kind> kinds = new LinkedHashMap<>();
        kinds.put("match", words -> match(FIELD, words, Occur.SHOULD, 0));
        kinds.put("match-and", words -> match(FIELD, words, Occur.MUST, 0));
        kinds.put(
                "match-minimum",
                words -> match(
                        FIELD,
                        Stream.concat(words.stream(), pick(queries).stream())
                                .distinct()
                                .toList(),
                        Occur.SHOULD,
                        2));
        kinds.put("best_fields", words -> inBoth(words, "best_fields", 0));
        kinds.put("most_fields", words -> inBoth(words, "most_fields", 1));
        kinds.put("cross_fields", this::crossFields);
        kinds.put(
                "dis_max", words -> disMax(match(TITLE, words, Occur.SHOULD, 0), match(FIELD, words, Occur.SHOULD, 0)));
        kinds.put("match_phrase", StructuredSearches::phrase);
        kinds.put("match_phrase_prefix", this::phrasePrefix);
        kinds.put("match_bool_prefix", this::boolPrefix);
        kinds.put("query_string", StructuredSearches::queryString);
        kinds.put("term", words -> term(pick(words)));
        kinds.put("terms", _ -> authors(20));
        kinds.put("terms-many", _ -> authors(Math.min(5000, reader.maxDoc())));
        kinds.put("terms-numbers", _ -> views());
        kinds.put("ids", _ -> ids());
        kinds.put("range", _ -> cheaper());
        kinds.put(
                "exists",
                words -> bool(
                        term(pick(words)),
                        new Pair(StructuredQuery.exists("author"), new FieldExistsQuery("author")),
                        Occur.FILTER));
        kinds.put(
                "match_all",
                _ -> bool(
                        new Pair(StructuredQuery.matchAll(), MatchAllDocsQuery.INSTANCE), category(), Occur.MUST_NOT));
        kinds.put("prefix", words -> prefix(start(pick(words))));
        kinds.put("wildcard", words -> wildcard(pick(words)));
        kinds.put("regexp", words -> regexp(pick(words)));
        kinds.put("fuzzy", words -> fuzzy(pick(words)));
        kinds.put(
                "bool",
                words -> bool(
                        bool(inBoth(words, "best_fields", 0), cheaper(), Occur.FILTER), category(), Occur.MUST_NOT));
        kinds.put("constant_score", words -> constant(match(FIELD, words, Occur.MUST, 0)));
        kinds.put("boosting", words -> boosting(match(FIELD, words, Occur.SHOULD, 0), category()));
        kinds.put("field_value_factor", words -> popular(match(FIELD, words, Occur.SHOULD, 0)));
        kinds.put("decay", words -> recent(match(FIELD, words, Occur.SHOULD, 0)));
        List<Cell> cells = new ArrayList<>();
        for (Map.Entry<String, Kind> kind : kinds.entrySet()) {
            random = new SplittableRandom(kind.getKey().hashCode());
            List<Search> best = new ArrayList<>();
            for (List<String> words : queries) {
                Pair pair = kind.getValue().of(words);
                best.add(Search.of(pair.ours.toJson(), pair.theirs));
            }
            cells.add(new Cell(kind.getKey() + ":top10", best));
            cells.add(new Cell(
                    kind.getKey() + ":top10count",
                    best.stream()
                            .map(search -> search.withTotal(search.query()))
                            .toList()));
        }
        return cells;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String start(String word) {
        return word.substring(
                0, word.offsetByCodePoints(0, Math.min(word.codePointCount(0, word.length()), random.nextInt(2, 6))));
    }

    private Attributes anyDocument() {
        return Attributes.of(random.nextInt(reader.maxDoc()));
    }

    private static Pair term(String word) {
        return new Pair(StructuredQuery.term(FIELD, word), new TermQuery(new Term(FIELD, word)));
    }

    private static Pair match(String field, List<String> words, Occur occur, int minimum) {
        BooleanQuery.Builder theirs = new BooleanQuery.Builder().setMinimumNumberShouldMatch(minimum);
        words.forEach(word -> theirs.add(new TermQuery(new Term(field, word)), occur));
        StructuredQuery ours = StructuredQuery.match(field, String.join(" ", words));
        ours = minimum > 0 ? ours.withMinimumShouldMatch(minimum) : ours;
        return new Pair(occur == Occur.MUST ? ours.withAllWords() : ours, theirs.build());
    }

    private static StructuredQuery multiMatch(List<String> words, String type) {
        return StructuredQuery.multiMatch(String.join(" ", words), TITLE + "^" + TITLE_BOOST, FIELD)
                .with("type", type);
    }

    private static Pair inBoth(List<String> words, String type, float tieBreaker) {
        Query title = new BoostQuery(match(TITLE, words, Occur.SHOULD, 0).theirs, TITLE_BOOST);
        Query text = match(FIELD, words, Occur.SHOULD, 0).theirs;
        return new Pair(multiMatch(words, type), new DisjunctionMaxQuery(List.of(title, text), tieBreaker));
    }

    private static Pair disMax(Pair one, Pair other) {
        return new Pair(
                StructuredQuery.disMax(one.ours, other.ours).withTieBreaker(0.3),
                new DisjunctionMaxQuery(List.of(one.theirs, other.theirs), 0.3f));
    }

    /** OpenSearch blends the frequencies of a word's fields. Here a boost does that beforehand. */
    private Pair crossFields(List<String> words) throws IOException {
        BooleanQuery.Builder theirs = new BooleanQuery.Builder();
        for (String word : words) {
            int highest = Math.max(reader.docFreq(new Term(TITLE, word)), reader.docFreq(new Term(FIELD, word)));
            List<Query> fields = new ArrayList<>();
            for (Term term : List.of(new Term(TITLE, word), new Term(FIELD, word))) {
                int own = reader.docFreq(term);
                int documents = reader.getDocCount(term.field());
                float blend =
                        Bm25.inverseFrequency(Math.min(documents, own < highest ? highest + 1 : highest), documents)
                                / Bm25.inverseFrequency(own, documents);
                fields.add(new BoostQuery(
                        new TermQuery(term), blend * (term.field().equals(TITLE) ? TITLE_BOOST : 1)));
            }
            theirs.add(new DisjunctionMaxQuery(fields, 0), Occur.SHOULD);
        }
        return new Pair(multiMatch(words, "cross_fields"), theirs.build());
    }

    private static Pair phrase(List<String> words) {
        return new Pair(
                StructuredQuery.matchPhrase(FIELD, String.join(" ", words)),
                new PhraseQuery(FIELD, words.toArray(String[]::new)));
    }

    private Pair phrasePrefix(List<String> words) throws IOException {
        List<String> head = words.subList(0, words.size() - 1);
        String typed = start(words.getLast());
        MultiPhraseQuery.Builder theirs = new MultiPhraseQuery.Builder();
        head.forEach(word -> theirs.add(new Term(FIELD, word)));
        List<Term> endings = new ArrayList<>();
        TermsEnum terms = MultiTerms.getTerms(reader, FIELD).iterator();
        BytesRef term = terms.seekCeil(new BytesRef(typed)) == TermsEnum.SeekStatus.END ? null : terms.term();
        for (; term != null && endings.size() < ENDINGS && term.utf8ToString().startsWith(typed); term = terms.next()) {
            endings.add(new Term(FIELD, term.utf8ToString()));
        }
        return new Pair(
                StructuredQuery.matchPhrasePrefix(FIELD, String.join(" ", head) + " " + typed),
                endings.isEmpty()
                        ? MatchNoDocsQuery.INSTANCE
                        : theirs.add(endings.toArray(Term[]::new)).build());
    }

    private Pair boolPrefix(List<String> words) {
        List<String> head = words.subList(0, words.size() - 1);
        String typed = start(words.getLast());
        BooleanQuery.Builder theirs = new BooleanQuery.Builder().add(prefix(typed).theirs, Occur.SHOULD);
        head.forEach(word -> theirs.add(term(word).theirs, Occur.SHOULD));
        return new Pair(StructuredQuery.matchBoolPrefix(FIELD, String.join(" ", head) + " " + typed), theirs.build());
    }

    private static Pair queryString(List<String> words) {
        List<String> rest = words.subList(1, words.size());
        String text = "%s AND (%s)"
                .formatted(QueryParserBase.escape(words.getFirst()), QueryParserBase.escape(String.join(" ", rest)));
        return new Pair(
                StructuredQuery.queryString(text, FIELD),
                bool(term(words.getFirst()), match(FIELD, rest, Occur.SHOULD, 0), Occur.MUST).theirs);
    }

    /** Values are drawn evenly, as from a list of those that a user may see. */
    private Pair authors(int count) {
        List<String> values =
                random.ints(count, 1, 100_000).mapToObj(number -> "a" + number).toList();
        return new Pair(
                StructuredQuery.terms("author", values),
                KeywordField.newSetQuery(
                        "author", values.stream().map(BytesRef::new).toList()));
    }

    private Pair views() {
        List<Long> values =
                Stream.generate(() -> anyDocument().views()).limit(20).toList();
        return new Pair(
                StructuredQuery.terms("views", values),
                LongField.newSetQuery(
                        "views", values.stream().mapToLong(value -> value).toArray()));
    }

    private Pair ids() throws IOException {
        List<String> ids = new ArrayList<>();
        while (ids.size() < 100) {
            ids.add(lucene.id(random.nextInt(reader.maxDoc())));
        }
        return new Pair(
                StructuredQuery.ids(ids),
                new TermInSetQuery(
                        LuceneIndex.ID, ids.stream().map(BytesRef::new).toList()));
    }

    private Pair cheaper() {
        double price = anyDocument().price();
        return new Pair(
                StructuredQuery.range("price").lte(price),
                DoubleField.newRangeQuery("price", Double.NEGATIVE_INFINITY, price));
    }

    private Pair category() {
        String value = anyDocument().category();
        return new Pair(StructuredQuery.term("category", value), KeywordField.newExactQuery("category", value));
    }

    private static Pair prefix(String start) {
        return new Pair(StructuredQuery.prefix(FIELD, start), new PrefixQuery(new Term(FIELD, start)));
    }

    /** One in five has no fixed start. */
    private Pair wildcard(String word) {
        String ending = word.substring(word.length() / 2);
        String pattern = random.nextInt(5) == 0 ? "*" + ending : start(word) + "*" + word.charAt(word.length() - 1);
        return new Pair(StructuredQuery.wildcard(FIELD, pattern), new WildcardQuery(new Term(FIELD, pattern)));
    }

    private Pair regexp(String word) {
        String pattern = "\"" + start(word) + "\"[a-z]*(s|ed|ing)";
        return new Pair(StructuredQuery.regexp(FIELD, pattern), new RegexpQuery(new Term(FIELD, pattern)));
    }

    private static Pair fuzzy(String word) {
        int edits = Math.min(2, word.codePointCount(0, word.length()) / 3);
        return new Pair(StructuredQuery.fuzzy(FIELD, word), new FuzzyQuery(new Term(FIELD, word), edits));
    }

    private static Pair bool(Pair must, Pair other, Occur occur) {
        return new Pair(
                StructuredQuery.bool()
                        .must(must.ours)
                        .with(
                                occur.name().toLowerCase(Locale.ROOT),
                                occur == Occur.MUST ? List.of(must.ours, other.ours) : other.ours),
                new BooleanQuery.Builder()
                        .add(must.theirs, Occur.MUST)
                        .add(other.theirs, occur)
                        .build());
    }

    private static Pair constant(Pair filter) {
        return new Pair(StructuredQuery.constantScore(filter.ours), new ConstantScoreQuery(filter.theirs));
    }

    private static Pair boosting(Pair positive, Pair negative) {
        return new Pair(
                StructuredQuery.boosting(positive.ours, negative.ours, 0.5),
                FunctionScoreQuery.boostByQuery(positive.theirs, negative.theirs, 0.5f));
    }

    private static Pair popular(Pair query) {
        return scored(
                query,
                ScoreFunction.fieldValue("views").with("modifier", "log1p"),
                new OfNumber("views", views -> Math.log10(1 + views)));
    }

    private Pair recent(Pair query) {
        long origin = anyDocument().date();
        double scale = (double) Duration.ofDays(90).toMillis();
        double rate = Math.log(0.5) / (scale * scale);
        return scored(
                query,
                ScoreFunction.gauss("date", Instant.ofEpochMilli(origin), "90d"),
                new OfNumber("date", date -> Math.exp(rate * (date - origin) * (date - origin))));
    }

    private static Pair scored(Pair query, ScoreFunction ours, DoubleValuesSource theirs) {
        return new Pair(
                StructuredQuery.functionScore(query.ours, ours), FunctionScoreQuery.boostByValue(query.theirs, theirs));
    }

    /** A function of a field that has one integer in every document. */
    private static final class OfNumber extends DoubleValuesSource {
        private final String field;
        private final DoubleUnaryOperator function;

        OfNumber(String field, DoubleUnaryOperator function) {
            this.field = field;
            this.function = function;
        }

        @Override
        public DoubleValues getValues(LeafReaderContext leaf, DoubleValues scores) throws IOException {
            NumericDocValues numbers = DocValues.unwrapSingleton(DocValues.getSortedNumeric(leaf.reader(), field));
            return new DoubleValues() {
                @Override
                public double doubleValue() throws IOException {
                    return function.applyAsDouble((double) numbers.longValue());
                }

                @Override
                public boolean advanceExact(int document) throws IOException {
                    return numbers.advanceExact(document);
                }
            };
        }

        @Override
        public boolean needsScores() {
            return false;
        }

        @Override
        public DoubleValuesSource rewrite(IndexSearcher searcher) {
            return this;
        }

        @Override
        public boolean isCacheable(LeafReaderContext leaf) {
            return false;
        }

        @Override
        public int hashCode() {
            return field.hashCode();
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof OfNumber same && function.equals(same.function);
        }

        @Override
        public String toString() {
            return "function of " + field;
        }
    }
}
