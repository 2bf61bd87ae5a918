package dev.dunlin.internal.cluster.root.publish;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.cluster.kafka.VersionedAliases;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ReplicaRegistryTest {
    private static final Replica FIRST = new Replica(1, 0, "one", 7420);
    private static final Replica SECOND = new Replica(2, 0, "two", 7420);

    private final AtomicLong clockNs = new AtomicLong();
    private final ReplicaRegistry registry = new ReplicaRegistry(List.of(5L), clockNs::get);

    @Test
    void aSilentReplicaGoesWhileAnotherIsHeardAndComesBackWhenItSpeaks() {
        beat(FIRST);
        for (int i = 0; i < 19; i++) {
            beat(SECOND);
        }
        assertEquals(List.of(FIRST, SECOND), registry.replicas(0));
        beat(SECOND);
        assertEquals(List.of(SECOND), registry.replicas(0));
        beat(FIRST);
        assertEquals(List.of(SECOND, FIRST), registry.replicas(0));
    }

    @Test
    void theTimeForWhichKafkaIsDownCountsAgainstNoReplica() {
        beat(FIRST);
        beat(SECOND);
        clockNs.addAndGet(100 * ReplicaRegistry.SILENCE_NS);
        assertFalse(registry.isHeard(0));
        beat(SECOND);
        assertTrue(registry.isHeard(0));
        assertEquals(List.of(FIRST, SECOND), registry.replicas(0));
    }

    @Test
    void aReplicaIsListedOnlyWhileItServesAndOnceForItsAddress() {
        hear(FIRST, 0, new Report.Heartbeat(false, 0, 0, VersionedAliases.NONE));
        assertEquals(List.of(), registry.replicas(0));
        beat(FIRST);
        Replica restarted = new Replica(3, 0, "one", 7420);
        beat(restarted);
        assertEquals(List.of(restarted), registry.replicas(0));
        hear(restarted, 0, new Report.Leaving());
        assertEquals(List.of(), registry.replicas(0));
    }

    @Test
    void theFloorRisesWithAnyRootsReceiptAndNeverFalls() {
        hear(FIRST, 9, new Report.Receipt(77, 1, Outcome.DONE));
        hear(SECOND, 7, new Report.Receipt(78, 1, Outcome.DONE));
        assertEquals(9, registry.floor(0));
    }

    private void beat(Replica replica) {
        clockNs.addAndGet(500_000_000);
        hear(replica, 0, new Report.Heartbeat(true, 0, 0, VersionedAliases.NONE));
    }

    private void hear(Replica replica, long offset, Report.Body body) {
        registry.hear(Report.decode(new Report("topic", 2, replica, offset, body).encode()));
    }
}
