package dev.dunlin.internal.cluster.read;

import dev.dunlin.internal.request.Found;
import dev.dunlin.internal.search.Question;
import dev.dunlin.internal.sort.Cursor;
import dev.dunlin.internal.util.Leaders.Count;
import dev.dunlin.internal.util.Packer;
import dev.dunlin.internal.util.Unpacker;
import dev.dunlin.model.Document;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Snippet;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One shard's part of a search's answer.
 *
 * @param total -1 if it was not asked for
 * @param facets in the order in which they were asked
 * @param lacking what the snippets needed to know of the whole index, and were not told
 */
public record ShardResult(long total, List<Found> hits, List<List<Count<Object>>> facets, List<Question<?>> lacking) {
    /** What a hit without fields has in their place. */
    private static final byte[] NO_FIELDS = {'{', '}'};

    static void pack(SearchResult result, List<Question<?>> lacking, Packer out) {
        out.int64(result.total().orElse(-1));
        out.list(result.hits(), hit -> pack((Found) hit, out));
        out.list(
                result.facets().values(),
                counts -> out.list(counts, count -> {
                    Values.pack(count.value(), out);
                    out.int64(count.count());
                }));
        out.list(lacking, question -> Questions.pack(question, out));
    }

    private static void pack(Found hit, Packer out) {
        byte[] json = hit.document().jsonBytes();
        out.float32(hit.score()).text(hit.id()).bytes(Arrays.equals(json, NO_FIELDS) ? new byte[0] : json);
        out.list(hit.place().values(), value -> Values.pack(value, out))
                .int64(hit.place().serial());
        out.flag(hit.explanation().isPresent());
        hit.explanation().ifPresent(explanation -> pack(explanation, out));
        out.list(
                hit.snippets(),
                snippet -> out.text(snippet.field())
                        .int32(snippet.value())
                        .int32(snippet.start())
                        .text(snippet.text())
                        .flag(snippet.continues())
                        .list(
                                snippet.matches(),
                                match -> out.int32(match.start()).int32(match.end())));
    }

    private static void pack(Explanation step, Packer out) {
        out.float32(step.score()).text(step.description()).list(step.parts(), part -> pack(part, out));
    }

    /** Reads it, and gives each hit its place among those of all shards. */
    public static ShardResult unpack(Unpacker in, HitOrder order, int shard) {
        return new ShardResult(
                in.int64(),
                in.list(() -> hit(in, order, shard)),
                in.list(() -> in.list(() -> new Count<>(Values.unpackPresent(in), in.int64(), 0))),
                in.list(() -> Questions.unpack(in)));
    }

    private static Found hit(Unpacker in, HitOrder order, int shard) {
        float score = in.float32();
        String id = in.text();
        byte[] json = in.bytes();
        List<@Nullable Object> values = in.<@Nullable Object>list(() -> Values.unpack(in));
        return new Found(
                score,
                Document.of(id, json.length == 0 ? NO_FIELDS : json),
                order.keys(),
                new Cursor(values, HitOrder.place(in.int64(), shard)),
                order.isSorted(),
                in.flag() ? Optional.of(explanation(in)) : Optional.empty(),
                in.list(() -> new Snippet(
                        in.text(),
                        in.int32(),
                        in.int32(),
                        in.text(),
                        in.flag(),
                        in.list(() -> new Snippet.Match(in.int32(), in.int32())))));
    }

    private static Explanation explanation(Unpacker in) {
        return new Explanation(in.float32(), in.text(), in.list(() -> explanation(in)));
    }
}
