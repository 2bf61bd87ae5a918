package dev.dunlin.internal.cluster.shard;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.service.Workspace;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.SearchReplies;
import dev.dunlin.internal.protocol.WireValue;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.ValueKind;
import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.gather.JointCatalogs;
import dev.dunlin.internal.search.gather.Parts;
import dev.dunlin.internal.search.gather.SharedPage;
import dev.dunlin.internal.search.plan.ExtraTerm;
import dev.dunlin.internal.search.plan.FieldCatalog;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.internal.search.request.Directions;
import dev.dunlin.internal.search.request.Found;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What every shard is told of one search.
 *
 * @param request of which the options that the root applies itself are not sent
 * @param catalogs those of the whole indexes, or null if there is one index, and every shard has the same
 */
public record ShardSearch(
        SearchRequest request,
        Directions directions,
        @Nullable JointCatalogs catalogs,
        KnownStatistics statistics) {
    /** Raised whenever the bytes of a search or of its result change. A new option needs no new version. */
    private static final int VERSION = 1;

    private static final List<SearchOption<?>> ROOTS_OWN = List.of(
            SearchOption.OFFSET, SearchOption.AFTER, SearchOption.FACET, SearchOption.FACET_LIMIT, SearchOption.STRICT);

    /**
     * Puts what only one shard is told in front of a packed search.
     *
     * @param after for each index a cursor in the shard's own serials, or empty
     * @param assumed the fingerprint of what the root takes the shard's answers to be, unless it has just heard them
     */
    public static byte[] address(byte[] search, List<String> after, OptionalLong assumed) {
        Packer out = new Packer().tag(VERSION).texts(after);
        return out.flag(assumed.isPresent())
                .int64(assumed.orElse(0))
                .bytes(search)
                .toBytes();
    }

    /**
     * Runs an addressed search, and packs true and the answer of each index. If the root's statistics rest on answers that
     * are no longer this shard's, it searches nothing, and packs false and the present answers.
     */
    static void answer(Unpacker in, Map<String, Snapshot> shard, Workspace workspace, Exchange exchange, Packer out) {
        int version = in.tag();
        if (version != VERSION) {
            throw new RequestFailure(
                    ErrorCode.UNSUPPORTED,
                    "the root sends searches in version " + version + ", and the node reads version " + VERSION);
        }
        List<String> after = in.texts();
        boolean assumes = in.flag();
        long assumed = in.int64();
        ShardSearch search = unpack(new Unpacker(in.bytes()));
        // Any token that may read can send this, so a root's own check is not enough.
        exchange.limits().checkHits(search.request.limit());
        if (assumes) {
            List<Statistic<?>> basis = search.statistics.basis(List.copyOf(shard.keySet()));
            List<byte[]> answers = StatisticCodec.answer(basis, shard, exchange.deadlineNs());
            if (StatisticCodec.fingerprint(answers.stream().mapToLong(StatisticCodec::hash)) != assumed) {
                out.flag(false).list(answers, out::bytes);
                return;
            }
        }
        JointCatalogs catalogs = search.catalogs;
        if (shard.size() != (catalogs == null ? 1 : catalogs.places().size())
                || (!after.isEmpty() && after.size() != shard.size())) {
            throw in.malformed("the search is for another number of indexes");
        }
        out.flag(true);
        List<Snapshot> parts = new ArrayList<>();
        for (Snapshot own : shard.values()) {
            parts.add(
                    catalogs == null
                            ? own.within(search.statistics, null)
                            : catalogs.view(parts.size(), own, search.statistics));
        }
        RequestRunner runner = workspace.runnerFor(search.request);
        for (SearchResult result :
                SharedPage.run(parts, search.request, after, search.directions, runner, exchange.deadlineNs())) {
            packAnswer(result, search.statistics.lacking(), out);
        }
    }

    public byte[] pack() {
        Map<SearchOption<?>, List<String>> options = request.options();
        ROOTS_OWN.forEach(options::remove);
        Packer out = new Packer().text(request.query());
        out.list(options.entrySet(), option -> out.text(option.getKey().name()).texts(option.getValue()));
        out.list(directions.expansion(), word -> {
            out.text(word.field()).text(word.term()).float32(word.boost()).flag(word.widens());
        });
        out.list(directions.facets().entrySet(), facet -> {
            TopCounts.Ask<Object> ask = facet.getValue();
            out.text(facet.getKey()).int32(ask.depth()).list(ask.named(), value -> packValue(value, out));
            packValue(ask.after(), out);
        });
        out.flag(catalogs != null);
        if (catalogs != null) {
            out.list(catalogs.catalogs(), catalog -> FieldCatalog.STATISTIC.packAnswer(catalog, out));
            out.list(catalogs.places(), out::int32);
        }
        statistics.pack(out);
        return out.toBytes();
    }

    private static ShardSearch unpack(Unpacker in) {
        String query = in.text();
        Map<SearchOption<?>, List<String>> options = new LinkedHashMap<>();
        for (int left = in.within(0, Integer.MAX_VALUE); left > 0; left--) {
            options.put(SearchOption.named(in.text()), in.texts());
        }
        ROOTS_OWN.forEach(options::remove);
        SearchRequest request = SearchRequest.fromOptions(query, options, option -> "the option \"" + option + "\"");
        List<ExtraTerm> expansion = in.list(() -> new ExtraTerm(in.text(), in.text(), in.float32(), in.flag()));
        Map<String, TopCounts.Ask<Object>> facets = new LinkedHashMap<>();
        for (int left = in.within(0, Limits.MAX_FACETS); left > 0; left--) {
            String field = in.text();
            int depth = in.within(1, Limits.MAX_GATHERED);
            List<Object> named = in.list(() ->
                    Optional.ofNullable(unpackValue(in)).orElseThrow(() -> in.malformed("a facet's value is absent")));
            facets.put(field, new TopCounts.Ask<>(depth, named, unpackValue(in)));
        }
        JointCatalogs catalogs = in.flag() ? unpackCatalogs(in) : null;
        return new ShardSearch(request, new Directions(expansion, facets), catalogs, KnownStatistics.unpack(in));
    }

    private static JointCatalogs unpackCatalogs(Unpacker in) {
        List<FieldCatalog> catalogs = in.list(() -> FieldCatalog.STATISTIC.unpackAnswer(in));
        return new JointCatalogs(catalogs, in.list(() -> in.within(0, catalogs.size() - 1)));
    }

    private static void packValue(@Nullable Object value, Packer out) {
        WireValue wire = WireValue.of(value);
        out.tag(wire.kind().value());
        if (wire.kind() == ValueKind.KEYWORD) {
            out.text(wire.keyword());
        } else {
            out.int64(wire.number());
        }
    }

    private static @Nullable Object unpackValue(Unpacker in) {
        ValueKind kind = ValueKind.get((short) in.tag());
        return kind == ValueKind.KEYWORD ? in.text() : new WireValue(kind, in.int64(), "").value();
    }

    /** The result goes as the reply that a client would get, with every hit's sort values, after the hits' serials. */
    private static void packAnswer(SearchResult result, Set<Statistic<?>> lacking, Packer out) {
        List<Hit> hits = result.hits().stream()
                .map(Found.class::cast)
                .<Hit>map(ShardSearch::withAllValues)
                .toList();
        out.list(hits, hit -> out.int64(((Found) hit).place().serial()));
        out.list(lacking, statistic -> StatisticCodec.pack(statistic, out));
        out.bytes(SearchReplies.toFrame(new Result(result.total(), hits, result.facets(), List.of())));
    }

    /** A hit of a collapsed search has its group after its sort values, and the root needs that too. */
    private static Found withAllValues(Found hit) {
        return at(hit, Collections.nCopies(hit.place().values().size(), SortKey.BEST), hit.place(), true);
    }

    private static Found at(Hit hit, List<SortKey> keys, Cursor place, boolean sorted) {
        return new Found(hit.score(), hit.document(), keys, place, sorted, hit.explanation(), hit.snippets());
    }

    /** Reads the answer of one index, and gives each hit its place among those of all its shards. */
    public static Parts.Answer unpackAnswer(Unpacker in, HitOrder order, int index, int shard) {
        List<Long> serials = in.list(in::int64);
        List<Statistic<?>> lacking = in.list(() -> StatisticCodec.unpack(in));
        byte[] frame = in.bytes();
        SearchResult result = SearchReplies.read(new Frame().wrap(frame, 0, frame.length));
        List<Found> hits = new ArrayList<>();
        for (Hit hit : result.hits()) {
            Cursor place = new Cursor(hit.sortValues(), HitOrder.place(serials.get(hits.size()), shard));
            hits.add(at(hit, order.keys(), place, order.isSorted()));
        }
        return Parts.Answer.of(index, result, hits, lacking);
    }

    /**
     * The order of hits from all shards. A hit's <i>place</i> stands where one node has its serial: the serial, and below it
     * the shard. Replicas give a document the same serial, so no order depends on which was asked.
     */
    public static final class HitOrder {
        private static final int SHARD_BITS = Integer.numberOfTrailingZeros(Shards.MAX_SHARDS);

        private final List<SortKey> keys;
        private final boolean sorted;

        /** Takes a request's sort, which may be empty. */
        public HitOrder(List<SortKey> sort) {
            sorted = !sort.isEmpty();
            keys = sorted ? sort : List.of(SortKey.BEST);
        }

        public static long place(long serial, int shard) {
            return serial << SHARD_BITS | shard;
        }

        public List<SortKey> keys() {
            return keys;
        }

        boolean isSorted() {
            return sorted;
        }

        /** Returns the cursor with which a shard goes on after a place among all shards. */
        public String cursorOn(int shard, Cursor after) {
            long serial = after.serial() >> SHARD_BITS;
            int order = Long.compare(place(serial, shard), after.serial());
            boolean newestFirst = keys.stream()
                    .filter(key -> key.field().equals(SortKey.OLDEST.field()))
                    .findFirst()
                    .map(SortKey::descending)
                    .orElse(false);
            // If the shard's own document with that serial is still to come, the cursor steps back over it.
            long back = newestFirst ? (order < 0 ? 1 : 0) : (order > 0 ? -1 : 0);
            return new Cursor(after.values(), serial + back).encode(keys);
        }
    }
}
