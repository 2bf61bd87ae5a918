package dev.dunlin.internal.cli.fuzz;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.internal.cli.sample.Calls;
import dev.dunlin.internal.cli.sample.Peer;
import dev.dunlin.internal.cli.sample.Recording;
import dev.dunlin.internal.cli.sample.Sample;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * What a client sends after the magic number, to a server in this process. The first byte chooses whether a handshake
 * with every right, or with few, comes before it. Each frame must get a reply that blames the request, or a goodbye.
 */
final class FrameTarget implements Target {
    private static final int OWN_HANDSHAKE = 0;
    private static final int FEW_RIGHTS = 1;
    private static final int EVERY_RIGHT = 2;
    private static final int RUNS_BETWEEN_RESETS = 500;
    private static final int CALLS_THAT_FILL = 4;
    private static final Set<ErrorCode> SERVER_FAULTS =
            Set.of(ErrorCode.INTERNAL, ErrorCode.CORRUPT, ErrorCode.STORAGE);

    private final Queue<Throwable> logged = new ConcurrentLinkedQueue<>();
    private final Recording recording;
    private final Path data;
    private final Node node;
    private final DunlinClient client;
    private int runs;

    FrameTarget(Path folder) throws IOException {
        recording = Recording.make(folder.resolve("recorded"));
        data = folder.resolve("served");
        node = Calls.server(data, (message, cause) -> logged.add(new AssertionError(message, cause)));
        client = DunlinClient.connect(
                "127.0.0.1", node.port(), ClientOptions.defaults().withToken(Calls.SECRET));
    }

    @Override
    public List<byte[]> seeds() {
        List<byte[]> seeds = new ArrayList<>();
        for (int call = -1; call < Calls.ALL.size(); call++) {
            ByteArrayOutputStream frames = new ByteArrayOutputStream();
            for (Recording.Turn turn : recording.turns) {
                frames.writeBytes(turn.call() == call ? turn.request() : new byte[0]);
            }
            seeds.add(Choice.input(call < 0 ? OWN_HANDSHAKE : EVERY_RIGHT, frames.toByteArray()));
        }
        return seeds;
    }

    @Override
    public boolean run(byte[] input) throws IOException {
        if (runs++ % RUNS_BETWEEN_RESETS == 0 || !Files.exists(data.resolve(Sample.INDEX))) {
            client.indexNames().forEach(client::dropIndex);
            Calls.ALL.subList(0, CALLS_THAT_FILL).forEach(call -> Calls.outcome(call, client));
        }
        byte[] stream = Choice.rest(input);
        int frames = completeLastFrame(stream);
        boolean understood = true;
        try (Peer server = Peer.connect(node.port())) {
            if (Choice.of(input) != OWN_HANDSHAKE) {
                byte[] hello = recording.turns.getFirst().request().clone();
                hello[hello.length - 1] = (byte) (Choice.of(input) == FEW_RIGHTS ? 'z' : 's');
                server.ask(hello);
            }
            server.send(stream);
            for (int left = frames; left > 0; left--) {
                byte[] reply = server.read();
                assertNotNull(reply, "the connection ended without a goodbye");
                understood &= isUnderstood(new Frame().wrap(reply, 0, reply.length));
                left = Peer.requestId(reply) == Wire.CONNECTION_ID ? 0 : left;
            }
        }
        return understood;
    }

    /** Returns how many replies to wait for. A frame that runs past the end is cut, or the server would wait for more. */
    private static int completeLastFrame(byte[] stream) {
        ByteBuffer bytes = Peer.fields(stream);
        int frames = 0;
        for (int at = 0; at <= stream.length - Wire.PREFIX_BYTES; frames++) {
            int length = bytes.getInt(at);
            if (length < Wire.PREFIX_BYTES - Wire.LENGTH_BYTES || length > Wire.MAX_FRAME_BYTES) {
                return frames + 1;
            }
            bytes.putInt(at, Math.min(length, stream.length - at - Wire.LENGTH_BYTES));
            at += Wire.LENGTH_BYTES + bytes.getInt(at);
        }
        return frames;
    }

    private boolean isUnderstood(Frame reply) {
        if (logged.poll() instanceof AssertionError fault) {
            throw fault;
        }
        if (reply.type() != FailureDecoder.TEMPLATE_ID) {
            return true;
        }
        FailureDecoder failure = reply.open(new FailureDecoder());
        assertFalse(SERVER_FAULTS.contains(failure.code()), reply.text(failure::wrapMessage));
        return failure.code() != ErrorCode.PROTOCOL && reply.requestId() != Wire.CONNECTION_ID;
    }

    @Override
    public void close() {
        client.close();
        node.close();
    }
}
