package dev.dunlin.internal.node.http;

import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.http.Reply.Refusal;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/**
 * The table of routes. It matches a path as it was sent, and the parts are decoded afterwards, so that no escape or dot
 * segment can make one route or index of another. No path ever names a file. It is filled before the port starts.
 */
public final class Router {

    /** A route, and the parts of the path, still encoded. They are empty if it has none. */
    record Match(Route route, String index, String id, BooleanSupplier onReader) {}

    private record Entry(Route route, Pattern pattern, BooleanSupplier onReader) {}

    private final List<Entry> entries = new ArrayList<>();

    /** Lets the route that was added last run on the reader, whenever the condition holds. It must then never wait. */
    public Router onReaderIf(BooleanSupplier condition) {
        Entry last = entries.removeLast();
        entries.add(new Entry(last.route, last.pattern, condition));
        return this;
    }

    /** Adds a route, given as a method and a path with a space between them. */
    public Router add(String request, Route.Need need, Operation operation, Route.Action action, String... parameters) {
        String[] parts = request.split(" ", 2);
        String pattern =
                Pattern.quote(parts[1]).replace("{index}", "\\E([^/]+)\\Q").replace("{id}", "\\E(.+)\\Q");
        Route route = new Route(parts[0], parts[1], need, operation, Set.of(parameters), action);
        entries.add(new Entry(route, Pattern.compile(pattern, Pattern.DOTALL), () -> false));
        return this;
    }

    public List<Route> routes() {
        return entries.stream().map(Entry::route).toList();
    }

    @Nullable
    Match find(String method, String path) {
        String wanted = method.equals("HEAD") ? "GET" : method;
        for (Entry entry : entries) {
            if (entry.route.method().equals(wanted)) {
                Matcher parts = entry.pattern.matcher(path);
                if (parts.matches()) {
                    int count = parts.groupCount();
                    return new Match(
                            entry.route,
                            count > 0 ? parts.group(1) : "",
                            count > 1 ? parts.group(2) : "",
                            entry.onReader);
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

    static RequestFailure noRoute(String methods) {
        if (methods.isEmpty()) {
            String hint = "a search is GET /v1/indexes/NAME/search?q=QUERY, and GET /v1/indexes gives the names";
            return new Refusal(HttpStatus.NOT_FOUND_404, ErrorCode.UNSUPPORTED, "no route has this path; " + hint);
        }
        return new Refusal(HttpStatus.METHOD_NOT_ALLOWED_405, ErrorCode.UNSUPPORTED, "this path takes only " + methods);
    }

    /**
     * One thing that the port does. The dispatcher checks the token against the need, so no action can forget to.
     *
     * @param path may hold <code>{index}</code>, which stands for one segment, and end with <code>{id}</code>, which stands
     *     for the rest
     * @param parameters the names that it takes
     */
    public record Route(
            String method, String path, Need need, Operation operation, Set<String> parameters, Action action) {
        /** Unless it runs on the reader, it has a virtual thread, and so may wait, but should not compute for long. */
        public interface Action {
            Reply answer(Call call);
        }

        /** What a route asks of a request's token, on a server that has tokens. */
        public enum Need {
            /** The reply is the same on every server, or says only whether it is up. A wrong token is still refused. */
            NOTHING,
            ANY_TOKEN,
            /** This right and the next two are those on the index in the path. */
            READ,
            WRITE,
            ADMIN,
            READ_EVERYWHERE;

            /** Returns the grant if it suffices, and throws otherwise. */
            Grant check(Grant grant, String index) {
                if (this == READ_EVERYWHERE) {
                    if (!grant.allowsEverywhere(Right.READ)) {
                        throw RequestFailure.forbidden(grant.refusalEverywhere(Right.READ));
                    }
                } else if (this == READ && IndexSelection.isList(index)) {
                    // It is no index's name, and the selection checks its parts.
                    return grant;
                } else if (this != NOTHING && this != ANY_TOKEN && !grant.allows(Right.valueOf(name()), index)) {
                    throw RequestFailure.forbidden(grant.refusal(Right.valueOf(name()), index));
                }
                return grant;
            }
        }
    }
}
