package dev.dunlin.internal.cli;

import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A data folder that commands reach directly, or through a server in this process. */
final class Place implements AutoCloseable {
    private final Node node;
    private final List<String> where;

    /** The kind is "--data" or "--server". */
    Place(String kind, Path folder) throws IOException {
        node = kind.equals("--server") ? Node.start(NodeOptions.of(folder).withPort(0)) : null;
        where = List.of(kind, node == null ? folder.toString() : "127.0.0.1:" + node.port());
    }

    Outcome run(String command, String... arguments) {
        return feed("", command, arguments);
    }

    Outcome feed(String input, String command, String... arguments) {
        return feed(input.getBytes(StandardCharsets.UTF_8), command, arguments);
    }

    Outcome feed(byte[] input, String command, String... arguments) {
        List<String> call = new ArrayList<>(List.of(command));
        call.addAll(where);
        call.addAll(List.of(arguments));
        return Outcome.of(input, call);
    }

    /** Returns the ids of the hits of a search, in order. */
    List<String> ids(String... arguments) throws IOException {
        String[] call = Stream.concat(Stream.of("--json"), Stream.of(arguments)).toArray(String[]::new);
        return JsonTree.parse(run("search", call).ok()).get("hits").elements().stream()
                .map(hit -> hit.get("id").text())
                .toList();
    }

    @Override
    public void close() {
        if (node != null) {
            node.close();
        }
    }
}
