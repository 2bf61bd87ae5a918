package dev.dunlin.internal.writer;

import dev.dunlin.internal.agent.Doorbell;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.SealedSlot;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Tier;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * Has sealed segments merged, and commits the results. Small and large merges have a thread each, so that segments do
 * not pile up behind a long merge. A merge that fails has changed nothing, so writes go on. The writer thread owns this.
 */
final class Merger {
    private static final List<Tier> TIERS = List.of(Tier.values());
    private static final long RETRY_NS = 60_000_000_000L;

    /** Writes wait for a merge when an index has this many segments. */
    private static final int MAX_SEGMENTS = 2 * MergePolicy.CROWDED;

    /** A thread, and the range of sizes that it merges. */
    private static final class Lane {
        final Executor thread;
        final long minBytes;
        final long maxBytes;
        int running;

        Lane(Executor thread, long minBytes, long maxBytes) {
            this.thread = thread;
            this.minBytes = minBytes;
            this.maxBytes = maxBytes;
        }
    }

    private final List<OpenIndex> indexes;
    private final MergePolicy policy;
    private final TierPolicy tiers;
    private final Background background;
    private final NanoClock clock;
    private final Lane small;
    private final Lane large;

    /** A close waits for merges up to this size, so that short-lived writers too keep the segments few. */
    private final long closingBytes;

    Merger(List<OpenIndex> indexes, Tuning tuning, Background background, Workers workers, NanoClock clock) {
        this.indexes = indexes;
        this.policy = new MergePolicy(tuning.floorBytes());
        this.tiers = tuning.tiers();
        this.background = background;
        this.clock = clock;
        this.small = new Lane(workers.smallMerges(), 0, tuning.smallMergeBytes());
        this.large = new Lane(workers.largeMerges(), tuning.smallMergeBytes(), Long.MAX_VALUE);
        this.closingBytes = tuning.smallMergeBytes() / 4;
    }

    boolean holdsBack(OpenIndex index) {
        return index.table.slots().size() >= MAX_SEGMENTS && !index.merges.isEmpty();
    }

    /** Asks for all the sealed segments to become one, which makes the merges under way pointless. */
    void requestFull(OpenIndex index, FullMerge request) {
        index.fullMergeRequests.add(request);
        if (!index.mergingFully) {
            index.merges.forEach(Rewrite::cancel);
        }
    }

    /** Starts what the index needs, and returns the time until a failed merge is tried again or a segment is old. */
    long mergeIfDue(OpenIndex index, boolean closing) {
        long maxBytes = closing && index.table.slots().size() <= MergePolicy.CROWDED ? closingBytes : Long.MAX_VALUE;
        if (closing) {
            index.merges.stream()
                    .filter(merge -> liveBytes(merge.sources()) >= maxBytes)
                    .forEach(Rewrite::cancel);
        }
        while (index.merges.isEmpty() && !index.fullMergeRequests.isEmpty()) {
            startFull(index);
        }
        if (!index.fullMergeRequests.isEmpty()) {
            return Doorbell.FOREVER;
        }
        long leftNs = RETRY_NS - (clock.nanoTime() - index.mergeFailedNs);
        if (index.mergeFailed && leftNs > 0) {
            return leftNs;
        }
        long waitNs = closing || tiers.isIdle() ? Doorbell.FOREVER : compactIfDue(index);
        if (index.mergeable) {
            index.mergeable = false;
            for (Tier tier : TIERS) {
                startBest(index, tier, small, maxBytes);
                startBest(index, tier, large, maxBytes);
            }
        }
        return waitNs;
    }

    /** It comes before other merges, which would join a segment that is due to newer ones, and so make it young again. */
    private long compactIfDue(OpenIndex index) {
        if (index.tieredAtChanges != index.table.changes() || tiers.hasCome(index.tierDueMs)) {
            index.tieredAtChanges = index.table.changes();
            index.tierDueMs = compact(index);
        }
        return tiers.waitNs(index.tierDueMs);
    }

