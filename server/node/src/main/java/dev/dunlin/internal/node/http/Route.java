package dev.dunlin.internal.node.http;

import dev.dunlin.internal.node.monitor.Operation;
import java.util.Set;

/**
 * One thing that the port does. The dispatcher checks the token against the need, so no action can forget to.
 *
 * @param path may hold <code>{index}</code>, which stands for one segment, and end with <code>{id}</code>, which stands
 *     for the rest
 * @param parameters the names that it takes
 */
public record Route(String method, String path, Need need, Operation operation, Set<String> parameters, Action action) {
    /** Runs on the request's own virtual thread, and so may wait, but should leave long computing to another. */
    public interface Action {
        Reply answer(Call call);
    }
}
