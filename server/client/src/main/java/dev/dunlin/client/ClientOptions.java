package dev.dunlin.client;

import java.time.Duration;

/** How a client connects and waits. Immutable: each {@code with} method returns a copy. */
public final class ClientOptions {
    private static final ClientOptions DEFAULTS =
            new ClientOptions(Duration.ofSeconds(5), Duration.ofSeconds(30), Duration.ofDays(1), 16, 1024);

    final Duration connectTimeout;
    final Duration callTimeout;
    final Duration maintenanceTimeout;
    final int maxConnections;
    final int maxInFlight;

    private ClientOptions(
            Duration connectTimeout,
            Duration callTimeout,
            Duration maintenanceTimeout,
            int maxConnections,
            int maxInFlight) {
        this.connectTimeout = Arguments.timeout("connectTimeout", connectTimeout);
        this.callTimeout = Arguments.timeout("callTimeout", callTimeout);
        this.maintenanceTimeout = Arguments.timeout("maintenanceTimeout", maintenanceTimeout);
        this.maxConnections = Arguments.atLeast("maxConnections", maxConnections, 1);
        this.maxInFlight = Arguments.atLeast("maxInFlight", maxInFlight, 1);
    }

    public static ClientOptions defaults() {
        return DEFAULTS;
    }

    /** Sets how long a call keeps trying to get a connection. The default is 5 seconds. */
    public ClientOptions withConnectTimeout(Duration timeout) {
        return new ClientOptions(timeout, callTimeout, maintenanceTimeout, maxConnections, maxInFlight);
    }

    /** Sets how long a call may take in all: waiting, connecting, sending and receiving. The default is 30 seconds. */
    public ClientOptions withCallTimeout(Duration timeout) {
        return new ClientOptions(connectTimeout, timeout, maintenanceTimeout, maxConnections, maxInFlight);
    }

    /** Sets the time-out of merges and backups. The default is one day. */
    public ClientOptions withMaintenanceTimeout(Duration timeout) {
        return new ClientOptions(connectTimeout, callTimeout, timeout, maxConnections, maxInFlight);
    }

    /** Sets how many blocking calls may run at once, each on a connection of its own. The default is 16. */
    public ClientOptions withMaxConnections(int connections) {
        return new ClientOptions(connectTimeout, callTimeout, maintenanceTimeout, connections, maxInFlight);
    }

    /** Sets how many pipelined calls may await their replies before the next one waits. The default is 1,024. */
    public ClientOptions withMaxInFlight(int calls) {
        return new ClientOptions(connectTimeout, callTimeout, maintenanceTimeout, maxConnections, calls);
    }
}
