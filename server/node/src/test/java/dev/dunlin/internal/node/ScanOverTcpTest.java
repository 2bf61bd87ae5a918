package dev.dunlin.internal.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.internal.node.net.TestLimits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ScanOverTcpTest {
    @TempDir
    Path folder;

    TestNode node;
    final List<String> written = new ArrayList<>();

    /** Leaves a sealed and a live segment of several pages, with deletes in each and one document above a page. */
    @BeforeEach
    void fill() throws IOException {
        node = new TestNode(folder);
        for (int half = 0; half < 2; half++) {
            node.books.merge("fast");
            WriteBatch batch = new WriteBatch();
            for (int id = 100 * half; id < 100 * half + 100; id++) {
                String json = TestNode.text(id + " ".repeat(id == 50 ? 1 << 20 : 3000));
                batch.put("" + id, json);
                written.add(id + " " + json);
            }
            node.books.write(batch);
        }
        node.books.write(new WriteBatch().delete("0").delete("199"));
        written.removeFirst();
        written.removeLast();
    }

    @AfterEach
    void stop() {
        node.close();
        assertEquals(List.of(), node.logged);
    }

    @Test
    void aScanGivesOneSnapshotInOrderWhateverIsWrittenAndMergedMeanwhile() {
        List<String> scanned = new ArrayList<>();
        node.books.scan(document -> {
            if (scanned.isEmpty()) {
                node.books.deleteByQuery("*");
                node.books.put("150", "{}");
                node.books.merge("fast");
            }
            scanned.add(document.toString());
        });
        assertEquals(written, scanned);
        scanned.clear();
        node.books.scan(document -> scanned.add(document.toString()));
        assertEquals(List.of("150 {}"), scanned);
    }

    @Test
    void aRestartFailsAScanRatherThanEndingItShort() {
        TestNode.assertFails(
                ErrorKind.CONNECTION_LOST,
                "before the scan's end",
                () -> node.books.scan(document -> {
                    if (document.id().equals("1")) {
                        restart();
                    }
                }));
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void anAbandonedScanLetsGoOfItsSegments() throws Exception {
        assertThrows(
                IllegalStateException.class,
                () -> node.books.scan(_ -> {
                    assertTrue(hasMappings());
                    node.client.dropIndex("books");
                    throw new IllegalStateException();
                }));
        for (int waits = 0; waits < 1000 && hasMappings(); waits++) {
            Thread.sleep(Duration.ofMillis(10));
        }
        assertFalse(hasMappings());
    }

    @Test
    void anIndexWithoutTextGivesIdsAndAMissingOneAnError() {
        RemoteIndex bare = node.client.index("bare");
        TestNode.assertFails(ErrorKind.NO_SUCH_INDEX, "bare", () -> bare.scan(_ -> {}));
        node.client.createIndex("bare", IndexOptions.defaults().withStore(false));
        bare.put("a", TestNode.text("tea"));
        List<String> scanned = new ArrayList<>();
        bare.scan(document -> scanned.add(document.id() + " " + document.json().isPresent()));
        assertEquals(List.of("a false"), scanned);
    }

    @Test
    @Timeout(60)
    @EnabledOnOs(OS.LINUX)
    void aScanWhoseClientRestsLetsGoOfItsSegments() throws IOException {
        node.close();
        node = new TestNode(
                folder,
                options -> options.withLimits(TestLimits.with(limits -> limits.scan = Duration.ofMillis(50))),
                ClientOptions.defaults());
        TestNode.assertFails(
                ErrorKind.LIMIT_EXCEEDED,
                "50 ms (--scan-timeout)",
                () -> node.books.scan(document -> {
                    if (document.id().equals("1")) {
                        node.client.dropIndex("books");
                        while (hasMappings()) {
                            LockSupport.parkNanos(5_000_000);
                        }
                    }
                }));
    }

    private void restart() {
        try {
            node.restart();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private boolean hasMappings() {
        try {
            return Files.readString(Path.of("/proc/self/maps")).contains(folder.toString());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
