package dev.dunlin.internal.cli.sample;

import dev.dunlin.Index;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;

/** Reads that between them touch every structure of an index of the {@link Sample}. Each gives its answer as a line. */
public final class Questions {
    public static final List<String> QUERIES = List.of(
            "tea",
            "thin mint",
            "+thin +tea -green",
            "\"green tea\"",
            "\"earl grey\" +earl",
            "\"tea thin\"~2",
            "title:leaves^2 OR (чай AND NOT elan)",
            "w1* mant~1 text:[cup TO leaf]",
            "tag:\"size:3\" tag:t*",
            "stock:[2 TO 4]",
            "price:{10 TO *] AND fresh:true",
            "sold:[2024-05-03 TO 2024-05-09] maker.size:[0 TO 1]",
            "v:(tea^1.5 cup w1^2)",
            "counts:tea",
            "* -tag:*");

    private Questions() {}

    public static Map<String, Function<Index, String>> all() {
        Map<String, Function<Index, String>> all = new LinkedHashMap<>();
        for (String query : QUERIES) {
            all.put("count " + query, index -> Long.toString(index.count(query)));
            all.put("best " + query, search(SearchRequest.of(query).withTotal(false)));
        }
        for (String key : List.of("tag", "stock:desc", "price", "sold:desc", "fresh", "_id", "_written:desc")) {
            all.put("sort " + key, search(SearchRequest.of("green").withSort(SortKey.parse(key))));
        }
        for (String field : List.of("tag", "stock", "fresh")) {
            all.put("facet " + field, search(SearchRequest.of("*").withLimit(0).withFacet(field, 5)));
        }
        all.put("count nested", index -> Long.toString(index.count("""
                        {"nested": {"path": "parts", "query": {"term": {"parts.kind.keyword": "lid"}}}}""")));
        all.put("facet strings", search(SearchRequest.of("*").withLimit(0).withFacet("text", 5)));
        all.put("filter", search(SearchRequest.of("green thin").withFilter("stock:3")));
        all.put("pair bonus", search(SearchRequest.of("title:(green tea)").withPairBonus(0.2f)));
        for (String typed : List.of("te", "green ")) {
            all.put(
                    "suggest \"" + typed + "\"",
                    index -> index.suggest(typed, 5).stream()
                            .map(suggestion -> suggestion.text() + " " + suggestion.documents())
                            .collect(Collectors.joining(", ")));
        }
        for (String id : List.of("d0", "d5", "d7", "d23")) {
            all.put(
                    "get " + id,
                    index -> index.get(id).map(found -> found.json()).orElse("none"));
        }
        all.put("scan", Questions::checksumOfAll);
        return all;
    }

    private static Function<Index, String> search(SearchRequest request) {
        return index -> describe(index.search(request));
    }

    public static String describe(SearchResult result) {
        StringBuilder line = new StringBuilder("total " + result.total().orElse(-1));
        for (Hit hit : result.hits()) {
            line.append(", ").append(hit.id()).append(' ').append(hit.score());
            hit.sortValues().forEach(value -> line.append(' ').append(value));
        }
        result.facets()
                .values()
                .forEach(counts -> counts.forEach(count ->
                        line.append(", ").append(count.value()).append(' ').append(count.count())));
        return line.toString();
    }

    private static String checksumOfAll(Index index) {
        CRC32C checksum = new CRC32C();
        index.scan(document -> {
            checksum.update(document.id().getBytes(StandardCharsets.UTF_8));
            checksum.update(document.jsonBytes());
        });
        return Long.toHexString(checksum.getValue());
    }
}
