package dev.dunlin.internal.node.net;

import dev.dunlin.internal.node.access.Access;
import java.util.function.BiConsumer;

/** What all the threads of one server have in common. Each part is thread-safe. */
record Shared(NetworkLimits limits, Access access, BufferBudget budget, BiConsumer<String, Throwable> log) {
    Exchange newExchange() {
        return new Exchange(new ReplyBuffer(budget), limits);
    }
}
