package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.protocol.messages.BackupDecoder;
import dev.dunlin.internal.protocol.messages.CreateIndexDecoder;
import dev.dunlin.internal.protocol.messages.DeclareDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryDecoder;
import dev.dunlin.internal.protocol.messages.DropIndexDecoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FullSearchDecoder;
import dev.dunlin.internal.protocol.messages.GetDecoder;
import dev.dunlin.internal.protocol.messages.GetSchemaDecoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyDecoder;
import dev.dunlin.internal.protocol.messages.ListIndexesDecoder;
import dev.dunlin.internal.protocol.messages.MergeDecoder;
import dev.dunlin.internal.protocol.messages.PingDecoder;
import dev.dunlin.internal.protocol.messages.ScanDecoder;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.ShardReadDecoder;
import dev.dunlin.internal.protocol.messages.StatsDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.protocol.messages.WriteDecoder;

/** Sends each request to the part of the root that answers it. */
final class RootHandler implements RequestHandler {
    private final RootSearches searches;
    private final RootReads reads;
    private final RootScans scans;
    private final RootChanges changes;

    RootHandler(Cluster cluster) {
        searches = new RootSearches(cluster);
        reads = new RootReads(cluster);
        scans = new RootScans(cluster);
        changes = new RootChanges(cluster);
    }

    @Override
    public void handle(Exchange exchange) {
        int type = exchange.frame().type();
        switch (type) {
            case PingDecoder.TEMPLATE_ID -> RootReplies.done(exchange.replies());
            case SearchDecoder.TEMPLATE_ID -> searches.search(exchange);
            case FullSearchDecoder.TEMPLATE_ID -> searches.fullSearch(exchange);
            case SuggestDecoder.TEMPLATE_ID -> searches.suggest(exchange);
            case GetDecoder.TEMPLATE_ID -> reads.get(exchange);
            case ListIndexesDecoder.TEMPLATE_ID -> reads.list(exchange);
            case StatsDecoder.TEMPLATE_ID -> reads.stats(exchange);
            case GetSchemaDecoder.TEMPLATE_ID -> reads.schema(exchange);
            case GetVocabularyDecoder.TEMPLATE_ID -> reads.vocabulary(exchange);
            case BackupDecoder.TEMPLATE_ID -> reads.backup(exchange);
            case ScanDecoder.TEMPLATE_ID -> scans.scan(exchange);
            case WriteDecoder.TEMPLATE_ID -> changes.write(exchange);
            case DeleteByQueryDecoder.TEMPLATE_ID -> changes.deleteByQuery(exchange);
            case CreateIndexDecoder.TEMPLATE_ID -> changes.create(exchange);
            case DeclareDecoder.TEMPLATE_ID -> changes.declare(exchange);
            case DropIndexDecoder.TEMPLATE_ID -> changes.drop(exchange);
            case MergeDecoder.TEMPLATE_ID -> changes.merge(exchange);
            case ShardReadDecoder.TEMPLATE_ID ->
                throw new RequestFailure(ErrorCode.UNSUPPORTED, "this is a root, which holds no shard");
            default -> throw RequestFailure.unknownType(type);
        }
    }

    /** Only the shards know, and this thread cannot wait for them. {@link RootChanges#create} leaves it to them. */
    @Override
    public boolean hasIndex(String name) {
        return true;
    }
}
