package dev.dunlin.internal.cluster;

import dev.dunlin.internal.cluster.kafka.Brokers;
import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.kafka.ThreadSupervisor;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.replica.Replication;
import dev.dunlin.internal.cluster.root.Root;
import dev.dunlin.internal.cluster.root.link.Peers.LinkOptions;
import dev.dunlin.internal.cluster.root.link.ReplyBudget;
import dev.dunlin.internal.cluster.root.publish.Publisher;
import dev.dunlin.internal.cluster.root.publish.ReportReader;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.Role;
import dev.dunlin.internal.node.cluster.Cluster;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.internal.node.cluster.ReplicaStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.agrona.CloseHelper;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Starts replicas and roots on a real Kafka. */
public final class KafkaCluster implements Cluster {
    private static final long LISTENING_NS = TimeUnit.SECONDS.toNanos(2);

    @Override
    public Role replica(ClusterOptions cluster, ReplicaOptions replica) {
        Kafka kafka = null;
        try {
            kafka = new Brokers(cluster);
            return new Replication(kafka, Topics.open(kafka, cluster), cluster, replica);
        } catch (RuntimeException e) {
            CloseHelper.quietClose(kafka);
            throw e instanceof KafkaException ? ThreadSupervisor.explain(e) : e;
        }
    }

    @Override
    public RunningRoot root(
            ClusterOptions cluster,
            NodeOptions listener,
            String nodeToken,
            @Nullable SSLContext nodeTls,
            Duration hedgeDelay)
            throws IOException {
        Kafka kafka = null;
        Publisher publisher = null;
        try {
            kafka = new Brokers(cluster);
            publisher = new Publisher(kafka, Topics.open(kafka, cluster), System::nanoTime);
            for (int shard : publisher.awaitReplicas()) {
                cluster.notices().accept("shard " + shard + " has no replica yet");
            }
            LinkOptions links = new LinkOptions(nodeToken, nodeTls, hedgeDelay);
            Root root = Root.start(listener, publisher.membership(), publisher.changes(), links, ReplyBudget.ofHeap());
            root.dependOn(publisher.failure(), publisher, kafka);
            return root;
        } catch (IOException | RuntimeException e) {
            CloseHelper.quietCloseAll(publisher, kafka);
            if (e instanceof KafkaException) {
                throw ThreadSupervisor.explain(e);
            }
            throw e;
        }
    }

    @Override
    public Status status(ClusterOptions cluster) {
        try (Kafka kafka = new Brokers(cluster)) {
            Topics topics = Topics.find(kafka, cluster);
            try (ReportReader reader = new ReportReader(kafka, topics)) {
                // The ends come first, or a replica would seem to lack what was written after its heartbeat.
                return new Status(
                        topics.shards(),
                        listen(reader, kafka.ends(topics.writes().first(topics.shards()))));
            }
        } catch (KafkaException e) {
            throw ThreadSupervisor.explain(e);
        }
    }

    private static List<ReplicaStatus> listen(ReportReader reader, List<Long> ends) {
        Map<Replica, ReplicaStatus> heard = new HashMap<>();
        for (long startNs = System.nanoTime(); System.nanoTime() - startNs < LISTENING_NS; ) {
            for (Report report : reader.poll()) {
                Replica replica = report.replica();
                int shard = replica.shard();
                if (report.body() instanceof Report.Heartbeat(boolean serving, long bad, long lag, var _)) {
                    long at = report.offset();
                    long behind = Math.max(0, ends.get(shard) - at);
                    heard.put(replica, new ReplicaStatus(shard, replica.address(), serving, at, behind, lag, bad));
                } else if (report.body() instanceof Report.Leaving) {
                    heard.remove(replica);
                }
            }
        }
        return heard.values().stream()
                .sorted(Comparator.comparingInt(ReplicaStatus::shard).thenComparing(ReplicaStatus::address))
                .toList();
    }
}
