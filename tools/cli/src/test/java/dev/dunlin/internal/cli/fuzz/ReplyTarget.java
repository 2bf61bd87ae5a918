package dev.dunlin.internal.cli.fuzz;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.internal.cli.sample.Calls;
import dev.dunlin.internal.cli.sample.Peer;
import dev.dunlin.internal.cli.sample.Recording;
import dev.dunlin.internal.cli.sample.StandIn;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.FailureDecoder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** A server's frame, as the reply to the call that the first byte chooses. The client may only throw its own exception. */
final class ReplyTarget implements Target {
    private final AtomicReference<byte[]> next = new AtomicReference<>();
    private final Recording recording;
    private final byte[] refusal;
    private final StandIn server;
    private final DunlinClient client;

    ReplyTarget(Path folder) throws IOException {
        recording = Recording.make(folder);
        refusal = recording.turns.stream()
                .map(Recording.Turn::reply)
                .filter(reply -> Peer.type(reply) == FailureDecoder.TEMPLATE_ID)
                .findAny()
                .orElseThrow();
        server = new StandIn(request ->
                Recording.isHello(request) ? recording.turns.getFirst().reply() : next.getAndSet(refusal));
        client = server.client();
    }

    @Override
    public List<byte[]> seeds() {
        return recording.turns.stream()
                .skip(1)
                .map(turn -> Choice.input(turn.call(), turn.reply()))
                .toList();
    }

    @Override
    public boolean run(byte[] input) {
        byte[] reply = Arrays.copyOf(Choice.rest(input), Math.max(input.length - 1, Wire.PREFIX_BYTES));
        Peer.fields(reply).putInt(0, reply.length - Wire.LENGTH_BYTES);
        next.set(reply);
        return !Calls.outcome(Calls.ALL.get(Choice.of(input) % Calls.ALL.size()), client)
                .equals("PROTOCOL");
    }

    @Override
    public void close() throws IOException {
        client.close();
        server.close();
    }
}