    /** Starts to move what is due, and returns when to look again. What must wait is seen to when a merge ends. */
    private long compact(OpenIndex index) {
        List<SealedSlot> sealed = index.table.sealed();
        List<SealedSlot> fast =
                sealed.stream().filter(slot -> slot.tier() == Tier.FAST).toList();
        int due = Math.min(MergePolicy.MAX_SOURCES, tiers.due(fast));
        if (due == 0) {
            return tiers.dueMs(fast);
        }
        List<SealedSlot> sources = sealed.stream()
                .dropWhile(slot -> slot.tier() != Tier.FAST)
                .takeWhile(slot -> slot.tier() == Tier.FAST)
                .limit(due)
                .toList();
        // Compacting is slow, so it leaves the lane for small merges free: writes may be waiting for those.
        if (large.running == 0 && sources.stream().noneMatch(slot -> isBusy(index, slot))) {
            start(index, large, sources, Tier.COMPACT, List.of());
        }
        return TierPolicy.NEVER;
    }

    private static boolean isBusy(OpenIndex index, SealedSlot slot) {
        return index.merges.stream().anyMatch(merge -> merge.sources().contains(slot));
    }

    private void startBest(OpenIndex index, Tier tier, Lane lane, long maxBytes) {
        if (lane.running > 0) {
            return;
        }
        List<SealedSlot> sealed = index.table.sealed();
        List<MergePolicy.Size> sizes = new ArrayList<>(sealed.size());
        for (SealedSlot slot : sealed) {
            sizes.add(size(slot, slot.tier() != tier || isBusy(index, slot)));
        }
        MergePolicy.Run run = policy.choose(sizes, lane.minBytes, Math.min(lane.maxBytes, maxBytes));
        if (run != null) {
            start(index, lane, sealed.subList(run.start(), run.end()), tier, List.of());
        }
    }

    /** Serves the first request, and those right after it that ask for the same tier. */
    private void startFull(OpenIndex index) {
        Tier tier = index.fullMergeRequests.getFirst().tier();
        List<CompletableFuture<@Nullable Void>> requests = index.fullMergeRequests.stream()
                .takeWhile(request -> request.tier() == tier)
                .map(FullMerge::done)
                .toList();
        index.fullMergeRequests.subList(0, requests.size()).clear();
        List<SealedSlot> sealed = index.table.sealed();
        if (sealed.size() > 1
                || sealed.stream().anyMatch(slot -> slot.deletions().count() > 0 || slot.tier() != tier)) {
            index.mergingFully = true;
            start(index, liveBytes(sealed) < small.maxBytes ? small : large, sealed, tier, requests);
        } else {
            requests.forEach(request -> request.complete(null));
        }
    }

    private static MergePolicy.Size size(Slot slot, boolean busy) {
        return new MergePolicy.Size(
                slot.bytes(), slot.documentCount(), slot.deletions().count(), busy);
    }

    private static long liveBytes(List<? extends Slot> slots) {
        return slots.stream().mapToLong(slot -> size(slot, false).liveBytes()).sum();
    }

    private void start(
            OpenIndex index,
            Lane lane,
            List<SealedSlot> sources,
            Tier tier,
            List<CompletableFuture<@Nullable Void>> requests) {
        index.merges.add(background.start(lane.thread, index, sources, tier, merge -> {
            lane.running--;
            index.merges.remove(merge);
            index.mergingFully &= requests.isEmpty();
            indexes.forEach(OpenIndex::reconsiderMerges);
            try {
                install(index, merge);
                requests.forEach(request -> request.complete(null));
            } catch (DunlinException e) {
                requests.forEach(request -> request.completeExceptionally(e));
            }
        }));
        lane.running++;
    }

    private void install(OpenIndex index, Rewrite merge) {
        if (!index.isWritable() || merge.wasCancelled()) {
            merge.discard();
            index.handle.checkWritable();
            throw Writer.closedError();
        }
        SealedSlot merged;
        try {
            merged = merge.finish();
        } catch (DunlinException e) {
            index.mergeFailed = true;
            index.mergeFailedNs = clock.nanoTime();
            index.handle.setMergeFailure(e);
            throw e;
        }
        index.mergeFailed = false;
        index.handle.setMergeFailure(null);
        index.attempt("committing a merged segment", () -> {
            index.table.replace(merge.sources(), merged);
            index.commit(index.committedSequence());
            index.publish();
        });
        index.handle.checkWritable();
    }
}
