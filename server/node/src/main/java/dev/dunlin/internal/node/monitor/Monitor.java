package dev.dunlin.internal.node.monitor;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;

/** One server's request counts and slow-query log. Thread-safe. */
public final class Monitor implements AutoCloseable {
    private record Share(Transport transport, RequestCounts counts) {}

    private final List<Share> shares = new CopyOnWriteArrayList<>();
    private final List<Figure> figures = new CopyOnWriteArrayList<>();
    private final SlowQueryLog slowQueries;

    public Monitor(SlowQueryOptions options, BiConsumer<String, Throwable> log) {
        this.slowQueries = new SlowQueryLog(options, log);
    }

    /** Returns counts that nobody else records in. They are part of the total from now on. */
    public RequestCounts newCounts(Transport transport) {
        RequestCounts counts = new RequestCounts();
        shares.add(new Share(transport, counts));
        return counts;
    }

    /** Adds up the counts as they are now. */
    public RequestCounts total(Transport transport) {
        RequestCounts total = new RequestCounts();
        shares.stream().filter(share -> share.transport == transport).forEach(share -> total.add(share.counts));
        return total;
    }

    /** Returns the further metrics, to which any thread may add. */
    public List<Figure> figures() {
        return figures;
    }

    public SlowQueryLog slowQueries() {
        return slowQueries;
    }

    @Override
    public void close() {
        slowQueries.close();
    }
}
