package dev.dunlin.internal.node.monitor;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Which queries are logged, and where.
 *
 * @param threshold a query that takes this long or longer is logged; null turns the log off
 * @param file null means standard error
 */
public record SlowQueryOptions(
        @Nullable Duration threshold, @Nullable Path file) {
    public static final SlowQueryOptions OFF = new SlowQueryOptions(null, null);
}
