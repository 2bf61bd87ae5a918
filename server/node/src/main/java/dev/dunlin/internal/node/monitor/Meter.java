package dev.dunlin.internal.node.monitor;

import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.monitor.Monitor.Port;
import dev.dunlin.internal.node.monitor.Monitor.RequestCounts;
import dev.dunlin.internal.node.monitor.SlowQueryLog.SlowQuery;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.SearchRequests;
import dev.dunlin.internal.protocol.SuggestMessage;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.BackupDecoder;
import dev.dunlin.internal.protocol.messages.CancelRebuildDecoder;
import dev.dunlin.internal.protocol.messages.ChangeAliasesDecoder;
import dev.dunlin.internal.protocol.messages.CreateIndexDecoder;
import dev.dunlin.internal.protocol.messages.DeclareDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryDecoder;
import dev.dunlin.internal.protocol.messages.DropIndexDecoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FilteredSuggestDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchDecoder;
import dev.dunlin.internal.protocol.messages.GetDecoder;
import dev.dunlin.internal.protocol.messages.MergeDecoder;
import dev.dunlin.internal.protocol.messages.MultiSearchDecoder;
import dev.dunlin.internal.protocol.messages.OptionSearchDecoder;
import dev.dunlin.internal.protocol.messages.RebuildDecoder;
import dev.dunlin.internal.protocol.messages.RestoreDecoder;
import dev.dunlin.internal.protocol.messages.ScanDecoder;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.ShardReadDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.protocol.messages.WriteDecoder;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import org.jspecify.annotations.Nullable;

/**
 * Notes the end of each request of the binary port. One thread owns it. For a request that is not slow, that is a look at
 * the clock and two additions to counters that other threads seldom write.
 */
public final class Meter {
    /** A request whose frame is gone. */
    public record Pending(
            Operation operation,
            long receivedNs,
            String tokenName,
            @Nullable SlowQuery query) {}

    private final RequestCounts counts;
    private final SlowQueryLog slowQueries;

    public Meter(Monitor monitor) {
        this.counts = monitor.nextCounts(Port.BINARY);
        this.slowQueries = monitor.slowQueries();
    }

    /** Counts a request, and logs it if it is a slow query. */
    public void ended(Frame frame, long receivedNs, String tokenName, @Nullable ErrorCode error) {
        long durationNs = System.nanoTime() - receivedNs;
        counts.record(operationOf(frame.type()), durationNs, error);
        // Whoever may not read an index may not write to its log either.
        if (slowQueries.isSlow(durationNs) && error != ErrorCode.FORBIDDEN) {
            log(queryOf(frame), durationNs, tokenName, error);
        }
    }

    /** Keeps what it needs of a request that is answered later. Only a cluster's root does that to queries. */
    public Pending defer(Frame frame, long receivedNs, String tokenName) {
        SlowQuery query = slowQueries.threshold() == null ? null : queryOf(frame);
        return new Pending(operationOf(frame.type()), receivedNs, tokenName, query);
    }

    public void ended(Pending request, @Nullable ErrorCode error) {
        long durationNs = System.nanoTime() - request.receivedNs;
        counts.record(request.operation, durationNs, error);
        if (slowQueries.isSlow(durationNs)) {
            log(request.query, durationNs, request.tokenName, error);
        }
    }

    /** Counts a request that was refused unread, or the reason why a connection was ended. */
    public void refused(ErrorCode error) {
        counts.record(Operation.OTHER, 0, error);
    }

    private void log(@Nullable SlowQuery query, long durationNs, String tokenName, @Nullable ErrorCode error) {
        if (query != null) {
            slowQueries.add(query, durationNs, Port.BINARY, tokenName, error);
        }
    }

    private static Operation operationOf(int type) {
        return switch (type) {
            case SearchDecoder.TEMPLATE_ID,
                    FullSearchDecoder.TEMPLATE_ID,
                    OptionSearchDecoder.TEMPLATE_ID,
                    MultiSearchDecoder.TEMPLATE_ID -> Operation.SEARCH;
            case SuggestDecoder.TEMPLATE_ID, FilteredSuggestDecoder.TEMPLATE_ID -> Operation.SUGGEST;
            case GetDecoder.TEMPLATE_ID -> Operation.GET;
            case ScanDecoder.TEMPLATE_ID -> Operation.SCAN;
            case WriteDecoder.TEMPLATE_ID, DeleteByQueryDecoder.TEMPLATE_ID -> Operation.WRITE;
            case CreateIndexDecoder.TEMPLATE_ID,
                    DropIndexDecoder.TEMPLATE_ID,
                    ChangeAliasesDecoder.TEMPLATE_ID,
                    DeclareDecoder.TEMPLATE_ID,
                    RebuildDecoder.TEMPLATE_ID,
                    CancelRebuildDecoder.TEMPLATE_ID,
                    MergeDecoder.TEMPLATE_ID,
                    BackupDecoder.TEMPLATE_ID,
                    RestoreDecoder.TEMPLATE_ID -> Operation.ADMIN;
            case ShardReadDecoder.TEMPLATE_ID -> Operation.SHARD;
            default -> Operation.OTHER;
        };
    }

    /**
     * Reads a query from its frame a second time, so that a quick one need keep nothing for the log. Returns null if the
     * frame is no query, or one that the server would refuse unrun.
     */
    private static @Nullable SlowQuery queryOf(Frame frame) {
        try {
            Operation operation = operationOf(frame.type());
            if (operation == Operation.SEARCH) {
                WireBuffer index = new WireBuffer();
                SearchRequest request = SearchRequests.read(frame, index);
                return new SlowQuery(operation, index.toText(), request);
            } else if (operation == Operation.SUGGEST) {
                WireBuffer index = new WireBuffer();
                SuggestMessage asked = SuggestMessage.read(frame, index);
                SearchRequest typed = SearchRequest.of(asked.text()).withOption(SearchOption.FILTER, asked.filters());
                return new SlowQuery(operation, index.toText(), typed.withLimit(Math.toIntExact(asked.limit())));
            }
            return null;
        } catch (RuntimeException refused) {
            return null;
        }
    }
}
