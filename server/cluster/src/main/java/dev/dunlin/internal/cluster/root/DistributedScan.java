package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.cluster.root.link.Fanout;
import dev.dunlin.internal.cluster.root.link.PinnedConnection;
import dev.dunlin.internal.cluster.shard.ShardSearch.HitOrder;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.node.service.ScanPage;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.messages.ShardReadKind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongFunction;

/**
 * A scan of all shards, merged in the order of writing. Each holds a snapshot for as long as its connection is open, and is
 * asked for its next page while this one is being read. One thread at a time reads it, and any may close it.
 */
final class DistributedScan implements Service.Scan {
    /** A shard's rows that have arrived and have not been passed on. */
    private record Source(int shard, PinnedConnection connection, ArrayDeque<ScanPage.Row> rows) {}

    private final Workers workers;
    private final LongFunction<Fanout> fanouts;
    private final Fanout fanout;
    private final PriorityQueue<Source> sources = new PriorityQueue<>(Comparator.comparingLong(
            source -> HitOrder.place(source.rows.getFirst().serial(), source.shard)));
    private final List<PinnedConnection> connections = new CopyOnWriteArrayList<>();
    private boolean started;

    /** Set before the connections are closed; the reader looks at it after adding to them. */
    private volatile boolean closed;

    /** Takes what makes a request with a given deadline. */
    DistributedScan(Workers workers, LongFunction<Fanout> fanouts, long deadlineNs) {
        this.workers = workers;
        this.fanouts = fanouts;
        this.fanout = fanouts.apply(deadlineNs);
    }

    @Override
    public String index() {
        return fanout.index();
    }

    @Override
    public Read<ScanPage> next(long deadlineNs) {
        return workers.read(fanouts.apply(deadlineNs), 1, () -> new ScanPage(rows(deadlineNs)));
    }

    /** Returns the next page. After an empty one or a failure, the scan is closed. */
    private List<ScanPage.Row> rows(long deadlineNs) {
        boolean goesOn = false;
        try {
            if (!started) {
                start(deadlineNs);
            }
            List<ScanPage.Row> page = new ArrayList<>();
            for (int bytes = 0;
                    bytes < ScanPage.BYTES && !sources.isEmpty();
                    bytes += page.getLast().bytes()) {
                Source source = sources.remove();
                page.add(source.rows.removeFirst());
                refill(source, deadlineNs);
            }
            goesOn = !page.isEmpty();
            return page;
        } finally {
            if (!goesOn || closed) {
                close();
            }
        }
    }

    private void start(long deadlineNs) {
        started = true;
        connections.addAll(PinnedConnection.toEachShard(fanout));
        for (int shard = 0; shard < connections.size(); shard++) {
            connections.get(shard).send(fanout.frame(shard, ShardReadKind.SCAN, Fanout.NO_BODY), deadlineNs);
        }
        for (int shard = 0; shard < connections.size(); shard++) {
            refill(new Source(shard, connections.get(shard), new ArrayDeque<>()), deadlineNs);
        }
    }

    private void refill(Source source, long deadlineNs) {
        if (source.rows.isEmpty()) {
            Frame frame = source.connection.receive(deadlineNs);
            Unpacker page = new Unpacker(frame.copy(Fanout.openReply(frame)::wrapBody));
            source.rows.addAll(ScanPage.unpack(page).rows());
            if (source.rows.isEmpty()) {
                source.connection.close();
                return;
            }
            source.connection.send(fanout.frame(source.shard, ShardReadKind.RESUME, Fanout.NO_BODY), deadlineNs);
        }
        sources.add(source);
    }

    @Override
    public void close() {
        closed = true;
        connections.forEach(PinnedConnection::close);
    }
}
