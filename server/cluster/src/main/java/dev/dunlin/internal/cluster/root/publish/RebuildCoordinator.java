package dev.dunlin.internal.cluster.root.publish;

import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.root.Changes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * Ends a rebuild when every live replica has caught up with it, or one cannot go on. It knows only what replicas
 * report, and the first shard decides, so any root can end what another began, and all may try at once. The thread that
 * hears the reports owns it.
 */
final class RebuildCoordinator {
    /** The first shard's plan is copied this often in any case, since a root may have died before all shards had it. */
    private static final long REPEAT_NS = TimeUnit.SECONDS.toNanos(5);

    private static final class Watch {
        final Map<Replica, Report.Rebuilding> latest = new HashMap<>();
        CompletableFuture<?> sent = CompletableFuture.allOf();
        long sentNs = System.nanoTime() - REPEAT_NS;
    }

    private final ReplicaRegistry registry;
    private final Changes changes;
    private final Map<String, Watch> watches = new HashMap<>();

    RebuildCoordinator(ReplicaRegistry registry, Changes changes) {
        this.registry = registry;
        this.changes = changes;
    }

    void hear(Replica replica, Report.Rebuilding report) {
        long nowNs = System.nanoTime();
        watches.values().removeIf(old -> old.sent.isDone() && nowNs - old.sentNs > 2 * REPEAT_NS);
        Watch watch = watches.computeIfAbsent(report.index(), _ -> new Watch());
        watch.latest.put(replica, report);
        // A replica that does not serve yet may be replaying a rebuild of long ago.
        if (!watch.sent.isDone() || !registry.replicas(replica.shard()).contains(replica)) {
            return;
        }
        boolean ends = !report.failure().isEmpty() || allHaveCaughtUp(watch, report.step());
        if (ends || nowNs - watch.sentNs >= REPEAT_NS) {
            Command command = ends ? new Command.EndRebuild(report.step(), report.failure()) : Command.EndRebuild.NONE;
            watch.sent = changes.apply(report.index(), command);
            watch.sentNs = nowNs;
        }
    }

    private boolean allHaveCaughtUp(Watch watch, long step) {
        return IntStream.range(0, registry.shards()).allMatch(shard -> {
            List<Replica> replicas = registry.replicas(shard);
            return !replicas.isEmpty()
                    && replicas.stream()
                            .map(watch.latest::get)
                            .allMatch(report -> report != null && report.step() == step && report.caughtUp());
        });
    }
}
