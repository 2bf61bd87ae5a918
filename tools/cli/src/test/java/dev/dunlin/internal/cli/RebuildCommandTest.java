package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class RebuildCommandTest {
    @TempDir
    Path folder;

    private String schema(String fields) throws IOException {
        return Files.writeString(folder.resolve("schema.json"), "{\"fields\":{" + fields + "}}")
                .toString();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void aRefusedDeclarationPointsToARebuildWhichNamesWhatDoesNotFit(String kind) throws IOException {
        try (Place place = new Place(kind, folder.resolve("data"))) {
            place.feed("{\"id\":1,\"text\":\"walking\",\"n\":\"7\"}\n{\"id\":2,\"n\":\"many\"}", "index", "-")
                    .ok();
            place.run("schema", "--add", schema("\"n\":\"integer\"")).fails(2, "dunlin rebuild");
            place.run("rebuild", "--schema", schema("\"n\":\"integer\"")).fails(1, "the document \"2\"");
            assertTrue(place.run("stats").ok().contains("REBUILD STOPPED"));

            place.run("update", "2", "{\"n\":8}").ok();
            place.run("rebuild", "--schema", schema("\"n\":\"integer\"")).ok();
            place.run("rebuild", "--analyzer", "english", "--schema", schema("\"tag\":\"keyword\""))
                    .ok();
            assertEquals(List.of("1"), place.ids("+walk +n:<8"));
            assertTrue(place.run("schema").ok().contains("\"n\""));

            place.run("rebuild", "--replace-schema", "--schema", schema("")).ok();
            assertEquals("{\"fields\":{}}", place.run("schema").ok().strip());
            assertEquals(List.of("1"), place.ids("walk"));
            assertTrue(place.run("rebuild", "--cancel").error().contains("no rebuild is under way"));
            place.run("rebuild", "--analyzer", "klingon").fails(2, "klingon");
            place.run("create", "--index", "bare", "--no-store").ok();
            place.run("rebuild", "--index", "bare").fails(2, "\"bare\" stores no documents");
        }
    }
}
