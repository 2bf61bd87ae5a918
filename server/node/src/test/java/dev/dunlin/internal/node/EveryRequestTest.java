package dev.dunlin.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.access.Tokens;
import dev.dunlin.internal.node.net.RawClient;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Sends every request in the protocol's schema with every kind of token, so a new message is covered when it is added. */
@Timeout(60)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class EveryRequestTest {
    /** The rights are stated twice on purpose: to change one, or to add a message, takes a decision here too. */
    private static final Map<String, List<String>> RIGHTS = Map.of(
            "any", List.of("Hello", "Ping", "ListIndexes", "ListAliases", "ChangeAliases"),
            "read",
                    List.of(
                            "Search",
                            "FullSearch",
                            "OptionSearch",
                            "MultiSearch",
                            "Suggest",
                            "FilteredSuggest",
                            "Analyze",
                            "Get",
                            "Scan",
                            "Stats",
                            "GetSchema",
                            "GetVocabulary",
                            "GetRebuild",
                            "ShardRead"),
            "write", List.of("Write", "DeleteByQuery", "Declare"),
            "admin", List.of("CreateIndex", "DropIndex", "Merge", "Backup", "Restore", "Rebuild", "CancelRebuild"));

    /** Longer than any block, as a later version's may be. It is all zeros. */
    private static final int BLOCK_BYTES = 64;

    private static final String PADDING = "-0123456789abcdef";

    private Node node;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        StringBuilder tokens = new StringBuilder();
        for (Right right : Right.values()) {
            tokens.append("%1$s %1$s%2$s %1$s:books admin:decoy;".formatted(right.word(), PADDING));
        }
        node = Node.start(NodeOptions.of(folder)
                .withPort(0)
                .withReaders(1)
                .withAccess(Access.OPEN.withTokens(Tokens.parse(tokens.toString(), "test"), null)));
    }

    @AfterAll
    void stop() {
        node.close();
    }

    Stream<Named<Element>> requests() throws Exception {
        try (InputStream schema = Wire.class.getResourceAsStream("/dunlin-protocol.xml")) {
            Element root = DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .parse(schema)
                    .getDocumentElement();
            return children(root, "sbe:message").stream()
                    .filter(message -> Integer.parseInt(message.getAttribute("id")) < FailureDecoder.TEMPLATE_ID)
                    .map(message -> Named.of(message.getAttribute("name"), message));
        }
    }

    @ParameterizedTest
    @MethodSource("requests")
    void aMissingOrWrongTokenEndsTheConnectionBeforeTheRequestIsLookedAt(Element message) throws IOException {
        for (String token : List.of("", "admin", "admin" + PADDING + "0", "Admin" + PADDING)) {
            try (RawClient client = new RawClient(node.address())) {
                client.send(FrameWriter.magic(), RawClient.hello(1, token), frame(message, "books"));
                client.expectGoodbye(ErrorCode.UNAUTHENTICATED, token.isEmpty() ? "none was given" : "does not accept");
            }
        }
        try (RawClient client = new RawClient(node.address())) {
            client.send(FrameWriter.magic(), frame(message, "books"));
            boolean isHello = message.getAttribute("name").equals("Hello");
            client.expectGoodbye(isHello ? ErrorCode.UNAUTHENTICATED : ErrorCode.PROTOCOL, "");
        }
    }

    @ParameterizedTest
    @MethodSource("requests")
    void aTokenPassesOnlyWithTheRightOnThatIndex(Element message) throws IOException {
        String name = message.getAttribute("name");
        String declared = message.getAttribute("semanticType");
        assertTrue(
                RIGHTS.getOrDefault(declared, List.of()).contains(name),
                name + " needs a semanticType in the schema, and the same one in this test");
        for (Right held : Right.values()) {
            try (RawClient client = RawClient.greeted(node.address(), held.word() + PADDING)) {
                for (String index : List.of("books", "films", "books2", "")) {
                    boolean allowed = Right.named(declared)
                            .map(needed -> index.equals("books") && held.compareTo(needed) >= 0)
                            .orElse(true);
                    client.send(frame(message, index));
                    if (allowed) {
                        assertPassed(client.read());
                    } else {
                        String refusal = "no " + declared + " right on the index \"" + index + "\"";
                        assertFalse(client.expectFailure(2, ErrorCode.FORBIDDEN, refusal)
                                .retryable());
                    }
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("requests")
    void aRequestCutShortAnywhereNeverReachesAnIndex(Element message) throws IOException {
        byte[] whole = frame(message, "films");
        try (RawClient client = RawClient.greeted(node.address(), "admin" + PADDING)) {
            for (int length = Wire.PREFIX_BYTES;
                    !message.getAttribute("semanticType").equals("any") && length < whole.length;
                    length++) {
                byte[] cut = Arrays.copyOf(whole, length);
                ByteBuffer.wrap(cut).order(ByteOrder.LITTLE_ENDIAN).putInt(length - Wire.LENGTH_BYTES);
                client.send(cut);
                ErrorCode code = client.read().open(new FailureDecoder()).code();
                assertTrue(code == ErrorCode.PROTOCOL || code == ErrorCode.FORBIDDEN, length + ": " + code);
            }
            client.expectPong();
        }
    }

    private static void assertPassed(Frame reply) {
        assertEquals(2, reply.requestId());
        if (reply.type() == FailureDecoder.TEMPLATE_ID) {
            assertNotEquals(
                    ErrorCode.FORBIDDEN, reply.open(new FailureDecoder()).code());
        }
    }

    /** Every text but the index's name is that of an index on which each token has every right. */
    private static byte[] frame(Element message, String index) {
        ByteBuffer bytes = ByteBuffer.allocate(4096).order(ByteOrder.LITTLE_ENDIAN);
        bytes.putInt(0).putShort((short) BLOCK_BYTES).putShort(Short.parseShort(message.getAttribute("id")));
        bytes.putShort((short) 1).putShort((short) Wire.VERSION).putLong(2).putInt(0);
        fill(bytes, message, index);
        bytes.putInt(0, bytes.position() - Wire.LENGTH_BYTES);
        return Arrays.copyOf(bytes.array(), bytes.position());
    }

    private static void fill(ByteBuffer bytes, Element parent, String index) {
        bytes.put(new byte[BLOCK_BYTES]);
        for (Element group : children(parent, "group")) {
            bytes.putShort((short) BLOCK_BYTES).putInt(2);
            fill(bytes, group, "decoy");
            fill(bytes, group, "decoy");
        }
        for (Element data : children(parent, "data")) {
            byte[] text = (data.getAttribute("name").equals("index") ? index : "decoy").getBytes(UTF_8);
            bytes.putInt(text.length).put(text);
        }
    }

    private static List<Element> children(Element parent, String tag) {
        NodeList nodes = parent.getChildNodes();
        return IntStream.range(0, nodes.getLength())
                .mapToObj(nodes::item)
                .filter(child -> child.getNodeName().equals(tag))
                .map(Element.class::cast)
                .toList();
    }
}
