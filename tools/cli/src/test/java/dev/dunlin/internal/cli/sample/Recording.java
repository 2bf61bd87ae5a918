package dev.dunlin.internal.cli.sample;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.protocol.messages.HelloDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * The frames of the {@link Calls} as one connection, and what the client made of them. In a file, each call is its
 * requests after "&gt;" and their replies after "&lt;" in hexadecimal, and then its outcome after "=".
 */
public final class Recording {
    /** A request and its reply, and the number of the call that they belong to. The handshake's is -1. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    public record Turn(int call, byte[] request, byte[] reply) {}

    public final List<Turn> turns = new ArrayList<>();
    public final List<String> outcomes = new ArrayList<>();

    private Recording() {}

    /** Records today's client and server, the latter on an empty folder. */
    public static Recording make(Path folder) throws IOException {
        Recording recording = new Recording();
        try (Node node = Calls.server(folder, (_, _) -> {});
                Peer server = Peer.connect(node.port());
                StandIn tap = new StandIn(request -> recording.pass(request, server));
                DunlinClient client = tap.client()) {
            Calls.ALL.forEach(call -> recording.outcomes.add(Calls.outcome(call, client)));
        }
        return recording;
    }

    private byte[] pass(byte[] request, Peer server) throws IOException {
        if (isHello(request) && !turns.isEmpty()) {
            return turns.getFirst().reply();
        }
        add(request, server.ask(request));
        return turns.getLast().reply();
    }

    private void add(byte[] request, byte[] reply) {
        turns.add(new Turn(isHello(request) ? -1 : outcomes.size(), request, reply));
    }

    public static boolean isHello(byte[] request) {
        return Peer.type(request) == HelloDecoder.TEMPLATE_ID;
    }

    public void write(Path file) throws IOException {
        List<String> lines = new ArrayList<>();
        for (int call = -1; call < outcomes.size(); call++) {
            for (Turn turn : turns) {
                if (turn.call() == call) {
                    lines.add("> " + HexFormat.of().formatHex(turn.request()));
                    lines.add("< " + HexFormat.of().formatHex(turn.reply()));
                }
            }
            if (call >= 0) {
                lines.add("= " + outcomes.get(call));
            }
        }
        Files.write(file, lines);
    }

    public static Recording read(Path file) throws IOException {
        Recording recording = new Recording();
        byte[] request = null;
        for (String line : Files.readAllLines(file)) {
            switch (line.charAt(0)) {
                case '>' -> request = HexFormat.of().parseHex(line, 2, line.length());
                case '<' -> recording.add(request, HexFormat.of().parseHex(line, 2, line.length()));
                default -> recording.outcomes.add(line.substring(2));
            }
        }
        return recording;
    }
}
