package dev.dunlin.internal.node.net;

import java.net.InetSocketAddress;

/** Spells addresses as {@code --server} takes them: an IPv6 address has brackets, which set it apart from the port. */
public final class HostAndPort {
    private HostAndPort() {}

    public static String of(InetSocketAddress bound) {
        return of(bound.getAddress().getHostAddress(), bound.getPort());
    }

    public static String of(String host, int port) {
        return (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port;
    }
}
