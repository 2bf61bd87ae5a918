package dev.dunlin.client;

import static dev.dunlin.client.Failures.aside;
import static dev.dunlin.client.Failures.assertFails;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.Failures.Verdict;
import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class ConnectingTest {
    private static final ClientOptions HASTY = ClientOptions.defaults().withConnectTimeout(Duration.ofMillis(300));

    @Test
    void aServerThatNeverShakesHandsIsUnavailable() throws IOException {
        try (ScriptedServer server = new ScriptedServer()) {
            server.greeter = peer -> {};
            String message = assertFails(ErrorKind.UNAVAILABLE, Verdict.RETRYABLE, aside(() -> server.connect(HASTY)))
                    .getMessage();
            assertTrue(message.contains(":" + server.port()), message);
        }
    }

    @Test
    void anotherKindOfServerIsNamedAsSuch() throws IOException {
        try (ScriptedServer server = new ScriptedServer()) {
            server.greeter = peer -> peer.write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
            var call = aside(() -> server.connect(ClientOptions.defaults()));
            assertTrue(assertFails(ErrorKind.PROTOCOL, Verdict.FINAL, call)
                    .getMessage()
                    .contains("is not a Dunlin server"));
        }
    }

    @Test
    void aRefusedHandshakeGivesTheServersReason() throws IOException {
        try (ScriptedServer server = new ScriptedServer()) {
            server.greeter = peer -> {
                peer.write(FrameWriter.magic());
                peer.fail(Wire.CONNECTION_ID, ErrorCode.UNSUPPORTED.value(), false);
            };
            assertFails(ErrorKind.UNSUPPORTED, Verdict.FINAL, aside(() -> server.connect(ClientOptions.defaults())));
        }
    }

    @Test
    void attemptsBackOffAndEndAtTheConnectTimeout() throws Exception {
        try (ScriptedServer server = new ScriptedServer();
                DunlinClient client =
                        server.connect(ClientOptions.defaults().withConnectTimeout(Duration.ofSeconds(1)))) {
            server.greeter = ScriptedServer.Peer::hangUp;
            server.next().hangUp();
            var pipelined = client.index("books").writeAsync(new WriteBatch().put("a", "{}"));
            assertFails(
                    ErrorKind.UNAVAILABLE,
                    Verdict.RETRYABLE,
                    aside(() -> client.index("books").put("a", "{}")));
            assertFails(ErrorKind.UNAVAILABLE, Verdict.RETRYABLE, pipelined);
            // Pauses of at least 5, 10, 20 ... ms leave room for eight attempts a second, by each of the two threads.
            assertTrue(server.connections() <= 1 + 2 * 9, server.connections() + " connections");
        }
    }
}
