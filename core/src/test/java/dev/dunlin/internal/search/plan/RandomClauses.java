package dev.dunlin.internal.search.plan;

import static dev.dunlin.internal.search.plan.BruteForceModel.MISS;

import dev.dunlin.internal.search.plan.QueryTree.Words;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.StructuredQuery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.MultiPhraseQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.RegexpQuery;
import org.apache.lucene.search.TermInSetQuery;
import org.apache.lucene.search.WildcardQuery;
import org.apache.lucene.util.BytesRef;

/** Random structured queries of every kind, each with the model's score for every document, and Lucene's query. */
final class RandomClauses {
    /** Lucene's query is null where its core has none, or its index lacks the field. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Case(StructuredQuery query, double[] scores, Query lucene) {
        Case as(StructuredQuery other) {
            return new Case(other, scores, lucene);
        }
    }

    /** Set by a query whose terms are chosen among those of the documents that are not deleted. */
    boolean dependsOnDeletions;

    private final Random random;
    private final RandomCorpus corpus;
    private final RandomValues values;
    private final BruteForceModel model;
    private final LuceneOracle lucene;
    private final int size;

    RandomClauses(Random random, RandomCorpus corpus, RandomValues values, BruteForceModel model, LuceneOracle lucene) {
        this.random = random;
        this.corpus = corpus;
        this.values = values;
        this.model = model;
        this.lucene = lucene;
        size = corpus.documents().size();
    }

    Case next(int depth) {
        String field = ModelDocument.FIELDS.get(random.nextInt(5) % 3 == 1 ? 1 : random.nextInt(6) == 0 ? 2 : 0);
        int word = corpus.anyWord();
        String text = ModelDocument.word(word);
        String start = text.substring(0, Math.min(text.length(), 2 + random.nextInt(2)));
        return switch (random.nextInt(depth < 2 ? 26 : 16)) {
            case 0 -> term(field, word);
            case 1, 2 -> match(field, words(1 + random.nextInt(6)), random.nextInt(4) - 1);
            case 3, 4 -> multiMatch(words(1 + random.nextInt(4)));
            case 5 -> phrase(field, excerpt(field), random.nextInt(3));
            case 6, 7 -> phrasePrefix(field, excerpt(field), random.nextInt(4) / 2 * 2, 1 + random.nextInt(50));
            case 8 -> {
                Case prefix = tree(new QueryTree.Prefix(field, start), StructuredQuery.prefix(field, start));
                int first = corpus.anyWord();
                yield random.nextBoolean()
                        ? prefix
                        : bool(List.of(), List.of(), List.of(term(field, first), prefix), List.of(), 0)
                                .as(StructuredQuery.matchBoolPrefix(field, ModelDocument.word(first) + " " + start));
            }
            case 9 -> pattern(field, text.charAt(text.length() - 1), start);
            case 10 -> fuzzy(field, text, random.nextInt(3), random.nextInt(3), 1 + random.nextInt(60));
            case 11 -> listed(field);
            case 12, 13 -> typed();
            case 14 -> simple(field, word, corpus.anyWord());
            case 15 -> queryString(field, word, corpus.anyWord(), corpus.anyWord());
            case 16, 17, 18, 19 ->
                bool(some(2, depth), some(2, depth), some(6, depth), some(2, depth), random.nextInt(4));
            case 20 -> best(some(4, depth), random.nextInt(3) / 2f);
            case 21 -> constant(next(depth + 1));
            case 22 -> boosted(term(field, word), random.nextInt(4) * 0.5f);
            case 23 -> boosting(next(depth + 1), next(depth + 1), random.nextInt(4) * 0.4);
            default -> functions(next(depth + 1));
        };
    }

    private List<Case> some(int bound, int depth) {
        return Stream.generate(() -> next(depth + 1))
                .limit(random.nextInt(bound))
                .toList();
    }

    private List<Integer> words(int count) {
        return Stream.generate(corpus::anyWord).limit(count).toList();
    }

    private List<Integer> excerpt(String field) {
        List<int[]> texts = corpus.anyDocument().values(field);
        int length = 1 + random.nextInt(3);
        return texts.isEmpty() || texts.getFirst().length == 0
                ? words(length)
                : Arrays.stream(texts.getFirst()).limit(length).boxed().toList();
    }

    private static String text(List<Integer> words) {
        return ModelDocument.text(words.stream().mapToInt(word -> word), " ");
    }

    private double[] each(IntToDoubleFunction score) {
        return IntStream.range(0, size).mapToDouble(score).toArray();
    }

