package dev.dunlin.internal.cluster.root;

import dev.dunlin.client.SearchRequest;
import dev.dunlin.model.ScoreFunction;
import dev.dunlin.model.StructuredQuery;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Random documents and requests. Words come from a small alphabet, so that ties, prefixes and near words abound. */
final class RandomData {
    static final String SCHEMA = """
            {"fields": {"body": {"type": "text", "pairs": 2}, "title": {"type": "text", "analyzer": "english", "pairs": 1},
                        "note": {"type": "text", "analyzer": "english"}, "tag": "keyword", "parts": "nested", "price": "float", "day": "date",
                        "vector": "sparse", "counts": {"type": "sparse", "scoring": "bm25"}}}""";

    /** Each stem has one spelling, since which of several a field without pairs suggests depends on what is read. */
    private static final List<String> ENGLISH =
            List.of("the", "of", "running", "runners", "parks", "parties", "partial", "dogs");

    /** Only one document or two have these, so that shards disagree on which fields exist and what they hold. */
    private static final List<String> ODDITIES = List.of(
            "\"rare\":\"aa b\"",
            "\"mixed\":7",
            "\"mixed\":\"b 7\"",
            "\"mixed\":true",
            "\"id\":\"d3\"",
            "\"other\":true",
            "\"other\":2.5");

    private static final List<String> SORTS = List.of(
            "_score",
            "_score:asc",
            "_written",
            "_written:desc",
            "_id",
            "_id:desc",
            "tag",
            "tag:desc",
            "price",
            "price:desc",
            "day:desc",
            "year",
            "mixed",
            "other:desc",
            "rare",
            "parts.name.keyword",
            "parts.n:desc",
            "none");

    private final Random random;
    private final List<String> words;

    RandomData(Random random) {
        this.random = random;
        words = Stream.generate(() -> letters(1 + random.nextInt(5)))
                .distinct()
                .limit(20 + random.nextInt(700))
                .toList();
    }

    private String letters(int count) {
        return Stream.generate(() -> one(List.of("a", "a", "b", "c", "я", "𐐨")))
                .limit(count)
                .collect(Collectors.joining());
    }

