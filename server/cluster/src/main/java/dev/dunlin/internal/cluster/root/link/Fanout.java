package dev.dunlin.internal.cluster.root.link;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.ShardReadEncoder;
import dev.dunlin.internal.protocol.messages.ShardReadKind;
import dev.dunlin.internal.protocol.messages.ShardReadReplyDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.agrona.collections.Hashing;
import org.jspecify.annotations.Nullable;

/**
 * One client request's exchanges with the shards, a round at a time. It keeps to the replicas that have answered it. Its
 * calls block, and one thread owns it.
 */
public final class Fanout {
    /** One shard's reply, and who gave it. */
    public record Reply(int shard, Peer peer, long generation, Unpacker body) {}

    /** The answers to one request come from before and after the end of a rebuild, so they cannot be put together. */
    public static final class MixedGenerationsException extends RuntimeException {
        private static final long serialVersionUID = 1;

        MixedGenerationsException() {
            super(null, null, false, false);
        }
    }

    private static final long UNKNOWN = -1;

    public static final byte[] NO_BODY = {};

    private final Peers peers;
    private String index;
    private List<String> indexes;
    private final int affinity;
    private final long deadlineNs;
    private final boolean mayBePartial;
    private boolean partial;
    private final Map<Integer, List<Peer>> orders = new HashMap<>();

    /** Every write that was acknowledged before the request arrived lies below these. */
    private final long[] floors;

    private final List<Integer> shards = new ArrayList<>();

    /** What the latest round's replies hold. Little of a round outlives the next. */
    private ReplyBudget.@Nullable Share share;

    /** That of the answers so far which depend on the settings. */
    private long generation = UNKNOWN;

    private BooleanSupplier hungUp = () -> false;

    /** Names the snapshot that each shard answers from, if they have been asked to keep one. */
    private @Nullable Long pin;

    /**
     * Starts a request.
     *
     * @param affinity picks among healthy replicas
     * @param partial whether a shard that no replica answers for is left out, rather than fail the request
     */
    public Fanout(Peers peers, String index, int affinity, long deadlineNs, boolean partial) {
        this.peers = peers;
        this.index = index;
        this.indexes = List.of(index);
        this.affinity = Hashing.hash(affinity);
        this.deadlineNs = deadlineNs;
        floors = new long[peers.membership.shards()];
        mayBePartial = partial;
        restart();
    }

    /** Forgets the rounds so far, as if the request had just arrived. */
    public void restart() {
        generation = UNKNOWN;
        partial = mayBePartial;
        orders.clear();
        shards.clear();
        for (int shard = 0; shard < floors.length; shard++) {
            floors[shard] = peers.membership.floor(shard);
            shards.add(shard);
        }
    }

    /** Opens a node's reply, which is shorter if it comes from the last release. */
    public static ShardReadReplyDecoder openReply(Frame frame) {
        boolean isWhole = frame.version() >= ShardReadReplyDecoder.generationSinceVersion();
        return frame.open(
                new ShardReadReplyDecoder(),
                isWhole ? ShardReadReplyDecoder.BLOCK_LENGTH : ShardReadReplyDecoder.generationEncodingOffset());
    }

    /** Has a round that takes long ask whether the client has gone, and if so, stop the shards' work and fail. */
    public void watch(BooleanSupplier clientHasGone) {
        hungUp = clientHasGone;
    }

    /** Returns the shards that have not been left out. */
    public List<Integer> shards() {
        return shards;
    }

    public int missingShards() {
        return floors.length - shards.size();
    }

    /** Has the next rounds cover these indexes, which are sorted. */
    public void cover(List<String> names) {
        indexes = names;
        generation = UNKNOWN;
        index = String.join(",", names);
    }

    public List<String> indexes() {
        return indexes;
    }

    /** Returns the name of the index, or those of the indexes with commas between them. */
    public String index() {
        return index;
    }

    public long deadlineNs() {
        return deadlineNs;
    }

