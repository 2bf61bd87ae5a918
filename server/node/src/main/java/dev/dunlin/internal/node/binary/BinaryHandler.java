package dev.dunlin.internal.node.binary;

import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.node.service.Workspace;
import dev.dunlin.internal.protocol.AliasMessages;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.SearchReplies;
import dev.dunlin.internal.protocol.SearchRequests;
import dev.dunlin.internal.protocol.SuggestMessage;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.AnalyzeDecoder;
import dev.dunlin.internal.protocol.messages.AnalyzeReplyEncoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.FilteredSuggestDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyEncoder;
import dev.dunlin.internal.protocol.messages.GetDecoder;
import dev.dunlin.internal.protocol.messages.GetRebuildDecoder;
import dev.dunlin.internal.protocol.messages.GetRebuildReplyEncoder;
import dev.dunlin.internal.protocol.messages.GetReplyEncoder;
import dev.dunlin.internal.protocol.messages.GetSchemaDecoder;
import dev.dunlin.internal.protocol.messages.GetSchemaReplyEncoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyDecoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyReplyEncoder;
import dev.dunlin.internal.protocol.messages.ListAliasesDecoder;
import dev.dunlin.internal.protocol.messages.ListAliasesReplyEncoder;
import dev.dunlin.internal.protocol.messages.ListIndexesDecoder;
import dev.dunlin.internal.protocol.messages.ListIndexesReplyEncoder;
import dev.dunlin.internal.protocol.messages.MultiSearchDecoder;
import dev.dunlin.internal.protocol.messages.MultiSearchReplyEncoder;
import dev.dunlin.internal.protocol.messages.OptionSearchDecoder;
import dev.dunlin.internal.protocol.messages.PingDecoder;
import dev.dunlin.internal.protocol.messages.ScanDecoder;
import dev.dunlin.internal.protocol.messages.ScanReplyEncoder;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.SearchReplyEncoder;
import dev.dunlin.internal.protocol.messages.StatsDecoder;
import dev.dunlin.internal.protocol.messages.StatsReplyEncoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.protocol.messages.SuggestReplyEncoder;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.agrona.DirectBuffer;
import org.agrona.sbe.MessageEncoderFlyweight;

/** Answers each message that reads by calling the service, and passes the others on. One thread owns it. */
public final class BinaryHandler implements RequestHandler {
    private static final int SCAN_FLAG_BITS = 1;
    private static final int FULL_SEARCH_FLAG_BITS = 6;

    /** Longer than any valid name, and short enough to quote in an error. */
    private static final int MAX_NAME_BYTES = 256;

    private final Service service;
    private final ChangeHandler changes;
    private final Workspace workspace = new Workspace();

    public BinaryHandler(Service service) {
        this.service = service;
        changes = new ChangeHandler(service);
    }

