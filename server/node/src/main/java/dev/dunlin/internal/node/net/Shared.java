package dev.dunlin.internal.node.net;

import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.monitor.Meter;
import dev.dunlin.internal.node.monitor.Monitor;
import java.util.function.BiConsumer;

/** What all the threads of one server have in common. Each part is thread-safe. */
record Shared(
        NetworkLimits limits, Access access, BufferBudget budget, Monitor monitor, BiConsumer<String, Throwable> log) {
    Exchange newExchange() {
        return new Exchange(new ReplyBuffer(budget), limits, new Meter(monitor));
    }
}
