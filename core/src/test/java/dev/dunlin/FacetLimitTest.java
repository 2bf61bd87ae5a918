package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.SearchRequest;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FacetLimitTest {
    @Test
    void tooManyDistinctValuesAreRefusedByName(@TempDir Path folder) {
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex("numbers", IndexOptions.defaults().withStore(false));
            try (BulkLoad load = index.bulkLoad()) {
                for (long first = 0; first <= Limits.MAX_FACET_GATHERED; first += 1000) {
                    String numbers = LongStream.range(first, first + 1000)
                            .mapToObj(Long::toString)
                            .collect(Collectors.joining(","));
                    load.add(Document.of("from " + first, "{\"n\":[" + numbers + "]}"));
                }
                load.commit();
            }
            index.put(Document.of("live", "{\"n\":1}"));
            DunlinException refused = assertThrows(
                    DunlinException.class,
                    () -> index.search(SearchRequest.of("*").withFacet("n", 1)));
            assertEquals(DunlinException.Kind.LIMIT_EXCEEDED, refused.kind());
            assertTrue(refused.getMessage().contains("\"n\""), refused::getMessage);
            assertEquals(
                    2,
                    index.search(SearchRequest.of("n:1").withFacet("n", 1))
                            .total()
                            .orElseThrow());
        }
    }
}