    <T> T one(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private boolean oneIn(int odds) {
        return random.nextInt(odds) == 0;
    }

    private int skewed(int bound) {
        return (int) Math.pow(bound, random.nextDouble()) - 1;
    }

    private String word() {
        return words.get(skewed(words.size()));
    }

    private String some(int most, String separator, Supplier<String> part) {
        return Stream.generate(part).limit(1 + random.nextInt(most)).collect(Collectors.joining(separator));
    }

    String document(int batch, int corpusSize) {
        List<String> fields = new ArrayList<>(List.of("\"batch\":" + batch));
        Stream.of(
                        "\"body\":\"" + some(12, " ", this::word) + "\"",
                        "\"title\":\"" + some(4, " ", () -> oneIn(2) ? one(ENGLISH) : word()) + "\"",
                        "\"note\":\"" + some(3, " ", () -> one(ENGLISH)) + "\"",
                        "\"tag\":[" + some(4, ",", () -> "\"" + (oneIn(2) ? word() : "t" + random.nextInt(600)) + "\"")
                                + "]",
                        "\"price\":" + random.nextInt(1200) / 4.0,
                        "\"day\":\"2020-0" + (1 + random.nextInt(9)) + "\"",
                        "\"year\":" + (oneIn(9) ? "1.5" : skewed(500)),
                        "\"parts\":["
                                + some(
                                        3,
                                        ",",
                                        () -> "{\"name\":\"" + some(3, " ", this::word) + "\",\"n\":\"" + skewed(20)
                                                + "\"}")
                                + "]",
                        "\"vector\":" + weights(() -> (1 + random.nextInt(30)) / 10.0),
                        "\"counts\":" + weights(() -> 1 + random.nextInt(4)))
                .filter(_ -> !oneIn(4))
                .forEach(fields::add);
        if (oneIn(1 + corpusSize / 4)) {
            fields.add(one(ODDITIES));
        }
        return "{" + String.join(",", fields) + "}";
    }

    private String weights(Supplier<Number> weight) {
        return Stream.generate(this::word)
                .limit(1 + random.nextInt(8))
                .distinct()
                .map(word -> "\"" + word + "\":" + weight.get())
                .collect(Collectors.joining(",", "{", "}"));
    }

    /** Nothing but weighted terms of one sparse field, which a compact segment answers in a way of its own. */
    private String weightedQuery() {
        String field = one(List.of("vector:", "counts:"));
        return some(6, " ", () -> field + word() + "^" + (1 + random.nextInt(20)) / 8.0);
    }

    private String nestedQuery() {
        return """
                {"nested": {"path": "parts", "score_mode": "%s", "query": {"bool": {
                  "must": {"match": {"parts.name": {"query": "%s", "fuzziness": %d}}},
                  "filter": {"range": {"parts.n": {"gte": 1}}}}}}}""".formatted(one(List.of("avg", "max", "sum")), some(3, " ", this::word), random.nextInt(2));
    }

    String query() {
        return query(2);
    }

    private String query(int depth) {
        return some(
                4,
                " ",
                () -> one(List.of("", "", "", "", "", "+", "-"))
                        + (depth > 0 && oneIn(7) ? "(" + query(depth - 1) + ")" : leaf())
                        + (oneIn(8) ? "^" + one(List.of("0", "0.3", "2")) : ""));
    }

    private String leaf() {
        String field = one(List.of("", "", "", "", "body:", "body:", "title:", "rare:", "mixed:"));
        return switch (random.nextInt(18)) {
            case 0, 1 -> field + "\"" + some(3, " ", this::word) + "\"" + (oneIn(2) ? "~2" : "");
            case 2 -> (oneIn(4) ? "tag:" : field) + letters(1 + random.nextInt(2)) + "*";
            case 3, 4 -> (oneIn(4) ? "tag:" : field) + letters(1 + random.nextInt(4)) + "~" + (1 + random.nextInt(2));
            case 5 -> field + "*";
            case 6 -> field + one(ENGLISH);
            case 7 ->
                one(List.of(
                        "price:[10 TO 200]",
                        "day:2020-03",
                        "year:<9",
                        "mixed:7",
                        "mixed:[1 TO 9]",
                        "mixed:true",
                        "body:[aa TO b]",
                        "id:d3",
                        "_id:d5",
                        "other:*",
                        "tag:" + word()));
            case 8, 9 -> one(List.of("vector:", "counts:")) + word();
            default -> field + word();
        };
    }

    /** The kinds whose scores or matches depend on the whole index. */
    StructuredQuery structured(int depth) {
        String text = some(3, " ", this::word);
        return switch (random.nextInt(depth > 0 ? 11 : 8)) {
            case 0 -> StructuredQuery.match("body", text).withMinimumShouldMatch(2);
            case 1 ->
                StructuredQuery.multiMatch(text, "body", "*tle^2", "rare")
                        .with("type", one(List.of("best_fields", "cross_fields")));
            case 2 -> StructuredQuery.matchPhrasePrefix("body", text).with("max_expansions", 3);
            case 3 ->
                StructuredQuery.fuzzy(one(List.of("body", "tag")), word())
                        .withFuzziness(1)
                        .with("max_expansions", 4)
                        .with("prefix_length", random.nextInt(2));
            case 4 ->
                StructuredQuery.terms(
                        one(List.of("tag", "body", "mixed", "year", "id")), List.of(word(), 7, true, "d3"));
            case 5 -> StructuredQuery.wildcard(one(List.of("tag", "body", "rare.keyword")), "*" + letters(1));
            case 6 -> StructuredQuery.term(one(List.of("other", "mixed")), true);
            case 7 -> StructuredQuery.queryString(text + " OR a*");
            case 8 ->
                StructuredQuery.bool().must(structured(0)).should(structured(0)).mustNot(structured(0));
            case 9 -> StructuredQuery.boosting(structured(0), structured(0), 0.3);
            default ->
                StructuredQuery.functionScore(
                        structured(0),
                        ScoreFunction.gauss("day", "2020-05", "30d"),
                        ScoreFunction.fieldValue("year").with("missing", 2));
        };
    }

    /** A request, and what it asks in words. */
    record Request(SearchRequest request, List<String> sort, String description) {}

    Request request() {
        boolean text = oneIn(4);
        String query = text
                ? typedText()
                : oneIn(60)
                        ? "a AND ("
                        : oneIn(6)
                                ? weightedQuery()
                                : oneIn(12)
                                        ? nestedQuery()
                                        : oneIn(3) ? structured(1).toJson() : query();
        int limit = one(List.of(0, 1, 3, 10, 10, 50));
        int offset = one(List.of(0, 0, 0, 2, 130));
        SearchRequest request = SearchRequest.of(query)
                .withLimit(limit)
                .withOffset(offset)
                .withTotal(!oneIn(3))
                .withFields(oneIn(2))
                .withText(text)
                .withPrefix(text && oneIn(2))
                .withAllWords(text && oneIn(4));
        request = oneIn(8) ? request.withSearchFields("title^2.5", "body", "tag") : request;
        String description = query + " from " + offset + " to " + (offset + limit);
        if (oneIn(4)) {
            return new Request(request, List.of(), description);
        }
        List<String> sort =
                oneIn(2) ? List.of() : List.of(some(3, ",", () -> one(SORTS)).split(",", -1));
        request = request.withSort(sort.toArray(String[]::new)).withExplain(oneIn(4));
        request = oneIn(4)
                ? request.withCollapse(one(List.of("tag", "year", "day", "mixed")))
                : request.withCursors(true);
        request = oneIn(5) ? request.withPostFilter(leaf()) : request;
        request = oneIn(4) ? request.withSnippets(2, 12) : request;
        request = !text && oneIn(4) ? request.withPairBonus(0.5f) : request;
        request = !text && oneIn(6) ? request.withExpansion(3) : request;
        request = oneIn(4) ? request.withFilter(query(0)) : request;
        while (oneIn(3)) {
            request = request.withFacet(
                    one(List.of("tag", "tag", "price", "year", "day", "mixed", "other", "rare", "parts.name")),
                    one(List.of(1, 3, 20)));
        }
        return new Request(request, sort, description + " by " + sort);
    }

    private String typedText() {
        return some(4, " ", () -> switch (random.nextInt(9)) {
            case 0 -> letters(1 + random.nextInt(8));
            case 1 -> word() + word();
            case 2 -> one(ENGLISH) + one(List.of("", "s", "x"));
            case 3 -> one(List.of("7", "d3", "t12", "\"" + word() + " " + word() + "\""));
            default -> word();
        });
    }

    String typed() {
        return (oneIn(2) ? some(2, " ", () -> oneIn(3) ? one(ENGLISH) : word()) + " " : "")
                + one(List.of("", "a", "ru", "part", letters(1), letters(2)));
    }
}
