package dev.dunlin.internal.node.api;

import dev.dunlin.internal.node.http.Need;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Route;
import dev.dunlin.internal.node.monitor.Operation;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** The console's page and its parts. They are the same on every server, and must load before a token can be typed. */
final class ConsoleFiles {
    private static final List<String> PARTS = List.of(
            "icon.svg",
            "page.css",
            "panels.css",
            "search.css",
            "activity.js",
            "api.js",
            "dom.js",
            "facets.js",
            "format.js",
            "hits.js",
            "main.js",
            "notices.js",
            "plot.js",
            "search.js",
            "segments.js",
            "slow.js",
            "token.js",
            "typing.js");

    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    private ConsoleFiles() {}

    static List<Route> routes() {
        return Stream.concat(
                        Stream.of(route("/", "index.html")),
                        PARTS.stream().map(name -> route("/console/" + name, name)))
                .toList();
    }

    private static Route route(String path, String name) {
        String type = TYPES.get(name.substring(name.indexOf('.') + 1)) + "; charset=utf-8";
        try (InputStream file = ConsoleFiles.class.getResourceAsStream("/dev/dunlin/console/" + name)) {
            byte[] bytes = Objects.requireNonNull(file, name).readAllBytes();
            return new Route(
                    "GET", path, Need.NOTHING, Operation.OTHER, Set.of(), _ -> Reply.ok(type, ByteBuffer.wrap(bytes)));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
