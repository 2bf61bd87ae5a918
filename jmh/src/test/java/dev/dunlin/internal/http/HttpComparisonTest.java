package dev.dunlin.internal.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.http.Server.Cell;
import dev.dunlin.internal.http.Server.Hit;
import dev.dunlin.internal.http.Server.Kind;
import dev.dunlin.internal.http.Server.Port;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.http.HttpOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class HttpComparisonTest {
    @Test
    @Timeout(120)
    void bothOfDunlinsPortsGiveTheSameAnswersAndARefusalIsNoReply(@TempDir Path folder) throws IOException {
        NodeOptions options = NodeOptions.of(folder).withPort(0).withHttp(new HttpOptions(0, List.of()));
        try (Node node = Node.start(options);
                DunlinServer server = new DunlinServer(folder, new ProcessBuilder())) {
            server.port = node.web().orElseThrow().address().getPort();
            server.binaryPort = node.port();
            String longText = "green thé " + "and \"milk\"\n".repeat(30_000);
            List<Corpus.Entry> articles =
                    List.of(new Corpus.Entry("a/b c", "Tea", longText), new Corpus.Entry("2", "Green", "the green"));
            try (Connection connection = new Connection(server.port)) {
                connection.exchange(server.create());
                connection.exchange(server.write(articles));
                assertEquals(2, server.count(connection));
            }
            List<Port> ports = List.of(server.http(), server.new BinaryPort());
            assertEquals(
                    List.of(new Hit("a/b c", 0, "Tea", longText, false)),
                    server.http().answer(Kind.GET, "a/b c"));
            assertEquals(1, server.http().answer(Kind.PHRASE, "green the").size());
            for (Kind kind : Kind.values()) {
                Cell cell = new Cell(kind, List.of(kind == Kind.GET ? "a/b c" : "green the"));
                Agreement.checkSame(cell, ports.getFirst(), ports.getLast());
                assertEquals(1, Agreement.share(cell, server, ports.getLast(), difference -> fail(difference)));
                for (Port port : ports) {
                    assertEquals(1, port.pass(cell).length);
                    assertTrue(port.throughput(cell, 3, 0) > 0);
                }
            }
            assertThrows(IOException.class, () -> server.http().throughput(new Cell(Kind.GET, List.of("none")), 2, 0));
        }
    }

    @Test
    void aPeerMayScoreAHitDifferentlyButNotGiveAnotherDocument() {
        List<Hit> ours = List.of(new Hit("a", 2, "Tea", "green", false), new Hit("b", 1.999f, "", "", false));

        assertEquals(2, Agreement.commonHits(ours, List.of(ours.getLast().scoring(2.1f), ours.getFirst())));
        assertEquals(1, Agreement.commonHits(ours, List.of(new Hit("a", 2, "Tea", "", false), ours.getLast())));
        assertEquals(1, Agreement.commonHits(ours, List.of(ours.getFirst())));
    }
}
