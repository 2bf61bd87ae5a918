package dev.dunlin.internal.cluster.publish;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Has the changes that take several steps follow one another, for each index. A drop between two steps of a creation
 * would leave the index on some shards only. Thread-safe.
 */
final class Turns {
    private final Map<String, CompletableFuture<?>> latest = new ConcurrentHashMap<>();

    /** Starts the change once the earlier ones have ended in any way: at once, if there are none. It must not block. */
    synchronized CompletableFuture<?> take(String index, Supplier<CompletableFuture<?>> change) {
        CompletableFuture<?> result = latest.getOrDefault(index, CompletableFuture.allOf())
                .handle((_, _) -> true)
                .thenCompose(_ -> change.get());
        latest.put(index, result);
        var _ = result.whenComplete((_, _) -> latest.remove(index, result));
        return result;
    }
}
