package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.Doorbell;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.writer.Tuning.TierPolicy;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Tier;
import java.util.ArrayList;
import java.util.LinkedHashSet;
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
    /** A caller's request that an index become one segment of a tier. */
    record FullMerge(Tier tier, CompletableFuture<@Nullable Void> done) {}

    private static final List<Tier> TIERS = List.of(Tier.values());
    private static final long RETRY_NS = 60_000_000_000L;

    /** Writes wait for a merge when an index has this many segments. */
    private static final int MAX_SEGMENTS = 2 * MergePolicy.CROWDED;

    /** A burst of writes puts merges off until an index has this many segments. */
    private static final int MOST_PUT_OFF = MergePolicy.MAX_SOURCES;

    /** The kinds of merge. One that has failed pauses, and the others go on. */
    enum Job {
        COMPACTION,
        PURGE,
        SMALL,
        LARGE
    }

    record Failure(DunlinException error, long atNs) {}

    /** A thread, and the range of sizes that it merges. */
    private static final class Lane {
        final Executor thread;
        final long minBytes;
        final long maxBytes;
        int running;

        /** The indexes that have work for the thread, in the order of their turns. */
        final LinkedHashSet<OpenIndex> waiting = new LinkedHashSet<>();

        Lane(Executor thread, long minBytes, long maxBytes) {
            this.thread = thread;
            this.minBytes = minBytes;
            this.maxBytes = maxBytes;
        }
    }

    private final MergePolicy policy;
    private final TierPolicy tiers;
    private final Background background;
    private final NanoClock clock;
    private final Lane small;
    private final Lane large;

    /** A close waits for merges up to this size, so that short-lived writers too keep the segments few. */
    private final long closingBytes;

    private final long openingNs;

    /** A pause of this length in a burst of writes lets merges begin. */
    private final long pauseNs;

    Merger(Tuning tuning, Background background, Executor smallThread, Executor largeThread, NanoClock clock) {
        this.policy = new MergePolicy(tuning.floorBytes());
        this.tiers = tuning.tiers();
        this.background = background;
        this.clock = clock;
        this.small = new Lane(smallThread, 0, tuning.smallMergeBytes());
        this.large = new Lane(largeThread, tuning.smallMergeBytes(), Long.MAX_VALUE);
        this.closingBytes = tuning.smallMergeBytes() / 4;
        this.openingNs = 3 * tuning.burstNs();
        this.pauseNs = tuning.burstNs() / 4;
    }

    /**
     * Puts off the merges of a large index that has just opened. A close may have left it a long merge, which would now take the
     * processors from the compiler, and so keep searches slow for as long as it ran.
     */
    void opened(OpenIndex index) {
        if (liveBytes(index.table.sealed()) >= closingBytes) {
            index.burst.putMergesOff(clock.nanoTime() + openingNs);
        }
    }

    boolean holdsBack(OpenIndex index) {
        return index.table.slots().size() >= MAX_SEGMENTS && !index.merges.isEmpty();
    }

    /** Returns an index that has waited for a thread which is free now, if there is one. */
    @Nullable
    OpenIndex nextInLine() {
        Lane lane = small.running == 0 && !small.waiting.isEmpty() ? small : large;
        if (lane.running > 0 || lane.waiting.isEmpty()) {
            return null;
        }
        OpenIndex index = lane.waiting.removeFirst();
        index.reconsiderMerges();
        return index;
    }

    /** Asks for all the sealed segments to become one, which makes the merges under way pointless. */
    void requestFull(OpenIndex index, FullMerge request) {
        index.fullMergeRequests.add(request);
        if (!index.mergingFully) {
            index.merges.forEach(Rewrite::cancel);
        }
    }

    /** Starts what the index needs, and returns the time until a failed merge is tried again or a segment is due. */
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
        if (!index.mergeFailures.isEmpty()) {
            index.reconsiderMerges();
        }
        long waitNs = closing || tiers.isIdle() ? Doorbell.FOREVER : compactIfDue(index);
        waitNs = closing ? waitNs : Math.min(waitNs, purgeIfDue(index));
        long putOffNs = index.burst.mergesWaitNs(clock.nanoTime(), index.lastWriteNs, index.seal != null, pauseNs);
        if (putOffNs > 0 && !closing && index.table.slots().size() < MOST_PUT_OFF) {
            waitNs = Math.min(waitNs, putOffNs);
        } else if (index.mergeable) {
            index.mergeable = false;
            boolean widest = index.burst.began();
            for (Tier tier : TIERS) {
                if (widest) {
                    // Small merges would only take pieces out of the wide one.
                    startBest(index, tier, Job.LARGE, large, maxBytes, true);
                }
                startBest(index, tier, Job.SMALL, small, maxBytes, widest);
                startBest(index, tier, Job.LARGE, large, maxBytes, widest);
            }
        }
        return index.mergeFailures.isEmpty() ? waitNs : Math.min(waitNs, reviewFailures(index));
    }

    /** Forgets the failures of merges that are no longer needed, and returns the time until the next pause ends. */
    private long reviewFailures(OpenIndex index) {
        if (index.merges.isEmpty() && !small.waiting.contains(index) && !large.waiting.contains(index)) {
            index.mergeFailures.values().removeIf(failure -> pauseLeftNs(failure) <= 0);
            showFailure(index);
        }
        return index.mergeFailures.values().stream()
                .mapToLong(this::pauseLeftNs)
                .filter(leftNs -> leftNs > 0)
                .min()
                .orElse(Doorbell.FOREVER);
    }

    /** Rewrites the segments whose deleted documents have stayed long enough, and returns the time until the next. */
    private long purgeIfDue(OpenIndex index) {
        long nowNs = clock.nanoTime();
        long waitNs = Doorbell.FOREVER;
        for (Slot.Sealed slot : index.table.sealed()) {
            long leftNs = index.purges.leftNs(slot, nowNs);
            if (leftNs > 0) {
                waitNs = Math.min(waitNs, leftNs);
            } else if (!isBusy(index, slot)) {
                boolean isQuick = slot.tier() == Tier.FAST && slot.bytes() < small.maxBytes;
                offer(index, Job.PURGE, isQuick ? small : large, List.of(slot), slot.tier());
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
        List<Slot.Sealed> sealed = index.table.sealed();
        List<Slot.Sealed> fast =
                sealed.stream().filter(slot -> slot.tier() == Tier.FAST).toList();
        int due = Math.min(MergePolicy.MAX_SOURCES, tiers.due(fast));
        if (due == 0) {
            return tiers.dueMs(fast);
        }
        List<Slot.Sealed> sources = sealed.stream()
                .dropWhile(slot -> slot.tier() != Tier.FAST)
                .takeWhile(slot -> slot.tier() == Tier.FAST)
                .limit(due)
                .toList();
        // Compacting is slow, so it leaves the lane for small merges free: writes may be waiting for those.
        if (sources.stream().noneMatch(slot -> isBusy(index, slot))) {
            offer(index, Job.COMPACTION, large, sources, Tier.COMPACT);
        }
        return TierPolicy.NEVER;
    }

    private static boolean isBusy(OpenIndex index, Slot.Sealed slot) {
        return index.merges.stream().anyMatch(merge -> merge.sources().contains(slot));
    }

    private void startBest(OpenIndex index, Tier tier, Job job, Lane lane, long maxBytes, boolean widest) {
        if (lane.waiting.contains(index)) {
            return;
        }
        List<Slot.Sealed> sealed = index.table.sealed();
        List<MergePolicy.Size> sizes = new ArrayList<>(sealed.size());
        for (Slot.Sealed slot : sealed) {
            sizes.add(size(slot, slot.tier() != tier || isBusy(index, slot)));
        }
        MergePolicy.Run run = policy.choose(sizes, lane.minBytes, Math.min(lane.maxBytes, maxBytes), widest);
        if (run != null) {
            offer(index, job, lane, sealed.subList(run.start(), run.end()), tier);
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
        List<Slot.Sealed> sealed = index.table.sealed();
        if (sealed.size() > 1
                || sealed.stream()
                        .anyMatch(slot -> slot.deletions().count() > 0 || slot.tier() != tier || slot.isOutdated())) {
            index.mergingFully = true;
            boolean isSmall = liveBytes(sealed) < small.maxBytes;
            start(index, isSmall ? Job.SMALL : Job.LARGE, isSmall ? small : large, sealed, tier, requests);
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

    /** Starts a merge, unless its kind is pausing. If the thread is busy, the index waits for its turn. */
    private void offer(OpenIndex index, Job job, Lane lane, List<Slot.Sealed> sources, Tier tier) {
        if (pauseLeftNs(index.mergeFailures.get(job)) > 0) {
            return;
        }
        if (lane.running > 0) {
            lane.waiting.add(index);
        } else if (job == Job.PURGE && index.handle.directory().freeBytes() < liveBytes(sources)) {
            // Trying would fill the disk, and interrupt the writes of every index.
            String problem =
                    index.handle.directory().describe(sources.getFirst().name())
                            + " still holds deleted documents: the disk has no room to rewrite it";
            noteFailure(index, job, new DunlinException(DunlinException.Kind.STORAGE, problem));
        } else {
            start(index, job, lane, sources, tier, List.of());
        }
    }

    private void noteFailure(OpenIndex index, Job job, DunlinException error) {
        index.mergeFailures.put(job, new Failure(error, clock.nanoTime()));
        showFailure(index);
    }

    private static void showFailure(OpenIndex index) {
        index.handle.setMergeFailure(index.mergeFailures.values().stream()
                .map(Failure::error)
                .findFirst()
                .orElse(null));
    }

    private long pauseLeftNs(@Nullable Failure failure) {
        return failure == null ? 0 : RETRY_NS - (clock.nanoTime() - failure.atNs());
    }

    private void start(
            OpenIndex index,
            Job job,
            Lane lane,
            List<Slot.Sealed> sources,
            Tier tier,
            List<CompletableFuture<@Nullable Void>> requests) {
        index.merges.add(background.start(lane.thread, index, sources, tier, merge -> {
            lane.running--;
            index.merges.remove(merge);
            index.mergingFully &= requests.isEmpty();
            index.reconsiderMerges();
            if (index.isWritable() && !index.table.slots().containsAll(merge.sources())) {
                // A rebuild has replaced the sources.
                for (CompletableFuture<@Nullable Void> request : requests) {
                    index.fullMergeRequests.add(new FullMerge(tier, request));
                }
                index.attempt("deleting a merged segment", merge::delete);
                return;
            }
            try {
                install(index, job, merge);
                requests.forEach(request -> request.complete(null));
            } catch (DunlinException e) {
                requests.forEach(request -> request.completeExceptionally(e));
            }
        }));
        lane.running++;
        index.burst.mergeStarted();
    }

    private void install(OpenIndex index, Job job, Rewrite merge) {
        if (!index.isWritable() || merge.wasCancelled()) {
            merge.discard();
            DunlinException refusal = index.handle.refusal();
            if (refusal != null && job != Job.SMALL) {
                // It may be what filled the disk, so it pauses after the recovery.
                noteFailure(index, job, refusal);
            }
            index.handle.checkWritable();
            throw LiveMemory.closedError();
        }
        Slot.Sealed merged;
        try {
            merged = merge.finish();
        } catch (DunlinException e) {
            noteFailure(index, job, e);
            throw e;
        }
        index.mergeFailures.remove(job);
        showFailure(index);
        index.attempt("committing a merged segment", () -> {
            index.table.replace(merge.sources(), merged);
            index.commit(index.committer.sequence());
            index.publish();
        });
        index.handle.checkWritable();
    }
}