    private static boolean has(double[] scores, int document) {
        return !Double.isNaN(scores[document]);
    }

    private static long count(double[] scores) {
        return Arrays.stream(scores).filter(score -> !Double.isNaN(score)).count();
    }

    private Case tree(QueryTree tree, StructuredQuery query) {
        return new Case(query, model.scores(tree, 1), LuceneOracle.query(tree));
    }

    private Case term(String field, int word) {
        return tree(new Words(field, List.of(word), 0), StructuredQuery.term(field, ModelDocument.word(word)));
    }

    private Case phrase(String field, List<Integer> words, int slop) {
        return tree(
                new Words(field, words, words.size() == 1 ? 0 : slop),
                StructuredQuery.matchPhrase(field, text(words)).withSlop(slop));
    }

    private Case simple(String field, int word, int other) {
        String low = ModelDocument.word(word);
        String high = ModelDocument.word(other);
        return switch (random.nextInt(4)) {
            case 0 -> tree(new QueryTree.Star(null), StructuredQuery.matchAll());
            case 1 -> tree(new QueryTree.Star(field), StructuredQuery.exists(field));
            case 2 -> new Case(StructuredQuery.matchNone(), each(_ -> MISS), MatchNoDocsQuery.INSTANCE);
            default ->
                tree(
                        new QueryTree.Between(field, low, true, high, false),
                        StructuredQuery.range(field).gte(low).lt(high));
        };
    }

    private Case queryString(String field, int one, int two, int three) {
        return bool(List.of(term(field, one)), List.of(), List.of(term("body", two)), List.of(term(field, three)), 0)
                .as(StructuredQuery.queryString("+w" + one + " body:W" + two + " NOT w" + three, field));
    }

    /** A minimum of -1 stands for the operator AND. */
    private Case match(String field, List<Integer> words, int minimum) {
        List<Case> terms = words.stream().map(word -> term(field, word)).toList();
        StructuredQuery query = StructuredQuery.match(field, text(words));
        return bool(List.of(), List.of(), terms, List.of(), minimum < 0 || words.size() == 1 ? words.size() : minimum)
                .as(minimum < 0 ? query.withAllWords() : query.withMinimumShouldMatch(minimum));
    }

    private Case multiMatch(List<Integer> words) {
        float tie = random.nextInt(3) * 0.3f;
        String type =
                List.of("best_fields", "most_fields", "phrase", "cross_fields").get(random.nextInt(4));
        Function<String, Case> inField =
                field -> type.equals("phrase") ? phrase(field, words, 0) : match(field, words, 0);
        Case plain = type.equals("cross_fields")
                ? bool(
                        List.of(),
                        List.of(),
                        words.stream().map(word -> blended(word, tie)).toList(),
                        List.of(),
                        0)
                : best(
                        List.of(boosted(inField.apply("title"), 2), inField.apply("body")),
                        type.equals("most_fields") ? 1 : tie);
        StructuredQuery query =
                StructuredQuery.multiMatch(text(words), "ti*^2", "body").with("type", type);
        return plain.as(type.equals("most_fields") ? query : query.withTieBreaker(tie));
    }

    /** The rarer field takes the other's frequency and 1 more. */
    private Case blended(int word, float tie) {
        long highest = Math.max(count(term("title", word).scores), count(term("body", word).scores));
        List<Case> fields = new ArrayList<>();
        for (String field : List.of("title", "body")) {
            Case own = term(field, word);
            long frequency = count(own.scores);
            long documents = count(model.scores(new QueryTree.Star(field), 1));
            long blended = Math.min(documents, frequency < highest ? highest + 1 : highest);
            double factor = (field.equals("title") ? 2.0 : 1.0)
                    * Bm25.inverseFrequency(blended, documents)
                    / Bm25.inverseFrequency(frequency, documents);
            fields.add(new Case(own.query, each(document -> factor * own.scores[document]), null));
        }
        return best(fields, tie);
    }

    private List<Integer> vocabulary(String field, Predicate<String> wanted) {
        return model.vocabulary(field)
                .filter(word -> wanted.test(ModelDocument.word(word)))
                .sorted(Comparator.comparing(ModelDocument::word))
                .toList();
    }