    /** Returns the replica that a shard's next request goes to first, or null if it has none. */
    public @Nullable Peer first(int shard) {
        return order(shard).isEmpty() ? null : order(shard).getFirst();
    }

    private List<Peer> order(int shard) {
        return orders.computeIfAbsent(shard, _ -> peers.of(shard, affinity));
    }

    public List<Reply> ask(ShardReadKind kind, byte[] body) {
        return ask(kind, _ -> body);
    }

    /** Asks every shard at once, and returns the replies in the order of the shards. There is at least one. */
    public List<Reply> ask(ShardReadKind kind, IntFunction<byte[]> body) {
        List<Reply> replies = ask(shards, kind, body);
        if (replies.size() < shards.size()) {
            shards.clear();
            replies.forEach(reply -> shards.add(reply.shard));
        }
        return replies;
    }

    /**
     * Has one replica of each shard answer all the rounds of the work from one snapshot. No other replica can take over
     * meanwhile. One that was asked too but came second keeps its snapshot until the deadline.
     */
    public <T> T onOneSnapshot(Supplier<T> work) {
        long id = ThreadLocalRandom.current().nextLong();
        byte[] body = new Packer().int64(id).toBytes();
        List<Reply> holders = ask(ShardReadKind.PIN, body);
        try {
            holders.forEach(holder -> orders.put(holder.shard, Arrays.asList(holder.peer)));
            pin = id;
            // A shard that is lost from now on would be in some answers and not in others.
            partial = false;
            return work.get();
        } finally {
            pin = null;
            holders.forEach(holder ->
                    holder.peer.send(frame(holder.shard, ShardReadKind.UNPIN, body), deadlineNs, Peer.NOBODY));
        }
    }

    public Reply askOne(int shard, ShardReadKind kind, byte[] body) {
        return ask(List.of(shard), kind, _ -> body).getFirst();
    }

    private List<Reply> ask(List<Integer> asked, ShardReadKind kind, IntFunction<byte[]> body) {
        release();
        share = peers.replyBudget.share();
        Round round = new Round(peers, share, deadlineNs, partial);
        for (int shard : asked) {
            round.start(shard, order(shard), frame(shard, kind, body.apply(shard)));
        }
        List<Reply> replies = round.finish(hungUp);
        if (kind == ShardReadKind.ASK || kind == ShardReadKind.SEARCH) {
            for (Reply reply : replies) {
                if (generation != UNKNOWN && generation != reply.generation) {
                    throw new MixedGenerationsException();
                }
                generation = reply.generation;
            }
        }
        return replies;
    }

    /** Gives back the room that the latest replies took. The owner calls it when it is done with them, or has failed. */
    public void release() {
        if (share != null) {
            share.release();
        }
    }

    /** Encodes a read, for a caller that has a link of its own. */
    public byte[] frame(int shard, ShardReadKind kind, byte[] body) {
        if (pin != null && kind != ShardReadKind.PINNED) {
            Packer pinned = new Packer().int64(pin).int64(kind.value()).bytes(body);
            return frame(shard, ShardReadKind.PINNED, pinned.toBytes());
        }
        int dataBytes = 2 * Wire.DATA_BYTES + index.length() + body.length;
        byte[] frame = FrameWriter.encode(new ShardReadEncoder(), dataBytes, read -> {
            read.floor(floors[shard]).shard(shard).shards(floors.length).kind(kind);
            read.index(index).putBody(body, 0, body.length);
        });
        if (frame.length > Wire.MAX_FRAME_BYTES) {
            throw new RequestFailure(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the request to a shard is past the limit of " + Wire.MAX_FRAME_BYTES + " bytes for a frame");
        }
        return frame;
    }

    /** Returns the failure of a request whose wait was interrupted, and keeps the interrupt. */
    public static RequestFailure interrupted() {
        Thread.currentThread().interrupt();
        return new RequestFailure(ErrorCode.UNAVAILABLE, "the root is shutting down");
    }
}
