package dev.dunlin.internal.node.net;

import dev.dunlin.internal.util.Limits;
import java.nio.ByteBuffer;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentTerminationException;
import org.jspecify.annotations.Nullable;

/** One thread that runs {@link SlowSearches}, with a handler of its own, and passes the replies to their connections. */
final class SlowSearcher implements Agent {
    private static final long LONG_NS = Limits.LONG_SEARCH.toNanos();

    private final String name;
    private final Shared shared;
    private final SlowSearches searches;
    private final RequestHandler handler;
    private final Exchange exchange;
    private final ReplyBuffer replies;
    private @Nullable SlowSearch running;
    private long startNs;
    private boolean permitted;
    private boolean needsPermit;

    SlowSearcher(String name, Shared shared, SlowSearches searches, RequestHandler handler) {
        this.name = name;
        this.shared = shared;
        this.searches = searches;
        this.handler = handler;
        this.exchange = shared.newExchange();
        this.replies = exchange.replies();
    }

    @Override
    public int doWork() throws InterruptedException {
        try {
            SlowSearches.Turn turn = searches.take();
            if (turn == null) {
                throw new AgentTerminationException();
            }
            take(turn);
        } catch (OutOfMemoryError heapIsFull) {
            // The runner ends a thread on any error.
            shared.log().accept(name + " ran out of memory", heapIsFull);
        }
        return 1;
    }

    @Override
    public String roleName() {
        return name;
    }

    /** The running query calls this whenever it looks at the clock. */
    boolean mustStop(long nowNs) {
        if (!permitted && !needsPermit && nowNs - startNs >= LONG_NS) {
            permitted = searches.tryPermit();
            needsPermit = !permitted;
        }
        return needsPermit || searches.isOverdue(nowNs) || (running != null && running.isMoot(nowNs));
    }

    private void take(SlowSearches.Turn turn) {
        SlowSearch search = turn.search();
        running = search;
        permitted = turn.permitted();
        needsPermit = false;
        startNs = System.nanoTime();
        try {
            if (answer(search)) {
                shared.budget().release(search.frame().length);
                ByteBuffer reply = replies.detach();
                search.reader().post(() -> search.connection().relay(reply));
            } else {
                searches.awaitPermit(search);
            }
        } finally {
            running = null;
            replies.clear();
            exchange.frame().clear();
            if (permitted) {
                searches.returnPermit();
            }
        }
    }

    /** Writes the reply, or returns false if the search has to wait for a permit. */
    private boolean answer(SlowSearch search) {
        // One that has waited for a permit has waited for its like, which says nothing of the server's load.
        exchange.repeat(search, permitted ? 0 : startNs - search.movedNs());
        try {
            Exchange.checkDeadline(search.deadlineNs(), startNs);
            handler.handle(exchange);
            if (exchange.takeOffer() != null) {
                throw new IllegalStateException("a read was deferred after it had been begun");
            }
        } catch (RuntimeException | Error cause) {
            if (searches.isOverdue(System.nanoTime())) {
                replies.fail(RequestFailure.shuttingDown());
            } else if (needsPermit) {
                return false;
            } else {
                replies.fail(exchange.failure(cause, shared.log()));
            }
        }
        exchange.end();
        return true;
    }
}
