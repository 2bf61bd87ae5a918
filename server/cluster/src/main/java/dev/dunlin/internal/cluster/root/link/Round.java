package dev.dunlin.internal.cluster.root.link;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.ShardReadReplyDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Asks one replica of each of some shards, all at once. It turns to another when one fails, and asks another as well when
 * one is slow. The thread that waits for it owns it.
 */
final class Round {
    /** Even with no credit for a hedge, a replica that has stopped holds a request up no longer than this. */
    private static final long LATE_HEDGE_NS = TimeUnit.SECONDS.toNanos(1);

    /** How often a round looks whether its client is still there. */
    private static final long POLL_NS = Limits.LONG_SEARCH.toNanos();

    /** A caller that can do without a shard waits for two seconds' worth of pings. */
    private static final int PROBES_IF_PARTIAL = 4;

    /** Refusals that every replica would give. */
    private static final Set<ErrorCode> FINAL =
            Set.of(ErrorCode.BAD_QUERY, ErrorCode.BAD_REQUEST, ErrorCode.LIMIT_EXCEEDED, ErrorCode.NO_SUCH_INDEX);

    /** The request to one shard, and the replicas that it has gone to. */
    private static final class Request {
        final int shard;
        final List<Peer> order;
        final byte[] frame;
        final List<Peer> waitingFor = new ArrayList<>();
        final List<String> problems = new ArrayList<>();
        int asked;
        long hedgeNs;
        boolean late;

        /** The links' threads read it, only to pass over replies that are no longer wanted. */
        volatile boolean ended;

        Fanout.@Nullable Reply reply;

        Request(int shard, List<Peer> order, byte[] frame) {
            this.shard = shard;
            this.order = order;
            this.frame = frame;
        }

        boolean mayHedge() {
            return !ended && asked < order.size();
        }
    }

    private final Peers peers;
    private final ReplyBudget.Share share;
    private final boolean partial;
    private final long startNs = System.nanoTime();
    private final long deadlineNs;
    private final List<Request> requests = new ArrayList<>();

    /** What the links' threads have heard, to be acted on by the owner. */
    private final BlockingQueue<Runnable> events = new LinkedBlockingQueue<>();

    private int open;
    /** Any thread may read it, to learn that nobody wants this round's replies. */
    private volatile boolean abandoned;

    Round(Peers peers, ReplyBudget.Share share, long deadlineNs, boolean partial) {
        this.share = share;
        this.peers = peers;
        this.partial = partial;
        this.deadlineNs = deadlineNs;
    }

    /** Whoever answers is moved to the front of the order. */
    void start(int shard, List<Peer> order, byte[] frame) {
        Request request = new Request(shard, order, frame);
        requests.add(request);
        open++;

        askNext(request);
    }

    List<Fanout.Reply> finish(BooleanSupplier hungUp) {
        peers.count(requests.size());
        try {
            for (long nowNs = System.nanoTime(); open > 0 && nowNs - endNs() < 0; nowNs = System.nanoTime()) {
                if (nowNs - startNs >= POLL_NS && hungUp.getAsBoolean()) {
                    abandon();
                    throw RequestFailure.hungUp();
                }
                Runnable next = events.poll(Math.min(hedge(nowNs), POLL_NS), TimeUnit.NANOSECONDS);
                for (; next != null; next = events.poll()) {
                    next.run();
                }
            }
        } catch (InterruptedException _) {
            throw Fanout.interrupted();
        }
        List<Fanout.Reply> replies = requests.stream()
                .flatMap(request -> Stream.ofNullable(request.reply))
                .toList();
        for (Request request : requests) {
            if (request.reply == null && (!partial || replies.isEmpty())) {
                throw failure(request);
            }
        }
        return replies;
    }

    /** Closes the links that carry this round's reads, each as soon as no other request waits on it. */
    private void abandon() throws InterruptedException {
        abandoned = true;
        List<Peer> busy = new ArrayList<>();
        requests.forEach(request -> busy.addAll(request.waitingFor));
        busy.removeIf(Peer::closeAbandonedLinks);
        while (!busy.isEmpty() && System.nanoTime() - deadlineNs < 0) {
            TimeUnit.NANOSECONDS.sleep(POLL_NS);
            busy.removeIf(Peer::closeAbandonedLinks);
        }
    }

    /** Once there is something to return, a shard may be left out, in good time for any further rounds. */
    private long endNs() {
        return partial && requests.stream().anyMatch(request -> request.reply != null)
                ? startNs + (deadlineNs - startNs) / 2
                : deadlineNs;
    }

