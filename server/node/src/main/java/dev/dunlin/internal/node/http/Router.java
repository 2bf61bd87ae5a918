package dev.dunlin.internal.node.http;

import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * Finds a request's route. It matches the path as it was sent, and decodes the parts afterwards, so that no escape or
 * dot segment can make one route or index of another. No path ever names a file. Immutable.
 */
final class Router {
    /** A route, and the parts of the path, still encoded. They are empty if it has none. */
    record Match(Route route, String index, String id) {}

    private record Entry(Route route, Pattern pattern) {}

    private final List<Entry> entries;

    Router(List<Route> routes) {
        entries = routes.stream()
                .map(route -> new Entry(route, pattern(route.path())))
                .toList();
    }

    private static Pattern pattern(String path) {
        return Pattern.compile(
                Pattern.quote(path).replace("{index}", "\\E([^/]+)\\Q").replace("{id}", "\\E(.+)\\Q"), Pattern.DOTALL);
    }

    @Nullable
    Match find(String method, String path) {
        String wanted = method.equals("HEAD") ? "GET" : method;
        for (Entry entry : entries) {
            if (entry.route.method().equals(wanted)) {
                Matcher parts = entry.pattern.matcher(path);
                if (parts.matches()) {
                    return new Match(
                            entry.route,
                            parts.groupCount() > 0 ? parts.group(1) : "",
                            parts.groupCount() > 1 ? parts.group(2) : "");
                }
            }
        }
        return null;
    }

    /** Returns the methods that a path has routes for, as the Allow header lists them. */
    String methods(String path) {
        return entries.stream()
                .filter(entry -> entry.pattern.matcher(path).matches())
                .map(entry -> entry.route.method().replace("GET", "GET, HEAD"))
                .collect(Collectors.joining(", "));
    }

    static Refusal noRoute(String methods) {
        return methods.isEmpty()
                ? new Refusal(
                        HttpStatus.NOT_FOUND_404,
                        ErrorCode.UNSUPPORTED,
                        "no route has this path; a search is GET /v1/indexes/NAME/search?q=QUERY, and GET /v1/indexes gives the names")
                : new Refusal(
                        HttpStatus.METHOD_NOT_ALLOWED_405, ErrorCode.UNSUPPORTED, "this path takes only " + methods);
    }
}
