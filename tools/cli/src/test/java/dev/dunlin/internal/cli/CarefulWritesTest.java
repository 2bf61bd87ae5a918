package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.output.JsonTree;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class CarefulWritesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void aPutOrDeleteCanRequireAVersionOrANewId(String kind) throws IOException {
        try (Place place = new Place(kind, folder)) {
            place.run("create").ok();
            String first =
                    place.run("put", "--if-absent", "a", "{\"n\":1}").ok().strip();
            place.run("put", "--if-absent", "a", "{}").fails(1, "exists already");
            assertEquals(
                    "{\"version\":" + first + ",\"document\":{\"id\":\"a\",\"n\":1}}\n",
                    place.run("get", "--with-version", "a").ok());

            String edited = place.run("get", "a").ok().replace("1", "2");
            String second = place.feed(edited, "put", "--if-version", first, "a", "-")
                    .ok()
                    .strip();
            place.run("put", "--if-version", first, "a", "{}").fails(1, "is in version " + second);
            place.run("delete", "--if-version", first, "a").fails(1, "is in version " + second);
            assertEquals(edited, place.run("get", "a").ok());
            place.run("delete", "--if-version", second, "a").ok();
            place.run("get", "a").fails(1, "no document");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void anUpdateOfOneDocumentOrOfAFileKeepsTheOtherFields(String kind) throws IOException {
        try (Place place = new Place(kind, folder)) {
            place.run("create").ok();
            place.run("update", "a", "{}").fails(1, "does not exist");
            String first = place.run("update", "--upsert", "a", "{\"n\":1,\"old\":2}")
                    .ok()
                    .strip();
            assertEquals(first, place.run("update", "a", "{\"n\":1}").ok().strip());
            place.run("update", "--if-version", first, "a", "{\"tag\":\"x\"}").ok();
            place.run("update", "--if-version", first, "a", "{}").fails(1, "is in version");

            String lines = "{\"id\":\"a\",\"n\":3,\"old\":null}\n{\"id\":\"b\",\"n\":4}";
            place.feed(lines, "index", "--update", "-").fails(1, "no document has the id \"b\"");
            place.feed(lines, "index", "--upsert", "-").ok();
            String again = place.feed(lines, "index", "--update", "-").error();
            assertTrue(again.contains("updated 2"), again);
            assertEquals(
                    "{\"id\":\"a\",\"n\":3,\"tag\":\"x\"}\n{\"id\":\"b\",\"n\":4}\n",
                    place.run("export").ok());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void aDryRunDeletesNothingAndProgramsGetTheNotesThatPeopleGet(String kind) throws IOException {
        try (Place place = new Place(kind, folder)) {
            place.feed("{\"id\":1,\"status\":\"old\"}\n{\"id\":2,\"status\":\"keep\"}", "index", "-")
                    .ok();
            assertTrue(place.run("delete", "--dry-run", "--query", "status:old")
                    .error()
                    .contains("would delete 1 document;"));
            assertTrue(place.run("delete", "--dry-run", "--json", "--query", "*")
                    .ok()
                    .startsWith("{\"total\":2,"));
            place.run("delete", "--dry-run", "--query=-staus:keep").fails(2, "\"status\"");
            place.run("delete", "--dry-run", "1").fails(2, "needs --query");
            assertEquals(List.of("1", "2"), place.ids("*"));

            String note = JsonTree.parse(
                            place.run("search", "--json", "staus:old").ok())
                    .get("notes")
                    .elements()
                    .getFirst()
                    .text();
            assertTrue(note.contains("\"staus\""), note);
            assertTrue(place.run("search", "staus:old").error().contains("note: " + note));
        }
    }
}
