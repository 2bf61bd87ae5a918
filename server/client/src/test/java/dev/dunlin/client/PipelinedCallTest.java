package dev.dunlin.client;

import static dev.dunlin.client.Failures.aside;
import static dev.dunlin.client.Failures.assertFails;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.Failures.Verdict;
import dev.dunlin.client.ScriptedServer.Peer;
import dev.dunlin.client.ScriptedServer.Request;
import dev.dunlin.internal.protocol.messages.DoneEncoder;
import dev.dunlin.internal.protocol.messages.SearchReplyEncoder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class PipelinedCallTest {
    private ScriptedServer server;
    private DunlinClient client;
    private RemoteIndex index;

    @BeforeEach
    void listen() throws IOException {
        server = new ScriptedServer();
    }

    @AfterEach
    void close() {
        server.close();
        client.close();
    }

    @Test
    void callsGoOutInOrderAndRepliesMayComeInAnyOrder() throws Exception {
        connect(ClientOptions.defaults());
        List<CompletableFuture<Optional<StoredDocument>>> calls = new ArrayList<>();
        for (int i = 0; i < 1000; i++) {
            calls.add(index.getAsync("key" + i));
        }
        Peer peer = server.next();
        List<Request> requests = new ArrayList<>();
        for (int i = 0; i < calls.size(); i++) {
            requests.add(peer.read());
            assertEquals("key" + i, requests.get(i).key());
        }
        Collections.shuffle(requests, new Random(1));
        requests.forEach(peer::answer);
        for (int i = 0; i < calls.size(); i++) {
            assertEquals(
                    Optional.of("key" + i), calls.get(i).join().orElseThrow().json());
        }
    }

    @Test
    void aBrokenConnectionFailsItsWritesAndResendsItsReads() throws Exception {
        connect(ClientOptions.defaults());
        var read = index.getAsync("read");
        var write = put("write");
        Peer first = server.next();
        first.read();
        first.read();
        first.hangUp();
        assertFails(ErrorKind.CONNECTION_LOST, Verdict.OUTCOME_UNKNOWN, write);
        var later = put("later");
        assertEquals(List.of("read", "later"), answerAll(server.next(), 2));
        assertTrue(read.join().isPresent());
        assertEquals(Outcome.STORED, later.join().outcome(0));
    }

    @Test
    void afterAGoodbyeTheUnansweredWritesAreResentInOrder() throws Exception {
        connect(ClientOptions.defaults());
        var writes = List.of(put("a"), put("b"), put("c"));
        Peer first = server.next();
        first.answer(first.read());
        first.read();
        first.sayGoodbye();
        assertEquals(List.of("b", "c"), answerAll(server.next(), 2));
        writes.forEach(write -> assertEquals(Outcome.STORED, write.join().outcome(0)));
    }

    @Test
    void aGoodbyeThatComesWithTheWelcomeCostsNoWrite() throws Exception {
        connect(ClientOptions.defaults());
        server.greeter = leaving -> {
            server.greeter = peer -> {
                peer.welcome();
                peer.answer(peer.read());
            };
            leaving.atOnce(() -> {
                leaving.welcome();
                leaving.sayGoodbye();
            });
            leaving.hangUp();
        };
        assertEquals(Outcome.STORED, put("a").join().outcome(0));
        assertEquals(3, server.connections());
    }

    @Test
    void aGoodbyeIsReadAlthoughTheClientWritesToTheClosedSocketFirst() throws Exception {
        connect(ClientOptions.defaults());
        CompletableFuture<Boolean> stalled = new CompletableFuture<>();
        CompletableFuture<Boolean> resumed = new CompletableFuture<>();
        var first = put("a").thenApply(result -> stalled.complete(true) && resumed.join());
        Peer leaving = server.next();
        leaving.answer(leaving.read());
        stalled.join();
        leaving.sayGoodbye();
        leaving.hangUp();
        var second = put("b");
        resumed.complete(true);
        assertEquals(List.of("b"), answerAll(server.next(), 1));
        assertTrue(first.join());
        assertEquals(Outcome.STORED, second.join().outcome(0));
    }

    @Test
    void aFullWindowHoldsTheNextCallBack() throws Exception {
        connect(ClientOptions.defaults().withMaxInFlight(2));
        var calls = List.of(put("a"), put("b"));
        var refused = index.searchAsync(SearchRequest.of("a").withTimeout(Duration.ofMillis(50)));
        assertTrue(assertFails(ErrorKind.DEADLINE_EXCEEDED, Verdict.RETRYABLE, refused)
                .getMessage()
                .contains("could not be sent"));
        var waiting = aside(() -> put("c").join());
        assertEquals(List.of("a", "b", "c"), answerAll(server.next(), 3));
        assertEquals(Outcome.STORED, waiting.join().outcome(0));
        assertTrue(calls.stream().allMatch(CompletableFuture::isDone));
    }

    @Test
    void aStageThatFindsTheWindowFullFailsInsteadOfDeadlocking() throws Exception {
        connect(ClientOptions.defaults().withMaxInFlight(1));
        var chained = put("a").thenApply(result -> List.of(put("b"), put("c")));
        assertEquals(List.of("a", "b"), answerAll(server.next(), 2));
        assertFails(ErrorKind.OVERLOADED, Verdict.RETRYABLE, chained.join().get(1));
    }

    @Test
    void aLateReplyIsIgnoredAndTheConnectionGoesOn() throws Exception {
        connect(ClientOptions.defaults());
        var first = put("first");
        Peer peer = server.next();
        peer.answer(peer.read());
        first.join();
        var late = index.searchAsync(SearchRequest.of("a").withTimeout(Duration.ofMillis(300)));
        Request request = peer.read();
        assertFails(ErrorKind.DEADLINE_EXCEEDED, Verdict.RETRYABLE, late);
        peer.answer(request);
        var next = put("next");
        peer.answer(peer.read());
        assertEquals(Outcome.STORED, next.join().outcome(0));
    }

    @Test
    void aServerThatStopsReadingTimesCallsOutAndIsReplaced() throws Exception {
        connect(ClientOptions.defaults().withCallTimeout(Duration.ofMillis(500)));
        var begun = index.writeAsync(new WriteBatch().put("large", new byte[16 << 20]));
        var behind = put("behind");
        server.next();
        assertFails(ErrorKind.DEADLINE_EXCEEDED, Verdict.OUTCOME_UNKNOWN, begun);
        assertFails(ErrorKind.DEADLINE_EXCEEDED, Verdict.RETRYABLE, behind);
        var patient = index.searchAsync(SearchRequest.of("a").withTimeout(Duration.ofSeconds(20)));
        Peer fresh = server.next();
        fresh.reply(fresh.read().id(), new SearchReplyEncoder(), reply -> {
            reply.total(3).hitsCount(0);
            reply.notes("").indexes("");
        });
        assertEquals(OptionalLong.of(3), patient.join().total());
    }

    @Test
    void aReplyOfTheWrongTypeEndsTheConnection() throws Exception {
        connect(ClientOptions.defaults());
        var write = put("a");
        Peer peer = server.next();
        peer.reply(peer.read().id(), new DoneEncoder(), done -> {});
        assertFails(ErrorKind.PROTOCOL, Verdict.OUTCOME_UNKNOWN, write);
    }

    @Test
    void closingWaitsForTheCallsInFlight() throws Exception {
        connect(ClientOptions.defaults());
        var write = put("a");
        var doneAtClose = aside(() -> {
            client.close();
            return write.isDone();
        });
        Thread.sleep(50);
        answerAll(server.next(), 1);
        assertTrue(doneAtClose.join());
        assertEquals(Outcome.STORED, write.join().outcome(0));
    }

    private void connect(ClientOptions options) throws InterruptedException {
        client = server.connect(options);
        index = client.index("books");
        // That connection is for blocking calls.
        server.next();
    }

    private CompletableFuture<WriteResult> put(String id) {
        return index.writeAsync(new WriteBatch().put(id, "{}"));
    }

    private static List<String> answerAll(Peer peer, int count) {
        List<String> keys = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Request request = peer.read();
            keys.add(request.key());
            peer.answer(request);
        }
        return keys;
    }
}
