package dev.dunlin.internal.protocol;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ByteChannel;
import java.nio.channels.SocketChannel;

/**
 * A connection's bytes, over a socket that does not block. One thread owns it. It may hold bytes in both directions, of
 * which a selector knows nothing, so ask it before waiting.
 */
public interface Transport extends ByteChannel {
    /** Returns whether a read may bring something although the socket has nothing. */
    boolean hasInput();

    /** Returns whether bytes have arrived that no read has brought yet, such as a part of a record. */
    boolean holdsInput();

    /** Returns whether bytes are waiting for room in the socket. */
    boolean hasOutput();

    /** Returns whether writes can begin. Until then, reading and flushing make progress. */
    boolean isReady();

    /** Gives the socket what it takes of the waiting bytes. */
    void flush() throws IOException;

    /** Tells the peer that nothing more comes. Nothing may be waiting. */
    void shutdownOutput() throws IOException;

    static Transport plain(SocketChannel socket) {
        return new Plain(socket);
    }

    /** The socket as it is. */
    record Plain(SocketChannel socket) implements Transport {
        @Override
        public int read(ByteBuffer target) throws IOException {
            return socket.read(target);
        }

        @Override
        public int write(ByteBuffer source) throws IOException {
            return socket.write(source);
        }

        @Override
        public boolean hasInput() {
            return false;
        }

        @Override
        public boolean holdsInput() {
            return false;
        }

        @Override
        public boolean hasOutput() {
            return false;
        }

        @Override
        public boolean isReady() {
            return true;
        }

        @Override
        public void flush() {}

        @Override
        public void shutdownOutput() throws IOException {
            socket.shutdownOutput();
        }

        @Override
        public boolean isOpen() {
            return socket.isOpen();
        }

        @Override
        public void close() throws IOException {
            socket.close();
        }
    }
}
