package dev.dunlin.internal.cli.bench;

import java.util.concurrent.CompletableFuture;

/** One connection to the server under test. A call may return before its reply, but must end within the time-out. */
interface Target {
    /** Sends the search with this number. Searches are numbered from 0 over all connections, and so are writes. */
    CompletableFuture<?> search(long number);

    CompletableFuture<?> write(long number);
}
