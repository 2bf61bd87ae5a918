package dev.dunlin.internal.node.monitor;

import java.util.function.LongSupplier;

/**
 * A number that a server's role adds to its metrics.
 *
 * @param counts whether it is a counter, which only grows
 * @param value is asked at each scrape, on any thread
 */
public record Figure(String name, String help, boolean counts, LongSupplier value) {}