    /** The model says what matches, and Lucene what that scores. */
    private Case phrasePrefix(String field, List<Integer> words, int slop, int most) {
        dependsOnDeletions = true;
        List<Integer> head = words.subList(0, words.size() - 1);
        String last = ModelDocument.word(words.getLast()).substring(0, 2);
        List<Integer> endings = vocabulary(field, term -> term.startsWith(last)).stream()
                .limit(most)
                .toList();
        // Lucene has its own way to count the matches of a phrase with slop that repeats a term.
        int moves = Stream.concat(head.stream(), endings.stream()).distinct().count() < head.size() + endings.size()
                ? 0
                : slop;
        StructuredQuery query = StructuredQuery.matchPhrasePrefix(field, text(head) + " " + last)
                .withSlop(moves)
                .with("max_expansions", most);
        MultiPhraseQuery.Builder builder = new MultiPhraseQuery.Builder().setSlop(moves);
        head.forEach(word -> builder.add(new Term(field, ModelDocument.word(word))));
        builder.add(endings.stream()
                .map(word -> new Term(field, ModelDocument.word(word)))
                .toArray(Term[]::new));
        Query phrase = endings.isEmpty() ? MatchNoDocsQuery.INSTANCE : builder.build();
        double[] scores = lucene.scores(phrase);
        double[] any = each(document ->
                endings.stream().anyMatch(ending -> model.hasPhrase(field, document, head, ending, moves)) ? 1 : MISS);
        return new Case(
                query,
                each(document -> has(any, document) && !has(scores, document) ? -1 : any[document] * scores[document]),
                phrase);
    }

    private Case pattern(String field, char digit, String start) {
        String wildcard = List.of("*" + digit, start + "?", "w?" + digit + "*").get(random.nextInt(3));
        String regexp = wildcard.replace("?", "[0-9]").replace("*", ".*");
        double[] scores = model.anyTerm(field, 1, Pattern.compile(regexp).asMatchPredicate());
        return random.nextBoolean()
                ? new Case(
                        StructuredQuery.wildcard(field, wildcard), scores, new WildcardQuery(new Term(field, wildcard)))
                : new Case(StructuredQuery.regexp(field, regexp), scores, new RegexpQuery(new Term(field, regexp)));
    }

    private Case fuzzy(String field, String word, int edits, int fixed, int most) {
        dependsOnDeletions = true;
        ToDoubleFunction<Integer> similarity = near -> 1
                - PlainEdits.distance(ModelDocument.word(near), word)
                        / (float)
                                Math.min(word.length(), ModelDocument.word(near).length());
        List<Integer> near = vocabulary(
                        field,
                        term -> term.startsWith(word.substring(0, fixed)) && PlainEdits.distance(term, word) <= edits)
                .stream()
                .sorted(Comparator.comparingDouble(similarity).reversed())
                .limit(most)
                .toList();
        List<Case> terms = near.stream().map(each -> term(field, each)).toList();
        long documents = count(model.scores(new QueryTree.Star(field), 1));
        float lowest = Bm25.inverseFrequency(
                terms.stream().mapToLong(term -> count(term.scores)).max().orElse(0), documents);
        List<Case> weighed = IntStream.range(0, near.size())
                .mapToObj(i -> boosted(
                        terms.get(i),
                        (float) similarity.applyAsDouble(near.get(i))
                                * lowest
                                / Bm25.inverseFrequency(count(terms.get(i).scores), documents)))
                .toList();
        return new Case(
                StructuredQuery.fuzzy(field, word)
                        .withFuzziness(edits)
                        .with("prefix_length", fixed)
                        .with("max_expansions", most),
                best(weighed, 1).scores,
                // Without a boost, Lucene would fold its terms into the same words elsewhere, which weigh differently.
                new BoostQuery(new FuzzyQuery(new Term(field, word), edits, fixed, most, true), Math.nextUp(1f)));
    }

    private Case listed(String field) {
        List<Integer> numbers = words(random.nextInt(200));
        boolean ids = random.nextBoolean();
        List<String> texts =
                numbers.stream().map(number -> (ids ? "" : "w") + number).toList();
        Query set = new TermInSetQuery(
                ids ? "id" : field, texts.stream().map(BytesRef::new).toList());
        return ids
                ? new Case(StructuredQuery.ids(texts), each(document -> numbers.contains(document) ? 1 : MISS), set)
                : new Case(
                        StructuredQuery.terms(field, texts), model.anyTerm(field, 1, Set.copyOf(texts)::contains), set);
    }

