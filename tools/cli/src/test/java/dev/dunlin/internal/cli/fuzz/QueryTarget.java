package dev.dunlin.internal.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.cli.sample.Questions;
import dev.dunlin.internal.cli.sample.Sample;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A query, and after zero bytes a filter, a sort key and a cursor. They run on the same documents in each tier, and
 * must get the same answer or the same kind of refusal from all.
 */
final class QueryTarget implements Target {
    private static final int DOCUMENTS = 200;
    private static final String REFUSED = "refused: ";

    private final List<Dunlin> folders = new ArrayList<>();
    private final List<Index> indexes = new ArrayList<>();

    QueryTarget(Path folder) {
        folders.add(Dunlin.open(folder.resolve("live")));
        folders.getFirst()
                .createIndex(Sample.INDEX, Sample.options())
                .write(IntStream.range(0, DOCUMENTS)
                        .filter(number -> number != 5)
                        .<Write>mapToObj(number -> Write.put(Sample.document(number)))
                        .toList());
        for (Tier tier : Tier.values()) {
            Sample.segment(folder.resolve(tier.name()), Sample.options(), tier, DOCUMENTS);
            folders.add(Dunlin.openReadOnly(folder.resolve(tier.name())));
        }
        folders.forEach(dunlin -> indexes.add(dunlin.index(Sample.INDEX)));
    }

    @Override
    public List<byte[]> seeds() {
        Stream<String> pages = Stream.of("price:desc", "tag", "_score", "_id").map(key -> {
            SearchRequest request = SearchRequest.of("tea").withSort(SortKey.parse(key));
            String cursor = indexes.getFirst().search(request).hits().getLast().cursor();
            return "tea\0fresh:true\0" + key + "\0" + cursor;
        });
        Stream<String> rarer = Stream.of(
                json("{'bool':{'must':{'multi_match':{'query':'green te','type':'phrase_prefix','fields':['t*^2']}},"
                        + "'should':[{'regexp':{'tag':'[a-m]+.?'}},{'terms':{'stock':[1,2]}},{'fuzzy':{'title':'gren'}}],"
                        + "'must_not':{'range':{'price':{'gt':90}}},'minimum_should_match':'2<75%'}}"),
                json(
                        "{'function_score':{'query':{'query_string':{'query':'t?a AND (title:milk~1 /gr.*/^2 stock:[1 TO 5})'}},"
                                + "'functions':[{'gauss':{'sold':{'origin':'2024-05','scale':'9d'}},'weight':2},"
                                + "{'field_value_factor':{'field':'price','missing':1},'filter':{'exists':{'field':'tag'}}}]}}"),
                "a\\:b && !c || tea? \"a \\\" b\"^0.5 *:*",
                "title:(green -tea)^3 stock:>=3 price:<1e2 sold:2024-05",
                "sold:[\"17 May 2024 9:30 pm UTC\" TO 20240520T093000Z} sold:\"2024-05-17T09:30:00.250+02:00\"");
        return Stream.of(Questions.QUERIES.stream(), rarer, pages)
                .flatMap(texts -> texts)
                .map(text -> text.getBytes(UTF_8))
                .toList();
    }

    private static String json(String text) {
        return text.replace('\'', '"');
    }

    @Override
    public boolean run(byte[] input) {
        String[] parts = new String(input, UTF_8).split("\0", 4);
        String expected = answer(indexes.getFirst(), parts);
        // A cursor holds a serial number, which the sealed indexes' deleted document has shifted.
        for (Index index : indexes.subList(1, indexes.size())) {
            String actual = answer(index, parts);
            if (parts.length < 4) {
                assertEquals(expected, actual);
            }
        }
        return !expected.startsWith(REFUSED);
    }

    private static String answer(Index index, String[] parts) {
        try {
            SearchRequest request = SearchRequest.of(parts[0]).withLimit(3);
            request = parts.length > 1 ? request.withFilter(parts[1]) : request;
            request = parts.length > 2 ? request.withSort(SortKey.parse(parts[2])) : request;
            request = parts.length > 3 ? request.withAfter(parts[3]) : request;
            SearchResult pruned = index.search(request.withTotal(false));
            SearchResult full =
                    index.search(request.withExplain(true).withSnippets(1, 40).withPairBonus(0.2f));
            return Questions.describe(pruned) + "\n" + Questions.describe(full);
        } catch (DunlinException failure) {
            Target.allow(failure, Kind.BAD_QUERY, Kind.BAD_REQUEST, Kind.LIMIT_EXCEEDED);
            return REFUSED + failure.kind();
        }
    }

    @Override
    public void close() {
        folders.forEach(Dunlin::close);
    }
}
