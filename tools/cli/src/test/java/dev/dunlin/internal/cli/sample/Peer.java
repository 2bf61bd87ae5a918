package dev.dunlin.internal.cli.sample;

import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.Wire;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Either end of a connection on loopback, which sends and takes frames as bytes. */
public final class Peer implements Closeable {
    private final Socket socket;

    /** Exchanges magic numbers. */
    Peer(Socket socket) throws IOException {
        this.socket = socket;
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(25_000);
        // Closing resets the connection, so that thousands a second do not use up the ports.
        socket.setSoLinger(true, 0);
        send(FrameWriter.magic());
        socket.getInputStream().skipNBytes(Wire.MAGIC_BYTES);
    }

    public static Peer connect(int port) throws IOException {
        return new Peer(new Socket(InetAddress.getLoopbackAddress(), port));
    }

    public static ByteBuffer fields(byte[] frame) {
        return ByteBuffer.wrap(frame).order(ByteOrder.LITTLE_ENDIAN);
    }

    public static int type(byte[] frame) {
        return fields(frame).getChar(6);
    }

    public static long requestId(byte[] frame) {
        return fields(frame).getLong(12);
    }

    public void send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    /** Returns the next frame, or null if the other side has closed between frames. */
    public byte[] read() throws IOException {
        byte[] length = socket.getInputStream().readNBytes(Wire.LENGTH_BYTES);
        if (length.length == 0) {
            return null;
        }
        byte[] frame = Arrays.copyOf(length, length.length + fields(length).getInt());
        new DataInputStream(socket.getInputStream()).readFully(frame, length.length, frame.length - length.length);
        return frame;
    }

    public byte[] ask(byte[] request) throws IOException {
        send(request);
        return read();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
