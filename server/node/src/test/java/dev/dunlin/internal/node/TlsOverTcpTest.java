package dev.dunlin.internal.node;

import static dev.dunlin.internal.node.TestNode.assertFails;
import static dev.dunlin.internal.node.access.TestTls.file;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.StoredDocument;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.ServerTls;
import dev.dunlin.internal.node.access.TestTls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class TlsOverTcpTest {
    @TempDir
    Path folder;

    @Test
    void documentsOfEverySizeCrossInBothDirectionsPipelinedAndAfterARestart() throws IOException {
        Access access = TestTls.serving("server");
        try (TestNode test = new TestNode(folder, options -> options.withAccess(access), trusting())) {
            Random random = new Random(7);
            List<String> documents = IntStream.range(0, 60)
                    .mapToObj(i -> "{\"n\":" + i + " ".repeat(random.nextInt(1 << (i % 20 + 1))) + "}")
                    .toList();
            IntStream.range(0, documents.size())
                    .mapToObj(i -> test.books.writeAsync(new WriteBatch().put("d" + i, documents.get(i))))
                    .toList()
                    .forEach(CompletableFuture::join);
            test.restart();
            assertEquals(
                    documents,
                    IntStream.range(0, documents.size()).mapToObj(i -> test.books.getAsync("d" + i)).toList().stream()
                            .map(reply ->
                                    reply.join().flatMap(StoredDocument::json).orElse(""))
                            .toList());
            String large = "{" + " ".repeat(1 << 20) + "}";
            test.books.put("large", large);
            assertEquals(Optional.of(large), test.books.get("large").flatMap(StoredDocument::json));
            assertEquals(List.of(), test.logged);
        }
    }

    @Test
    void theClientAcceptsOnlyAValidCertificateForItsHostAndRenewalsNeedNoRestart() throws IOException {
        Path certificate = Files.copy(file("server.pem"), folder.resolve("pem"));
        Path key = Files.copy(file("server.key"), folder.resolve("key"));
        Access access = Access.OPEN.withTls(ServerTls.ofPem(certificate, key, ""));
        try (TestNode test = new TestNode(folder.resolve("data"), options -> options.withAccess(access), trusting())) {
            ClientOptions stranger = ClientOptions.defaults().withTls(file("elsewhere.pem"));
            assertFails(ErrorKind.TLS, "not signed by one that the client trusts", () -> connect(test, stranger));
            assertFails(ErrorKind.PROTOCOL, "the server needs TLS", () -> connect(test, ClientOptions.defaults()));
            for (String name : List.of("elsewhere", "rsa", "expired", "edwards")) {
                Files.copy(file(name + ".pem"), certificate, REPLACE_EXISTING);
                Files.copy(file(name + ".key"), key, REPLACE_EXISTING);
                List.of(1, 2).forEach(_ -> access.refresh((_, cause) -> test.logged.add(cause)));
                ClientOptions fresh = trusting();
                switch (name) {
                    case "elsewhere" -> assertFails(ErrorKind.TLS, "127.0.0.1", () -> connect(test, fresh));
                    case "expired" -> assertFails(ErrorKind.TLS, "has expired", () -> connect(test, fresh));
                    default -> connect(test, fresh);
                }
                test.client.ping();
            }
            assertEquals(List.of(), test.logged);
        }
    }

    @Test
    void aClientThatAsksForTlsNeverFallsBackToPlainText() throws IOException {
        try (TestNode test = new TestNode(folder)) {
            ClientOptions options = trusting();
            assertFails(ErrorKind.TLS, "the server does not use TLS", () -> connect(test, options));
        }
    }

    private static ClientOptions trusting() throws IOException {
        return ClientOptions.defaults().withTls(file("ca.pem"));
    }

    private static void connect(TestNode test, ClientOptions options) {
        DunlinClient.connect("127.0.0.1", test.node.port(), options).close();
    }
}
