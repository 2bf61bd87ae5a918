package dev.dunlin.internal.node.net;

import static dev.dunlin.internal.node.net.RawClient.ping;
import static dev.dunlin.internal.node.net.ScriptedServer.askFor;
import static dev.dunlin.internal.node.net.ScriptedServer.largePing;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import dev.dunlin.internal.protocol.messages.StatsReplyDecoder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class OverloadTest {
    private static final NetworkLimits IMPATIENT = TestLimits.with(limits -> limits.queue = Duration.ofMillis(150));

    @Test
    void aBacklogInTheSocketsIsShedWithARetryableFailureAndTheServerRecovers() throws Exception {
        try (ScriptedServer server = start()) {
            List<RawClient> clients = List.of(server.greet(), server.greet(), server.greet());
            // An inbox holds eight of these, so nearly all of the queue is in the sockets.
            int requests = 60;
            for (RawClient client : clients) {
                client.send(searches(requests, 1000));
            }
            int shed = 0;
            for (RawClient client : clients) {
                for (int i = 0; i < requests; i++) {
                    shed += isShed(client.read()) ? 1 : 0;
                }
            }
            assertTrue(shed > 0 && shed < clients.size() * requests, shed + " were shed");
            clients.getFirst().send(askFor(2, 1));
            assertFalse(isShed(clients.getFirst().read()));
        }
    }

    @Test
    void aClientsOwnPipelineIsNoOverload() throws Exception {
        try (ScriptedServer server = start()) {
            RawClient client = server.greet();
            client.send(searches(60, 1000));
            for (int i = 0; i < 60; i++) {
                assertFalse(isShed(client.read()));
            }
        }
    }

    @Test
    void aRequestPastTheOperatorsLimitIsRefusedAloneAndForGood() throws Exception {
        NetworkLimits small = TestLimits.with(limits -> limits.requestBytes = 1 << 20);
        NetworkLimits tight = TestLimits.with(limits -> limits.bufferBytes = (8 << 20) / 7 + 1);
        for (NetworkLimits limits : List.of(small, tight)) {
            try (ScriptedServer server = new ScriptedServer(limits)) {
                RawClient client = server.greet();
                client.send(largePing(2, (1 << 20) + 64), largePing(3, 1 << 20), ping(4));
                String flag = limits.equals(small) ? "1048576 (--max-request-size)" : "(--network-memory)";
                assertFalse(
                        client.expectFailure(2, ErrorCode.LIMIT_EXCEEDED, flag).retryable());
                client.expectDone(3);
                client.expectDone(4);
            }
        }
    }

    private static ScriptedServer start() throws IOException {
        ScriptedServer server = new ScriptedServer(IMPATIENT);
        server.onSearch = exchange -> {
            exchange.beginRead();
            LockSupport.parkNanos(5_000_000);
        };
        return server;
    }

    private static byte[][] searches(int count, int queryBytes) {
        return IntStream.range(2, 2 + count)
                .mapToObj(id -> RawClient.search(id, "", " ".repeat(queryBytes), 1))
                .toArray(byte[][]::new);
    }

    private static boolean isShed(Frame reply) {
        if (reply.type() == StatsReplyDecoder.TEMPLATE_ID) {
            return false;
        }
        FailureDecoder failure = reply.open(new FailureDecoder());
        assertEquals(ErrorCode.OVERLOADED, failure.code());
        assertTrue(failure.flags().retryable());
        assertTrue(reply.text(failure::wrapMessage).contains("150 ms (--queue-timeout)"));
        return true;
    }
}