    @Override
    public void handle(Exchange exchange) {
        Frame frame = exchange.frame();
        long deadlineNs = exchange.deadlineNs();
        switch (frame.type()) {
            case PingDecoder.TEMPLATE_ID -> exchange.replies().done();
            case SearchDecoder.TEMPLATE_ID -> {
                DirectReads.wantedHits(frame.open(new SearchDecoder()), exchange);
                search(exchange);
            }
            case FullSearchDecoder.TEMPLATE_ID -> {
                checkFlags(frame.open(new FullSearchDecoder()).flags().getRaw(), FULL_SEARCH_FLAG_BITS);
                search(exchange);
            }
            case OptionSearchDecoder.TEMPLATE_ID -> search(exchange);
            case MultiSearchDecoder.TEMPLATE_ID -> searchMany(exchange);
            case SuggestDecoder.TEMPLATE_ID, FilteredSuggestDecoder.TEMPLATE_ID -> suggest(exchange, frame);
            case AnalyzeDecoder.TEMPLATE_ID -> analyze(exchange, frame);
            case GetDecoder.TEMPLATE_ID -> {
                GetDecoder message = frame.open(new GetDecoder());
                var get = service.get(index(exchange, message::wrapIndex), frame.copy(message::wrapId), deadlineNs);
                read(exchange, get, new GetReplyEncoder(), (reply, found) -> {
                    Service.Stored stored = found.orElse(new Service.Stored(Versions.ABSENT, new byte[0]));
                    DirectReads.encode(reply, stored.version(), stored.json(), stored.json().length);
                });
            }
            case ScanDecoder.TEMPLATE_ID -> scan(exchange, frame.open(new ScanDecoder()));
            case ListIndexesDecoder.TEMPLATE_ID -> {
                var list = service.indexNames(exchange.grant(), deadlineNs);
                read(exchange, list, new ListIndexesReplyEncoder(), (reply, names) -> {
                    var entries = reply.indexesCount(names.size());
                    names.forEach(name -> entries.next().name(name));
                });
            }
            case ListAliasesDecoder.TEMPLATE_ID -> {
                var list = new Read.Quick<>(null, () -> service.aliases(exchange.grant()));
                read(exchange, list, new ListAliasesReplyEncoder(), AliasMessages::writeList);
            }
            case StatsDecoder.TEMPLATE_ID -> {
                var stats = service.stats(index(exchange, frame.open(new StatsDecoder())::wrapIndex), deadlineNs);
                read(exchange, stats, new StatsReplyEncoder(), StatsReplyEncoder::json);
            }
            case GetRebuildDecoder.TEMPLATE_ID -> {
                String index = index(exchange, frame.open(new GetRebuildDecoder())::wrapIndex);
                read(
                        exchange,
                        service.rebuildStatus(index, deadlineNs),
                        new GetRebuildReplyEncoder(),
                        SettingsMessages::write);
            }
            case GetSchemaDecoder.TEMPLATE_ID -> {
                var schema =
                        service.schema(indexes(exchange, frame.open(new GetSchemaDecoder())::wrapIndex), deadlineNs);
                read(exchange, schema.then(Schema::toJson), new GetSchemaReplyEncoder(), GetSchemaReplyEncoder::json);
            }
            case GetVocabularyDecoder.TEMPLATE_ID -> {
                var json = service.vocabulary(
                        index(exchange, frame.open(new GetVocabularyDecoder())::wrapIndex), deadlineNs);
                read(exchange, json, new GetVocabularyReplyEncoder(), GetVocabularyReplyEncoder::json);
            }
            default -> changes.handle(exchange);
        }
    }

    private void search(Exchange exchange) {
        WireBuffer index = new WireBuffer();
        SearchRequest request = SearchRequests.read(exchange.frame(), index);
        exchange.limits().checkHits(request.depth());
        var search = service.search(indexes(exchange, index), request, exchange.deadlineNs());
        if (exchange.frame().type() == SearchDecoder.TEMPLATE_ID) {
            read(exchange, search, new SearchReplyEncoder(), SearchReplies::writeShort);
        } else {
            read(exchange, search, new FullSearchReplyEncoder(), (reply, result) -> {
                SearchReplies.write(reply, result, request.cursors());
            });
        }
    }

    private void searchMany(Exchange exchange) {
        WireBuffer index = new WireBuffer();
        List<Service.Search<byte[]>> searches = new ArrayList<>();
        AtomicLong bytes = new AtomicLong();
        for (SearchRequest request : SearchRequests.readMany(exchange.frame(), index)) {
            exchange.limits().checkHits(request.depth());
            String place = "search " + (searches.size() + 1) + ": ";
            Function<Result, byte[]> encode = result -> {
                byte[] frame = SearchReplies.toFrame(result, request.cursors());
                ReplyBuffer.checkSize(bytes.addAndGet(frame.length));
                return frame;
            };
            searches.add(new Service.Search<>(request, encode, refusal -> {
                throw new RequestFailure(refusal.code(), place + refusal.text());
            }));
        }
        var many = service.searchMany(indexes(exchange, index), searches, exchange.deadlineNs());
        read(exchange, many, new MultiSearchReplyEncoder(), (reply, frames) -> {
            var results = reply.resultsCount(frames.size());
            frames.forEach(frame -> results.next().putFrame(frame, 0, frame.length));
        });
    }

    private void suggest(Exchange exchange, Frame frame) {
        WireBuffer index = new WireBuffer();
        SuggestMessage asked = SuggestMessage.read(frame, index);
        IndexSelection indexes = indexes(exchange, index);
        var suggest = service.suggest(
                indexes, asked.field(), asked.text(), asked.limit(), asked.filters(), exchange.deadlineNs());
        read(exchange, suggest, new SuggestReplyEncoder(), (reply, found) -> {
            var entries = reply.suggestionsCount(found.size());
            found.forEach(each -> entries.next().documents(each.documents()).text(each.text()));
        });
    }

