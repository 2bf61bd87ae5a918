package dev.dunlin.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.NewToken;
import dev.dunlin.internal.node.access.Tokens;
import dev.dunlin.internal.node.http.HttpOptions;
import dev.dunlin.internal.node.http.routes.WebPort;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameInput;
import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import dev.dunlin.internal.protocol.messages.HelloEncoder;
import dev.dunlin.internal.protocol.messages.SearchEncoder;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sends searches and gets to a second pair of ports, on loopback, so that the whole way from socket to socket is
 * compiled. The real ports count and log none of them. If the node has tokens, these ports accept only one that is made
 * for the purpose. One thread owns it.
 */
final class Rehearsal implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";

    private static final Pattern FIRST_ID = Pattern.compile("\"hits\":\\[\\{\"id\":\"([^\"]+)");

    /** The kinds of request. Each gets a share of the time, since some are a hundred times slower than others while cold. */
    private enum Shape {
        BINARY(3),
        IDS(4),
        DOCUMENTS(4),
        STRUCTURED(2),
        TYPED(3),
        SNIPPETS(2);

        final int share;

        Shape(int share) {
            this.share = share;
        }
    }

    private final String index;
    private final String token;
    private final Ports ports;
    private final ByteBuffer reply = ByteBuffer.allocate(64 << 10);
    private final FrameInput frames = new FrameInput(64 << 10);
    private final Frame frame = new Frame();
    private int timeoutMs;

    Rehearsal(NodeOptions node, String index) throws IOException {
        this.index = index;
        NodeOptions options =
                NodeOptions.of(node.dataFolder()).withPort(0).withReaders(1).withLog(node.log());
        if (node.access().needsTokens()) {
            NewToken made = new NewToken("rehearsal", List.of("read:" + index));
            token = made.secret();
            options = options.withAccess(Access.OPEN.withTokens(Tokens.parse(made.entry(), "the rehearsal"), null));
        } else {
            token = "";
        }
        ports = Ports.bind(node.http() == null ? options : options.withHttp(new HttpOptions(0, List.of())));
    }

    /** Goes on until a time, with a time-out for each search. Returns how many searches succeeded. */
    int run(
            Supplier<RequestHandler> handlers,
            Service service,
            Engine engine,
            Supplier<String> queries,
            long endNs,
            int searchMs)
            throws IOException {
        timeoutMs = searchMs;
        ports.serve(1, handlers, service, engine);
        WebPort web = ports.web();
        InetSocketAddress address = ports.binary().address();
        int succeeded = 0;
        try (SocketChannel binary = SocketChannel.open(address);
                SocketChannel http = web == null
                        ? null
                        : SocketChannel.open(new InetSocketAddress(
                                address.getAddress(), web.address().getPort()))) {
            binary.write(ByteBuffer.wrap(FrameWriter.magic()));
            call(
                    binary,
                    FrameWriter.encode(
                            new HelloEncoder(),
                            0,
                            hello -> hello.oldestVersion(Wire.OLDEST_VERSION).token(token)));
            Map<Shape, Long> spentNs = new EnumMap<>(Shape.class);
            (http == null ? EnumSet.of(Shape.BINARY) : EnumSet.allOf(Shape.class))
                    .forEach(shape -> spentNs.put(shape, 0L));
            for (int round = 0; round < spentNs.size() || System.nanoTime() - endNs < 0; round++) {
                Shape shape = Collections.min(spentNs.entrySet(), Map.Entry.comparingByValue())
                        .getKey();
                long startNs = System.nanoTime();
                boolean answered = (http == null || shape == Shape.BINARY)
                        ? search(binary, queries.get(), round)
                        : searchAndGet(http, shape, queries.get(), round);
                succeeded += answered ? 1 : 0;
                spentNs.merge(shape, 1 + (System.nanoTime() - startNs) / shape.share, Long::sum);
            }
        }
        return succeeded;
    }

    private boolean search(SocketChannel binary, String query, int round) throws IOException {
        return call(binary, FrameWriter.encode(new SearchEncoder(), 0, search -> {
            search.flags().count(round % 3 == 0).fields(round % 4 == 0);
            search.maxHits(10).skipHits(0).index(index).query(query);
        }));
    }

    private boolean call(SocketChannel binary, byte[] request) throws IOException {
        new FrameWriter().stamp(request, 1, timeoutMs);
        binary.write(ByteBuffer.wrap(request));
        while (!frames.peek(frame)) {
            checkOpen(frames.read(binary));
        }
        boolean succeeded = frame.type() != FailureDecoder.TEMPLATE_ID;
        frames.skip();
        return succeeded;
    }

    private boolean searchAndGet(SocketChannel http, Shape shape, String query, int round) throws IOException {
        String words = query.replace("+", "").replace("-", "").replace("\"", "");
        String total = round % 3 == 0 ? "" : "&total=false";
        String options = switch (shape) {
            case BINARY, IDS -> "&fields=false&q=" + escape(query);
            case DOCUMENTS -> "&q=" + escape(query);
            case SNIPPETS -> "&snippets=1&q=" + escape(query);
            case TYPED -> "&text=true&prefix=true&q=" + escape(withoutEnd(words, round % 3));
            case STRUCTURED -> "";
        };
        // The words have only letters and digits, which need no escapes.
        String body = shape == Shape.STRUCTURED
                ? "{\"query\":{\"bool\":{\"must\":[{\"multi_match\":{\"query\":\"" + words + "\"}}]}},\"limit\":10}"
                : "";
        String start = send(http, "/search?timeout-ms=" + timeoutMs + total + options, body);
        Matcher id = FIRST_ID.matcher(start);
        if (id.find()) {
            send(http, "/documents/" + escape(id.group(1)), "");
        }
        return start.startsWith("HTTP/1.1 200");
    }

    private static String withoutEnd(String words, int letters) {
        return words.substring(0, words.offsetByCodePoints(words.length(), -Math.min(letters, words.length() / 3)));
    }

    /** Reads a whole reply, and returns its start. A reply's JSON has one line feed, and its head has each after a CR. */
    private String send(SocketChannel http, String path, String body) throws IOException {
        String authorization = token.isEmpty() ? "" : "Authorization: Bearer " + token + "\r\n";
        String content = body.isEmpty()
                ? ""
                : "Content-Type: application/json\r\nContent-Length: " + body.getBytes(UTF_8).length + "\r\n";
        http.write(UTF_8.encode((body.isEmpty() ? "GET" : "POST") + " /v1/indexes/" + index + path
                + " HTTP/1.1\r\nHost: " + LOOPBACK + "\r\n" + authorization + content + "\r\n" + body));
        String start = "";
        byte beforeLast = 0;
        for (byte last = 0; last != '\n' || beforeLast != '}'; ) {
            int count = checkOpen(http.read(reply.clear()));
            beforeLast = count > 1 ? reply.get(count - 2) : last;
            last = reply.get(count - 1);
            start = start.isEmpty() ? new String(reply.array(), 0, Math.min(count, 1024), UTF_8) : start;
        }
        return start;
    }

    private static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    private static int checkOpen(int count) throws EOFException {
        if (count < 0) {
            throw new EOFException("the rehearsal's port closed a connection");
        }
        return count;
    }

    @Override
    public void close() {
        ports.close();
    }
}
