package dev.dunlin.internal.node;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.protocol.messages.BackupDecoder;
import dev.dunlin.internal.protocol.messages.CreateIndexDecoder;
import dev.dunlin.internal.protocol.messages.DeclareDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryDecoder;
import dev.dunlin.internal.protocol.messages.DoneEncoder;
import dev.dunlin.internal.protocol.messages.DropIndexDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchDecoder;
import dev.dunlin.internal.protocol.messages.GetDecoder;
import dev.dunlin.internal.protocol.messages.GetSchemaDecoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyDecoder;
import dev.dunlin.internal.protocol.messages.ListIndexesDecoder;
import dev.dunlin.internal.protocol.messages.MergeDecoder;
import dev.dunlin.internal.protocol.messages.PingDecoder;
import dev.dunlin.internal.protocol.messages.ScanDecoder;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.StatsDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.protocol.messages.WriteDecoder;

/** Answers requests from this machine's engine. One thread owns it. */
final class EngineHandler implements RequestHandler {
    private final DoneEncoder done = new DoneEncoder();
    private final Engine engine;
    private final ReadRequests reads;
    private final FullSearchRequests fullSearches;
    private final ScanRequests scans;
    private final WriteRequests writes;
    private final AdminRequests admin;

    EngineHandler(Engine engine, Backups backups) {
        Names names = new Names(engine);
        this.engine = engine;
        this.reads = new ReadRequests(names);
        this.fullSearches = new FullSearchRequests(names);
        this.scans = new ScanRequests(names);
        this.writes = new WriteRequests(engine, names);
        this.admin = new AdminRequests(engine, names, backups);
    }

    @Override
    public void handle(Exchange exchange) {
        int type = exchange.frame().type();
        switch (type) {
            case SearchDecoder.TEMPLATE_ID -> reads.search(exchange);
            case FullSearchDecoder.TEMPLATE_ID -> fullSearches.search(exchange);
            case SuggestDecoder.TEMPLATE_ID -> fullSearches.suggest(exchange);
            case GetDecoder.TEMPLATE_ID -> reads.get(exchange);
            case ScanDecoder.TEMPLATE_ID -> scans.scan(exchange);
            case WriteDecoder.TEMPLATE_ID -> writes.write(exchange);
            case DeleteByQueryDecoder.TEMPLATE_ID -> writes.deleteByQuery(exchange);
            case PingDecoder.TEMPLATE_ID ->
                exchange.replies().end(exchange.replies().begin(done));
            case CreateIndexDecoder.TEMPLATE_ID -> admin.create(exchange);
            case ListIndexesDecoder.TEMPLATE_ID -> admin.list(exchange);
            case DropIndexDecoder.TEMPLATE_ID -> admin.drop(exchange);
            case MergeDecoder.TEMPLATE_ID -> admin.merge(exchange);
            case StatsDecoder.TEMPLATE_ID -> admin.stats(exchange);
            case GetVocabularyDecoder.TEMPLATE_ID -> admin.vocabulary(exchange);
            case GetSchemaDecoder.TEMPLATE_ID -> admin.schema(exchange);
            case DeclareDecoder.TEMPLATE_ID -> admin.declare(exchange);
            case BackupDecoder.TEMPLATE_ID -> admin.backup(exchange);
            default -> throw RequestFailure.unknownType(type);
        }
    }

    @Override
    public boolean hasIndex(String name) {
        return engine.indexNames().contains(name);
    }
}