    private void analyze(Exchange exchange, Frame frame) {
        AnalyzeDecoder message = frame.open(new AnalyzeDecoder());
        var tokens = service.analyze(
                index(exchange, message::wrapIndex),
                frame.text(message::wrapField),
                frame.text(message::wrapAnalyzer),
                frame.text(message::wrapText),
                exchange.deadlineNs());
        read(exchange, tokens, new AnalyzeReplyEncoder(), (reply, found) -> {
            var entries = reply.tokensCount(found.size());
            found.forEach(each -> entries.next()
                    .place(each.position())
                    .start(each.start())
                    .end(each.end())
                    .term(each.term()));
        });
    }

    private void scan(Exchange exchange, ScanDecoder message) {
        checkFlags(message.flags().getRaw(), SCAN_FLAG_BITS);
        String index = name(message::wrapIndex);
        OpenScan scan = message.flags().resume()
                ? OpenScan.of(exchange, index)
                : new OpenScan(
                        service.scan(
                                service.select(index, exchange.grant(), Right.READ)
                                        .only(),
                                exchange.deadlineNs()),
                        index);
        scan.answer(exchange, encoder(new ScanReplyEncoder(), (reply, page) -> {
            var documents = reply.documentsCount(page.rows().size());
            for (var row : page.rows()) {
                documents.next().putId(row.id(), 0, row.id().length).putJson(row.json(), 0, row.json().length);
            }
        }));
    }

    /** A local read runs on this thread, with no hand-off. A remote one is answered later. */
    private <E extends MessageEncoderFlyweight, T> void read(
            Exchange exchange, Read<T> read, E message, BiConsumer<E, T> fill) {
        BiConsumer<ReplyBuffer, T> encoder = encoder(message, fill);
        switch (read) {
            case Read.Quick<T> quick ->
                encoder.accept(exchange.replies(), quick.work().get());
            case Read.Local<T> local -> {
                exchange.beginRead();
                Optional.ofNullable(local.index()).ifPresent(exchange::reading);
                encoder.accept(exchange.replies(), workspace.run(local));
            }
            case Read.Remote<T> remote ->
                exchange.deferRead(reply -> remote.start(
                        reply::isUnwanted,
                        result -> reply.completeRead(replies -> encoder.accept(replies, result)),
                        reply::failRead));
        }
    }

    static <E extends MessageEncoderFlyweight, T> BiConsumer<ReplyBuffer, T> encoder(E message, BiConsumer<E, T> fill) {
        return (replies, result) -> {
            fill.accept(replies.begin(message), result);
            replies.end(message);
        };
    }

    /** Reads the next data element as an index, or as an alias of one. */
    private String index(Exchange exchange, Consumer<DirectBuffer> wrapElement) {
        return indexes(exchange, wrapElement).only();
    }

    private IndexSelection indexes(Exchange exchange, Consumer<DirectBuffer> wrapElement) {
        WireBuffer element = new WireBuffer();
        wrapElement.accept(element);
        return indexes(exchange, element);
    }

    private IndexSelection indexes(Exchange exchange, WireBuffer text) {
        IndexSelection.checkLength(text.capacity());
        return service.select(text.toText(), exchange.grant(), Right.READ);
    }

    /** Reads the next data element as a name. */
    static String name(Consumer<DirectBuffer> wrapElement) {
        WireBuffer element = new WireBuffer();
        wrapElement.accept(element);
        return name(element);
    }

    static String name(WireBuffer name) {
        if (name.capacity() > MAX_NAME_BYTES) {
            throw RequestFailure.badRequest(
                    "a name of " + name.capacity() + " bytes is past the limit of " + MAX_NAME_BYTES);
        }
        return name.toText();
    }

    /** Refuses flags that a later version has defined: to ignore one would be to answer another question. */
    static void checkFlags(int flags, int knownBits) {
        if (flags >>> knownBits != 0) {
            throw new RequestFailure(
                    ErrorCode.UNSUPPORTED,
                    "the server, at protocol version " + Wire.VERSION + ", does not know all of the flags 0x"
                            + Integer.toHexString(flags));
        }
    }
}