    private Case typed() {
        String field = values.anyField();
        List<Object> listed = Stream.generate(() -> values.anyValue(field))
                .limit(1 + random.nextInt(20) / (1 + random.nextInt(9)))
                .toList();
        Object one = listed.getFirst();
        boolean range = random.nextBoolean() && !(one instanceof Boolean);
        Predicate<Object> wanted = value -> range
                ? RandomValues.compare(value, one) > 0
                : listed.stream().anyMatch(each -> RandomValues.compare(value, each) == 0);
        StructuredQuery query = range
                ? StructuredQuery.range(field).gt(one)
                : listed.size() == 1 ? StructuredQuery.term(field, one) : StructuredQuery.terms(field, listed);
        return new Case(
                one instanceof Boolean ? StructuredQuery.constantScore(query) : query,
                each(document -> values.of(document, field).stream().anyMatch(wanted) ? 1 : MISS),
                null);
    }

    private static StructuredQuery[] queries(List<Case> cases) {
        return cases.stream().map(Case::query).toArray(StructuredQuery[]::new);
    }

    private static DoubleSummaryStatistics matching(List<Case> cases, int document) {
        return cases.stream()
                .filter(each -> has(each.scores, document))
                .mapToDouble(each -> each.scores[document])
                .summaryStatistics();
    }

    private Case bool(List<Case> must, List<Case> filter, List<Case> should, List<Case> mustNot, int minimum) {
        if (must.size() + filter.size() + should.size() + mustNot.size() == 0) {
            return tree(new QueryTree.Star(null), StructuredQuery.bool());
        }
        BooleanQuery.Builder builder = new BooleanQuery.Builder().setMinimumNumberShouldMatch(minimum);
        List<List<Case>> roles = List.of(must, filter, should, mustNot);
        boolean known = roles.stream().flatMap(List::stream).allMatch(each -> each.lucene != null);
        for (int role = 0; known && role < roles.size(); role++) {
            for (Case each : roles.get(role)) {
                builder.add(
                        each.lucene,
                        List.of(Occur.MUST, Occur.FILTER, Occur.SHOULD, Occur.MUST_NOT)
                                .get(role));
            }
        }
        if (must.size() + filter.size() + should.size() == 0) {
            builder.add(MatchAllDocsQuery.INSTANCE, Occur.FILTER);
        }
        int needed = must.size() + filter.size() == 0 && !should.isEmpty() ? Math.max(1, minimum) : minimum;
        return new Case(
                StructuredQuery.bool()
                        .must(queries(must))
                        .filter(queries(filter))
                        .should(queries(should))
                        .mustNot(queries(mustNot))
                        .withMinimumShouldMatch(minimum),
                each(document -> matching(must, document).getCount() == must.size()
                                && matching(filter, document).getCount() == filter.size()
                                && matching(should, document).getCount() >= needed
                                && matching(mustNot, document).getCount() == 0
                        ? matching(must, document).getSum()
                                + matching(should, document).getSum()
                        : MISS),
                known ? builder.build() : null);
    }

    private Case best(List<Case> alternatives, float tie) {
        List<Query> disjuncts =
                alternatives.stream().map(Case::lucene).filter(Objects::nonNull).toList();
        return new Case(
                StructuredQuery.disMax(queries(alternatives)).withTieBreaker(tie),
                each(document -> {
                    DoubleSummaryStatistics all = matching(alternatives, document);
                    return all.getCount() == 0 ? MISS : all.getMax() + tie * (all.getSum() - all.getMax());
                }),
                disjuncts.size() < alternatives.size() ? null : new DisjunctionMaxQuery(disjuncts, tie));
    }

    private Case constant(Case filter) {
        return new Case(
                StructuredQuery.constantScore(filter.query).withBoost(2),
                each(document -> has(filter.scores, document) ? 2 : MISS),
                filter.lucene == null ? null : new BoostQuery(new ConstantScoreQuery(filter.lucene), 2));
    }

    private Case boosted(Case plain, float boost) {
        return new Case(
                plain.query.withBoost(boost),
                each(document -> boost * plain.scores[document]),
                plain.lucene == null ? null : new BoostQuery(plain.lucene, boost));
    }

    private Case boosting(Case positive, Case negative, double factor) {
        return new Case(
                StructuredQuery.boosting(positive.query, negative.query, factor),
                each(document -> positive.scores[document] * (has(negative.scores, document) ? factor : 1)),
                null);
    }

    private Case functions(Case query) {
        RandomFunctions functions = new RandomFunctions(random, values, () -> next(2));
        return new Case(
                functions.around(query.query),
                each(document ->
                        has(query.scores, document) ? functions.score(document, query.scores[document]) : MISS),
                null);
    }
}