    /** Pings the replicas that are taking long, and gives up on those that do not answer even that. */
    private void watch(Request request, long nowNs) {
        for (Peer peer : List.copyOf(request.waitingFor)) {
            if (nowNs - startNs >= Peer.PROBE_NS) {
                peer.probe(nowNs);
            }
            if (peer.unansweredProbes() >= (partial ? PROBES_IF_PARTIAL : Peer.PROBES)) {
                events.add(() -> onProblem(request, peer, "it has stopped answering"));
            }
        }
    }

    /** Asks further replicas where it is time to, and returns how long to wait. */
    private long hedge(long nowNs) {
        long waitNs = Math.min(Peer.PROBE_NS, endNs() - nowNs);
        for (Request request : requests) {
            if (request.mayHedge() && nowNs - request.hedgeNs >= 0) {
                if (request.late || peers.tryHedge()) {
                    askNext(request);
                } else {
                    request.late = true;
                    request.hedgeNs = nowNs + LATE_HEDGE_NS;
                }
            }
            if (!request.ended) {
                watch(request, nowNs);
            }
            waitNs = request.mayHedge() ? Math.min(waitNs, request.hedgeNs - nowNs) : waitNs;
        }
        return waitNs;
    }

    private void askNext(Request request) {
        if (request.asked < request.order.size()) {
            request.hedgeNs = System.nanoTime() + peers.options.hedgeDelay().toNanos();
            request.late = false;
            send(request, request.order.get(request.asked++));
        } else if (request.waitingFor.isEmpty()) {
            if (!partial) {
                throw failure(request);
            }
            end(request);
        }
    }

    private void send(Request request, Peer peer) {
        request.waitingFor.add(peer);
        Consumer<Link.Response> done = response -> events.add(() -> onResponse(request, peer, response));
        peer.send(request.frame, deadlineNs, new Link.Call(bytes -> admits(request, bytes), () -> abandoned, done));
    }

    /** Runs on a link's thread. Without room the round fails, since another replica's reply would be as large. */
    private boolean admits(Request request, int replyBytes) {
        if (request.ended || abandoned) {
            return false;
        }
        RequestFailure refusal = share.admit(request.shard, replyBytes);
        if (refusal != null) {
            events.add(() -> {
                if (!request.ended) {
                    throw refusal;
                }
            });
        }
        return refusal == null;
    }

    private void onResponse(Request request, Peer peer, Link.Response response) {
        Frame frame = response.reply();
        if (response.problem() != null) {
            onProblem(request, peer, response.problem());
        }
        if (frame == null || request.ended) {
            return;
        }
        RequestFailure failure = Connection.failure(frame);
        if (failure == null) {
            ShardReadReplyDecoder reply = Fanout.openReply(frame);
            request.waitingFor.remove(peer);
            if (reply.flags().again()) {
                send(request, peer);
                return;
            }
            // A node of the last release has rebuilt nothing.
            long generation =
                    reply.generation() == ShardReadReplyDecoder.generationNullValue() ? 0 : reply.generation();
            request.reply =
                    new Fanout.Reply(request.shard, peer, generation, new Unpacker(frame.copy(reply::wrapBody)));
            List<Peer> overtaken = request.order.subList(0, request.order.indexOf(peer) + 1);
            overtaken.subList(0, overtaken.size() - 1).forEach(Peer::suspect);
            Collections.rotate(overtaken, 1);
            end(request);
        } else if (FINAL.contains(failure.code())) {
            throw failure;
        } else if (System.nanoTime() - deadlineNs < 0) {
            onProblem(request, peer, failure.text());
        }
    }

    private void onProblem(Request request, Peer peer, String problem) {
        if (!request.ended && request.waitingFor.remove(peer)) {
            request.problems.add(peer.replica().address() + ": " + problem);
            askNext(request);
        }
    }

    private void end(Request request) {
        request.ended = true;
        open--;
    }

    private static RequestFailure failure(Request request) {
        List<String> reasons = new ArrayList<>(request.problems);
        request.waitingFor.forEach(peer -> reasons.add(peer.replica().address() + ": the deadline passed"));
        return new RequestFailure(
                request.waitingFor.isEmpty() ? ErrorCode.UNAVAILABLE : ErrorCode.DEADLINE_EXCEEDED,
                reasons.isEmpty()
                        ? "shard " + request.shard + " has no live replica"
                        : "no replica of shard " + request.shard + " answered; " + String.join("; ", reasons));
    }
}
