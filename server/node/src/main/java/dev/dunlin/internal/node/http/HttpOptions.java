package dev.dunlin.internal.node.http;

import dev.dunlin.model.DunlinException;
import java.util.List;

/**
 * The HTTP port. Its address, tokens, certificate and limits are those of the binary port.
 *
 * @param port 0 picks a free one
 * @param hostNames the names that clients may use for the server, besides its addresses and those of its certificate
 */
public record HttpOptions(int port, List<String> hostNames) {
    public HttpOptions {
        if (port < 0 || port > 0xFFFF) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST, "the HTTP port must be from 0 to 65535, not " + port);
        }
        hostNames = List.copyOf(hostNames);
    }
}
