package dev.dunlin.internal.node.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.DoneDecoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import dev.dunlin.internal.protocol.messages.FailureFlagsDecoder;
import dev.dunlin.internal.protocol.messages.HelloEncoder;
import dev.dunlin.internal.protocol.messages.PingEncoder;
import dev.dunlin.internal.protocol.messages.SearchEncoder;
import dev.dunlin.internal.protocol.messages.WelcomeDecoder;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.Consumer;
import org.agrona.sbe.MessageEncoderFlyweight;

/** A client that sends exactly the bytes it is given, for what the real one would never do. */
public final class RawClient implements AutoCloseable {
    private final Socket socket;

    /** Connects, and reads the server's magic number. */
    public RawClient(InetSocketAddress address) throws IOException {
        this(connect(new Socket(), address));
    }

    RawClient(Socket connected) throws IOException {
        socket = connected;
        assertArrayEquals(FrameWriter.magic(), readBytes(Wire.MAGIC_BYTES));
    }

    static Socket connect(Socket socket, InetSocketAddress address) throws IOException {
        socket.setReceiveBufferSize(64 << 10);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(20_000);
        socket.connect(address);
        return socket;
    }

    /** Connects and shakes hands. */
    public static RawClient greeted(InetSocketAddress address) throws IOException {
        return greeted(address, "");
    }

    public static RawClient greeted(InetSocketAddress address, String token) throws IOException {
        RawClient client = new RawClient(address);
        client.send(FrameWriter.magic(), hello(1, token));
        client.read().open(new WelcomeDecoder());
        return client;
    }

    public static byte[] hello(int oldestVersion) {
        return hello(oldestVersion, "");
    }

    public static byte[] hello(int oldestVersion, String token) {
        byte[] secret = token.getBytes(UTF_8);
        return frame(
                1,
                new HelloEncoder(),
                4 + secret.length,
                hello -> hello.oldestVersion(oldestVersion).putToken(secret, 0, secret.length));
    }

    public static byte[] ping(long id) {
        return frame(id, new PingEncoder(), 0, ping -> {});
    }

    public static byte[] search(long id, String index, String text, int limit) {
        byte[] name = index.getBytes(UTF_8);
        byte[] query = text.getBytes(UTF_8);
        return frame(
                id,
                new SearchEncoder(),
                8 + name.length + query.length,
                search -> search.maxHits(limit).putIndex(name, 0, name.length).putQuery(query, 0, query.length));
    }

    /** Encodes a frame, given the most bytes that it has after its block. */
    public static <E extends MessageEncoderFlyweight> byte[] frame(long id, E encoder, int room, Consumer<E> fill) {
        byte[] bytes = new byte[Wire.PREFIX_BYTES + encoder.sbeBlockLength() + room];
        FrameWriter writer = new FrameWriter();
        fill.accept(writer.begin(encoder, bytes, 0, id));
        int length = writer.end(encoder);
        return length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
    }

    /** Sends the pieces in one write. */
    public void send(byte[]... pieces) throws IOException {
        ByteBuffer all = ByteBuffer.allocate(
                Arrays.stream(pieces).mapToInt(piece -> piece.length).sum());
        Arrays.stream(pieces).forEach(all::put);
        socket.getOutputStream().write(all.array());
    }

    public void sendRange(byte[] bytes, int from, int to) throws IOException {
        socket.getOutputStream().write(bytes, from, to - from);
    }

    public void stopSending() throws IOException {
        socket.shutdownOutput();
    }

    public byte[] readBytes(int count) throws IOException {
        byte[] bytes = socket.getInputStream().readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        return bytes;
    }

    public Frame read() throws IOException {
        byte[] prefix = readBytes(Wire.LENGTH_BYTES);
        int length = ByteBuffer.wrap(prefix).order(ByteOrder.LITTLE_ENDIAN).getInt();
        byte[] bytes = Arrays.copyOf(prefix, prefix.length + length);
        if (socket.getInputStream().readNBytes(bytes, prefix.length, length) < length) {
            throw new EOFException();
        }
        return new Frame().wrap(bytes, 0, bytes.length);
    }

    public void expectDone(long id) throws IOException {
        Frame frame = read();
        frame.open(new DoneDecoder());
        assertEquals(id, frame.requestId());
    }

    /** Reads a failure whose message contains the words, and returns its flags. */
    public FailureFlagsDecoder expectFailure(long id, ErrorCode code, String words) throws IOException {
        Frame frame = read();
        FailureDecoder failure = frame.open(new FailureDecoder());
        String message = frame.text(failure::wrapMessage);
        assertEquals(code, failure.code(), message);
        assertEquals(id, frame.requestId(), message);
        assertTrue(message.contains(words), message);
        return failure.flags();
    }

    public void expectGoodbye(ErrorCode code, String words) throws IOException {
        expectFailure(Wire.CONNECTION_ID, code, words);
        expectEnd();
    }

    public void expectEnd() throws IOException {
        assertEquals(-1, socket.getInputStream().read());
    }

    /** Shows that the connection still works. */
    public void expectPong() throws IOException {
        send(ping(4242));
        expectDone(4242);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
