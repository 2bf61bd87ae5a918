package dev.dunlin.internal.cli.sample;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/** Takes a server's place on loopback, and gives each frame the reply that a test chooses, with the right request id. */
public final class StandIn implements Closeable {
    /** Is called for one frame at a time, whatever the connection. */
    public interface Replies {
        byte[] to(byte[] request) throws IOException;
    }

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Replies replies;

    public StandIn(Replies replies) throws IOException {
        this.replies = replies;
        Thread.ofPlatform().daemon().start(this::accept);
    }

    public DunlinClient client() {
        return DunlinClient.connect(
                listener.getInetAddress().getHostAddress(),
                listener.getLocalPort(),
                ClientOptions.defaults().withToken(Calls.SECRET));
    }

    private void accept() {
        try {
            while (true) {
                Socket socket = listener.accept();
                Thread.ofPlatform().daemon().start(() -> serve(socket));
            }
        } catch (IOException _) {
            // The stand-in has been closed.
        }
    }

    private void serve(Socket socket) {
        try (socket;
                Peer client = new Peer(socket)) {
            for (byte[] request = client.read(); request != null; request = client.read()) {
                client.send(reply(request));
            }
        } catch (IOException _) {
            // The client has left. If it was still waiting, its call fails.
        }
    }

    private synchronized byte[] reply(byte[] request) throws IOException {
        byte[] reply = replies.to(request).clone();
        Peer.fields(reply).putLong(12, Peer.requestId(request));
        return reply;
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
