package dev.dunlin.internal.node.http;

import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.monitor.Monitor;
import dev.dunlin.internal.node.net.BufferBudget;
import dev.dunlin.internal.node.net.NetworkLimits;
import java.net.InetAddress;
import java.util.function.BiConsumer;

/**
 * What the HTTP port shares with the binary one.
 *
 * @param host the address as the operator named it
 */
public record Surroundings(
        String host,
        InetAddress address,
        Access access,
        NetworkLimits limits,
        BufferBudget budget,
        Monitor monitor,
        BiConsumer<String, Throwable> log) {}
