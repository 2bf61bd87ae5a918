package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.root.link.Fanout;
import dev.dunlin.internal.cluster.root.link.PinnedConnection;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.messages.BackupEncoder;
import dev.dunlin.internal.protocol.messages.BackupReplyDecoder;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;

/** Has one replica of each shard copy its part of an index into its own data folder. */
final class DistributedBackup {
    /** A backup runs to its end, so it is waited for as long as its replica answers pings. */
    private static final long BACKUP_TIMEOUT_NS = TimeUnit.DAYS.toNanos(7);

    private DistributedBackup() {}

    /** Returns each folder, with its replica's address. */
    static String run(Fanout fanout, String name) {
        byte[] frame = FrameWriter.encode(
                new BackupEncoder(), 0, backup -> backup.index(fanout.index()).name(name));
        List<PinnedConnection> connections = PinnedConnection.toEachShard(fanout);
        try {
            long endNs = System.nanoTime() + BACKUP_TIMEOUT_NS;
            connections.forEach(connection -> connection.send(frame, endNs));
            StringJoiner folders = new StringJoiner(", ");
            for (PinnedConnection connection : connections) {
                Frame answer = connection.receive(endNs);
                BackupReplyDecoder reply = answer.open(new BackupReplyDecoder());
                folders.add(answer.text(reply::wrapFolder) + " (" + connection + ")");
            }
            return folders.toString();
        } catch (RequestFailure failure) {
            // Other shards may have finished their copies.
            throw failure.retryable() ? failure.withOutcomeUnknown() : failure;
        } finally {
            connections.forEach(PinnedConnection::close);
        }
    }
}
