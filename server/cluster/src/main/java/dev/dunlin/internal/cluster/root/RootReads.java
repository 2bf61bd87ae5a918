package dev.dunlin.internal.cluster.root;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.cluster.link.Fanout;
import dev.dunlin.internal.cluster.link.Frames;
import dev.dunlin.internal.cluster.link.Line;
import dev.dunlin.internal.lexicon.WholeCensus;
import dev.dunlin.internal.node.Names;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.json.VocabularyJson;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.BackupDecoder;
import dev.dunlin.internal.protocol.messages.BackupEncoder;
import dev.dunlin.internal.protocol.messages.BackupReplyDecoder;
import dev.dunlin.internal.protocol.messages.BackupReplyEncoder;
import dev.dunlin.internal.protocol.messages.GetDecoder;
import dev.dunlin.internal.protocol.messages.GetSchemaDecoder;
import dev.dunlin.internal.protocol.messages.GetSchemaReplyEncoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyDecoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyReplyEncoder;
import dev.dunlin.internal.protocol.messages.ShardReadKind;
import dev.dunlin.internal.protocol.messages.StatsDecoder;
import dev.dunlin.internal.protocol.messages.StatsReplyEncoder;
import dev.dunlin.internal.search.Shape;
import dev.dunlin.internal.shard.Shards;
import dev.dunlin.internal.util.Packer;
import dev.dunlin.internal.util.Unpacker;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** Answers the requests that fetch a document, describe an index or copy it. */
final class RootReads {
    private static final byte[] NOTHING = {};

    /** A backup runs to its end, so only a client's own time-out limits the wait. */
    private static final long LONGEST_BACKUP_NS = TimeUnit.DAYS.toNanos(7);

    private final Cluster cluster;

    RootReads(Cluster cluster) {
        this.cluster = cluster;
    }

    void get(Exchange exchange) {
        GetDecoder message = exchange.frame().open(new GetDecoder());
        String index = Names.read(message::wrapIndex);
        byte[] id = exchange.frame().copy(message::wrapId);
        int shard = Shards.of(id, 0, id.length, cluster.membership().shards());
        Fanout fanout = new Fanout(cluster.peers(), index, Arrays.hashCode(id), exchange.deadlineNs(), false);
        cluster.workers().defer(exchange, 1, () -> {
            Unpacker in = fanout.askOne(
                            shard, ShardReadKind.GET, new Packer().bytes(id).toBytes())
                    .body();
            boolean found = in.flag();
            byte[] json = in.bytes();
            return replies -> RootReplies.document(replies, found, json);
        });
    }

    void list(Exchange exchange) {
        Fanout fanout = cluster.fanout("", exchange.deadlineNs());
        Grant grant = exchange.grant();
        cluster.workers().defer(exchange, 1, () -> {
            List<String> names = fanout.ask(ShardReadKind.LIST, NOTHING).stream()
                    .flatMap(reply -> reply.body().texts().stream())
                    .distinct()
                    .sorted()
                    .filter(name -> grant.allows(Right.READ, name))
                    .toList();
            return replies -> RootReplies.names(replies, names);
        });
    }

    void stats(Exchange exchange) {
        Fanout fanout =
                cluster.fanout(Names.read(exchange.frame().open(new StatsDecoder())::wrapIndex), exchange.deadlineNs());
        long sequence = IntStream.range(0, cluster.membership().shards())
                .mapToLong(cluster.membership()::floor)
                .sum();
        cluster.workers().defer(exchange, 1, () -> {
            StatsReplyEncoder reply = new StatsReplyEncoder();
            return RootReplies.text(
                    reply, reply::putJson, WholeStats.of(fanout.ask(ShardReadKind.STATS, NOTHING), sequence));
        });
    }

    void schema(Exchange exchange) {
        Inquiry inquiry = cluster.inquiry(
                Names.read(exchange.frame().open(new GetSchemaDecoder())::wrapIndex), exchange.deadlineNs());
        cluster.workers().defer(exchange, 1, () -> {
            GetSchemaReplyEncoder reply = new GetSchemaReplyEncoder();
            return RootReplies.text(
                    reply, reply::putJson, inquiry.ask(Shape.QUESTION).schemaJson());
        });
    }

    void vocabulary(Exchange exchange) {
        Inquiry inquiry = cluster.inquiry(
                Names.read(exchange.frame().open(new GetVocabularyDecoder())::wrapIndex), exchange.deadlineNs());
        cluster.workers()
                .defer(exchange, (long) WholeCensus.PAGE * cluster.membership().shards(), () -> {
                    GetVocabularyReplyEncoder reply = new GetVocabularyReplyEncoder();
                    return RootReplies.text(reply, reply::putJson, VocabularyJson.of(WholeCensus.take(inquiry::ask)));
                });
    }

    /** One replica of each shard copies its part into its own data folder. The reply names each. */
    void backup(Exchange exchange) {
        BackupDecoder message = exchange.frame().open(new BackupDecoder());
        String index = Names.read(message::wrapIndex);
        byte[] indexBytes = index.getBytes(UTF_8);
        byte[] name = Names.read(message::wrapName).getBytes(UTF_8);
        byte[] frame = Frames.of(
                new BackupEncoder(),
                2L * Wire.DATA_BYTES + indexBytes.length + name.length,
                backup -> backup.putIndex(indexBytes, 0, indexBytes.length).putName(name, 0, name.length));
        Fanout fanout = cluster.fanout(index, exchange.deadlineNs());
        cluster.workers().defer(exchange, 1, () -> {
            List<Line> lines = Line.toEachShard(fanout);
            try {
                long deadlineNs = System.nanoTime() + LONGEST_BACKUP_NS;
                lines.forEach(line -> line.send(frame, deadlineNs));
                StringJoiner folders = new StringJoiner(", ");
                for (Line line : lines) {
                    Frame answer = line.receive(deadlineNs);
                    folders.add(answer.text(answer.open(new BackupReplyDecoder())::wrapFolder) + " (" + line + ")");
                }
                BackupReplyEncoder reply = new BackupReplyEncoder();
                return RootReplies.text(reply, reply::putFolder, folders.toString());
            } finally {
                lines.forEach(Line::close);
            }
        });
    }
}
