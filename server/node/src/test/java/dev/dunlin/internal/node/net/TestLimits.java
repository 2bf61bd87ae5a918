package dev.dunlin.internal.node.net;

import java.time.Duration;
import java.util.function.Consumer;

/** The default limits, for a test to lower some. */
public final class TestLimits {
    private final NetworkLimits defaults = NetworkLimits.defaults();
    public int connections = defaults.maxConnections();
    public int requestBytes = defaults.maxRequestBytes();
    public long bufferBytes = defaults.bufferBytes();
    public int hits = defaults.maxHits();
    public Duration search = defaults.searchTimeout();

    /** Longer than the default, which a busy test machine could reach. */
    public Duration queue = Duration.ofMinutes(1);

    public Duration stall = defaults.stallTimeout();
    public Duration scan = defaults.scanTimeout();

    public static NetworkLimits with(Consumer<TestLimits> change) {
        TestLimits limits = new TestLimits();
        change.accept(limits);
        return new NetworkLimits(
                limits.connections,
                limits.requestBytes,
                limits.bufferBytes,
                limits.hits,
                limits.search,
                limits.queue,
                limits.stall,
                limits.scan);
    }
}
