package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import dev.dunlin.model.WriteResult;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UpdateTest {
    private static final IndexOptions OPTIONS =
            IndexOptions.defaults().withSchema(Schema.empty().with("left", FieldType.INTEGER));

    @TempDir
    Path folder;

    private static Document fields(String id, String json) {
        return Document.of(id, json.replace('\'', '"'));
    }

    private static Update changes(String id, String json) {
        return Update.of(fields(id, json));
    }

    private static String json(Index index, String id) {
        return index.get(id).orElseThrow().json().replace('"', '\'');
    }

    @Test
    void anUpdateChangesItsFieldsOnEveryTierAndOutlastsARestart() {
        long version;
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex("stock", OPTIONS);
            index.put(fields("tea", "{'name':'green tea','left':5,'box':{'w':1,'h':2}}"));
            index.update(fields("tea", "{'left':4}"));
            index.merge(Tier.FAST);
            index.update(fields("tea", "{'box':{'h':null,'d':3}}"));
            index.merge(Tier.COMPACT);
            version = index.update(fields("tea", "{'note':'fresh'}"));
        }
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.index("stock");
            assertEquals("{'name':'green tea','left':4,'box':{'w':1,'d':3},'note':'fresh'}", json(index, "tea"));
            assertEquals(version, index.get("tea").orElseThrow().version());
            assertEquals(1, index.count("+green +fresh +left:4 +box.d:3"));
        }
    }

    @Test
    void eachUpdateOfABatchSeesThoseBeforeItAndIsRejectedAlone() {
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex("stock", OPTIONS);
            WriteResult result = index.write(List.of(
                    Write.update(changes("a", "{'left':1}")),
                    Write.update(changes("a", "{'left':1,'gone':null}").orCreate()),
                    Write.update(changes("a", "{'left':1}")),
                    Write.update(changes("a", "{'left':'many'}")),
                    Write.update(changes("a", "{'left':2}")).ifVersion(7),
                    Write.update(changes("a", "{'left':1}").evenIfUnchanged()),
                    Write.update(changes("b", "{'left':9}").orCreate(fields("b", "{'new':true}"))),
                    Write.update(changes("b", "{'new':null}").keepingNulls())));
            assertEquals(
                    List.of(Kind.CONFLICT, Kind.BAD_DOCUMENT, Kind.CONFLICT),
                    result.rejected().values().stream()
                            .map(DunlinException::kind)
                            .toList());
            assertEquals(List.of(0, 3, 4), List.copyOf(result.rejected().keySet()));
            assertTrue(result.unchanged(2));
            assertEquals(result.version(1), result.version(2));
            assertFalse(result.unchanged(5));
            assertNotEquals(result.version(1), result.version(5));
            assertEquals("{'left':1}", json(index, "a"));
            assertEquals("{'new':null}", json(index, "b"));
        }
    }

    @Test
    void racingUpdatesOfOneDocumentLoseNoField() {
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex("stock", OPTIONS);
            IntStream.range(0, 40).parallel().forEach(at -> index.upsert(fields("a", "{'f" + at + "':1}")));
            assertEquals(40, json(index, "a").split(",", -1).length);
        }
    }

    @Test
    void anIndexThatStoresNoDocumentsRefusesByName() {
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex("bare", OPTIONS.withStore(false));
            DunlinException refusal = assertThrows(DunlinException.class, () -> index.upsert(fields("a", "{}")));
            assertTrue(refusal.getMessage().contains("\"bare\" stores no documents"), refusal.getMessage());
        }
    }
}
