package dev.dunlin.internal.cluster.shard;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.cluster.kafka.RebuildPlan;
import dev.dunlin.internal.index.HeldSnapshots;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.binary.OpenScan;
import dev.dunlin.internal.node.json.StatsJson;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.node.service.EngineService;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.node.service.Workspace;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.ShardReadDecoder;
import dev.dunlin.internal.protocol.messages.ShardReadKind;
import dev.dunlin.internal.protocol.messages.ShardReadReplyEncoder;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Answers a root's reads on a node, and passes all else on. One thread of the server owns it. */
public final class ShardHandler implements RequestHandler {
    /** A replica that is further behind than this says so, rather than hold the request until its deadline. */
    private static final long MAX_WAIT_NS = TimeUnit.SECONDS.toNanos(10);

    private final RequestHandler next;
    private final Engine engine;
    private final Progress progress;
    private final PinnedSnapshots pins;
    private final Workspace workspace = new Workspace();
    private final ShardReadDecoder read = new ShardReadDecoder();

    /** The sum of the generations of the snapshots that the present read has used. Each only grows. */
    private long generation;

    /** All the handlers of a node share the pins. */
    public ShardHandler(RequestHandler next, Engine engine, Progress progress, PinnedSnapshots pins) {
        this.pins = pins;
        this.next = next;
        this.engine = engine;
        this.progress = progress;
    }

    @Override
    public void handle(Exchange exchange) {
        Frame frame = exchange.frame();
        if (frame.type() != ShardReadDecoder.TEMPLATE_ID) {
            next.handle(exchange);
            return;
        }
        frame.open(read);
        if (read.shard() != progress.shard() || read.shards() != progress.shards()) {
            throw new RequestFailure(
                    ErrorCode.UNAVAILABLE,
                    "it serves shard " + progress.shard() + " of " + progress.shards() + ", not " + read.shard()
                            + " of " + read.shards());
        }
        if (progress.offset() < read.floor()) {
            awaitFloor(exchange, read.floor());
            return;
        }
        String index = frame.text(read::wrapIndex);
        if (read.kind() == ShardReadKind.SCAN) {
            scan(exchange, new OpenScan(EngineService.scan(engine.index(index)), index));
        } else if (read.kind() == ShardReadKind.RESUME) {
            scan(exchange, OpenScan.of(exchange, index));
        } else {
            generation = 0;
            byte[] body = answer(exchange, index, new Unpacker(frame.copy(read::wrapBody)));
            reply(exchange.replies(), false, generation, body);
        }
    }

    /** The root then asks again, so that the read itself is queued, timed and shed like any other. */
    private void awaitFloor(Exchange exchange, long floor) {
        long waitNs = Math.min(MAX_WAIT_NS, exchange.deadlineNs() - System.nanoTime());
        exchange.defer(reply -> {
            var _ = progress.reached(floor)
                    .orTimeout(waitNs, TimeUnit.NANOSECONDS)
                    .whenComplete((_, failure) -> {
                        if (failure == null) {
                            reply.complete(replies -> reply(replies, true, 0, new byte[0]));
                        } else {
                            String behind =
                                    "it is at offset " + progress.offset() + ", and writes are acknowledged up to ";
                            reply.fail(new RequestFailure(ErrorCode.UNAVAILABLE, behind + floor));
                        }
                    });
            return true;
        });
    }

    private byte[] answer(Exchange exchange, String index, Unpacker body) {
        boolean pinned = read.kind() == ShardReadKind.PINNED;
        OptionalLong pin = pinned ? OptionalLong.of(body.int64()) : OptionalLong.empty();
        ShardReadKind kind = pinned ? ShardReadKind.get((short) body.int64()) : read.kind();
        Unpacker in = pinned ? new Unpacker(body.bytes()) : body;
        Packer out = new Packer();
        switch (kind) {
            case WAIT -> {}
            case PIN -> {
                long id = in.int64();
                handles(exchange, index).forEach(handle -> pins.pin(handle, id, exchange.deadlineNs()));
            }
            case UNPIN -> {
                long id = in.int64();
                handles(exchange, index).forEach(handle -> pins.unpin(handle, id));
            }
            case LIST ->
                out.texts(engine.indexNames().stream()
                        .filter(name -> exchange.grant().allows(Right.READ, name))
                        .toList());
            case STATS -> out.text(StatsJson.of(engine.index(index).stats()));
            case ASK, SEARCH, GET -> read(exchange, kind, index, pin, in, out);
            default ->
                throw new RequestFailure(
                        ErrorCode.UNSUPPORTED,
                        "the node knows no read of kind " + read.kindRaw() + "; upgrade nodes before roots");
        }
        return out.toBytes();
    }

