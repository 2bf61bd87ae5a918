package dev.dunlin.internal.node.binary;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.node.service.Workspace;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.GetDecoder;
import dev.dunlin.internal.protocol.messages.GetReplyEncoder;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.SearchReplyEncoder;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.model.DunlinException;
import java.util.List;
import java.util.function.BiFunction;
import org.agrona.sbe.MessageEncoderFlyweight;

/**
 * A shortcut past the service for the two commonest messages, {@code Search} and {@code Get}: it answers them straight
 * from the engine's snapshot into the reply. Once warm, a search for ids allocates nothing. One reader thread owns it.
 */
public final class DirectReads implements RequestHandler {
    private static final int SEARCH_FLAG_BITS = 2;

    /** How many hits are fetched between two looks at the clock. */
    private static final int HITS_PER_DEADLINE_CHECK = 32;

    private final Engine engine;
    private final RequestHandler next;
    private final Workspace workspace = new Workspace();
    private final SearchDecoder search = new SearchDecoder();
    private final SearchReplyEncoder searchReply = new SearchReplyEncoder();
    private final GetDecoder get = new GetDecoder();
    private final GetReplyEncoder getReply = new GetReplyEncoder();
    private final WireBuffer name = new WireBuffer();
    private final WireBuffer argument = new WireBuffer();
    private final ByteRun id = new ByteRun();

    /** Kept here, since making a method reference allocates. */
    private final BiFunction<Snapshot, Exchange, MessageEncoderFlyweight> searching = this::search;

    private final BiFunction<Snapshot, Exchange, MessageEncoderFlyweight> getting = this::get;

    public DirectReads(Engine engine, RequestHandler next) {
        this.engine = engine;
        this.next = next;
    }

    @Override
    public void handle(Exchange exchange) {
        try {
            switch (exchange.frame().type()) {
                case SearchDecoder.TEMPLATE_ID -> {
                    wantedHits(exchange.frame().open(search), exchange);
                    search.wrapIndex(name);
                    search.wrapQuery(argument);
                    read(exchange, searching);
                }
                case GetDecoder.TEMPLATE_ID -> {
                    exchange.frame().open(get).wrapIndex(name);
                    get.wrapId(argument);
                    read(exchange, getting);
                }
                default -> next.handle(exchange);
            }
        } finally {
            // They would keep the frame, which may be large.
            name.clear();
            argument.clear();
        }
    }

    /** Checks a search, without allocating, and returns its offset plus its limit. */
    static int wantedHits(SearchDecoder message, Exchange exchange) {
        BinaryHandler.checkFlags(message.flags().getRaw(), SEARCH_FLAG_BITS);
        long wanted = message.maxHits() == 0 ? 0 : message.skipHits() + message.maxHits();
        exchange.limits().checkHits(wanted);
        return (int) wanted;
    }

    private void read(Exchange exchange, BiFunction<Snapshot, Exchange, MessageEncoderFlyweight> work) {
        IndexHandle index = engine.find(name.byteArray(), name.wrapAdjustment(), name.capacity());
        if (index == null) {
            // It may be an alias or a list. If not, the service says what is wrong.
            next.handle(exchange);
            return;
        }
        exchange.beginRead();
        exchange.replies().end(workspace.run(exchange.reading(index), work, exchange));
    }

    private SearchReplyEncoder search(Snapshot snapshot, Exchange exchange) {
        int wanted = wantedHits(search, exchange);
        long deadlineNs = exchange.deadlineNs();
        boolean count = search.flags().count();
        Searcher searcher = workspace.searcherFor(wanted);
        byte[] query = argument.byteArray();
        searcher.search(snapshot, query, argument.wrapAdjustment(), argument.capacity(), wanted, count, deadlineNs);
        int first = (int) Math.min(search.skipHits(), searcher.hitCount());
        boolean withFields = search.flags().fields();
        ByteRun json = workspace.json();
        var hits = exchange.replies().begin(searchReply).total(searcher.total()).hitsCount(searcher.hitCount() - first);
        for (int rank = first; rank < searcher.hitCount(); rank++) {
            if ((rank + 1) % HITS_PER_DEADLINE_CHECK == 0 && Deadline.hasPassed(deadlineNs)) {
                throw new DunlinException(
                        DunlinException.Kind.DEADLINE_EXCEEDED,
                        "the deadline passed while the hits were being fetched");
            }
            searcher.readId(rank, id);
            hits.next().score(searcher.score(rank)).putId(id.array(), 0, id.length());
            int jsonBytes = withFields && searcher.readSource(rank, json) ? json.length() : 0;
            hits.putJson(json.array(), 0, jsonBytes);
        }
        List<String> notes = searcher.notes();
        return searchReply
                .notes(notes.isEmpty() ? "" : String.join("\n", notes))
                .indexes("");
    }

    private GetReplyEncoder get(Snapshot snapshot, Exchange exchange) {
        ByteRun json = workspace.json();
        byte[] frame = argument.byteArray();
        long version = workspace.fetch(
                exchange.index(), snapshot, frame, argument.wrapAdjustment(), argument.capacity(), json);
        return encode(exchange.replies().begin(getReply), version, json.array(), json.length());
    }

    static GetReplyEncoder encode(GetReplyEncoder reply, long version, byte[] json, int length) {
        reply.version(version).flags().clear().found(version != Versions.ABSENT);
        return reply.putJson(json, 0, length);
    }
}