    /** Returns the indexes that a read names, with commas between them. The port has checked only a single name's right. */
    private List<IndexHandle> handles(Exchange exchange, String names) {
        List<IndexHandle> handles = new ArrayList<>();
        for (String name : names.split(",", Limits.MAX_SEARCHED_INDEXES)) {
            if (!exchange.grant().allows(Right.READ, name)) {
                throw RequestFailure.forbidden(exchange.grant().refusal(Right.READ, name));
            }
            handles.add(engine.index(name));
        }
        return handles;
    }

    private void read(Exchange exchange, ShardReadKind kind, String index, OptionalLong pin, Unpacker in, Packer out) {
        exchange.beginRead();
        List<IndexHandle> handles = handles(exchange, index);
        IndexHandle handle = exchange.reading(handles.getFirst());
        try (HeldSnapshots held = new HeldSnapshots(
                handles, each -> pin.isPresent() ? pins.acquire(each, pin.getAsLong()) : each.acquire())) {
            for (IndexSnapshot snapshot : held.all()) {
                generation += RebuildPlan.generationIn(snapshot.bookmarks());
            }
            if (kind == ShardReadKind.SEARCH) {
                ShardSearch.answer(in, held.byName(), workspace, exchange, out);
            } else if (kind == ShardReadKind.ASK) {
                List<Statistic<?>> wanted = in.list(() -> StatisticCodec.unpack(in));
                out.list(StatisticCodec.answer(wanted, held.byName(), exchange.deadlineNs()), out::bytes);
            } else {
                Optional<Service.Stored> found =
                        workspace.get(handle, held.byName().firstEntry().getValue(), in.bytes());
                out.flag(found.isPresent());
                found.ifPresent(stored -> out.int64(stored.version()).bytes(stored.json()));
            }
        } catch (RuntimeException | Error failure) {
            if (!(failure instanceof DunlinException || failure instanceof RequestFailure)) {
                // A fault may have left the buffers half changed.
                workspace.clear();
            }
            throw failure;
        }
    }

    /** A root gives each scan a connection of its own, and ends the scan by closing that. */
    private static void scan(Exchange exchange, OpenScan scan) {
        scan.answer(exchange, (replies, page) -> {
            Packer out = new Packer();
            page.pack(out);
            reply(replies, false, 0, out.toBytes());
        });
    }

    private static void reply(ReplyBuffer replies, boolean again, long generation, byte[] body) {
        ShardReadReplyEncoder reply = replies.begin(new ShardReadReplyEncoder());
        reply.generation(generation).flags().clear().again(again);

        replies.end(reply.putBody(body, 0, body.length));
    }

    /** The snapshots that a node keeps for roots, each of which reads one in several rounds. Thread-safe. */
    public static final class PinnedSnapshots {
        /** The id is the root's choice. */
        private record Key(IndexHandle index, long id) {}

        private record Pin(IndexSnapshot snapshot, CompletableFuture<Boolean> ended) {}

        private final Map<Key, Pin> pins = new ConcurrentHashMap<>();

        /** Keeps the latest snapshot until it is unpinned or the deadline passes, so a root that dies leaves nothing behind. */
        void pin(IndexHandle index, long id, long deadlineNs) {
            if (pins.size() >= Limits.MAX_PINNED_SNAPSHOTS) {
                throw new RequestFailure(
                        ErrorCode.OVERLOADED,
                        "it is at its limit of " + Limits.MAX_PINNED_SNAPSHOTS + " pinned snapshots");
            }
            Key key = new Key(index, id);
            Pin pin = new Pin(index.acquire(), new CompletableFuture<>());
            var _ = pins.putIfAbsent(key, pin);
            var _ = pin.ended
                    .completeOnTimeout(true, deadlineNs - System.nanoTime(), TimeUnit.NANOSECONDS)
                    .thenRun(() -> {
                        pins.remove(key, pin);
                        pin.snapshot.release();
                    });
        }

        /** Returns a pinned snapshot, which the caller must release. */
        IndexSnapshot acquire(IndexHandle index, long id) {
            Pin pin = pins.get(new Key(index, id));
            if (pin == null || !pin.snapshot.tryRetain()) {
                throw new RequestFailure(
                        ErrorCode.UNAVAILABLE, "it no longer has the snapshot that the searches began on");
            }
            return pin.snapshot;
        }

        void unpin(IndexHandle index, long id) {
            Pin pin = pins.get(new Key(index, id));
            if (pin != null) {
                pin.ended.complete(true);
            }
        }

        public int size() {
            return pins.size();
        }
    }
}
