package dev.dunlin.internal.protocol;

import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder.FacetsDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder.FacetsDecoder.CountsDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder.HitsDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder.HitsDecoder.SnippetsDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder.HitsDecoder.SnippetsDecoder.MatchesDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder.HitsDecoder.SortValuesDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyDecoder.HitsDecoder.StepsDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyEncoder;
import dev.dunlin.internal.protocol.messages.FullSearchReplyEncoder.HitsEncoder;
import dev.dunlin.internal.protocol.messages.MultiSearchReplyDecoder;
import dev.dunlin.internal.protocol.messages.SearchReplyDecoder;
import dev.dunlin.internal.protocol.messages.SearchReplyEncoder;
import dev.dunlin.model.Document;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.Snippet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the result of a search: from server to client, and from shard to root. Groups and data can only be
 * written and read in the order in which they lie.
 */
public final class SearchReplies {
    /** Deeper than any query can nest, and shallow enough for the stack. */
    private static final int DEEPEST = 512;

    private static final int USUAL_BYTES = 1024;
    private static final byte[] NOTHING = {};

    private SearchReplies() {}

    /** Returns a whole frame that holds the result, without cursors. */
    public static byte[] toFrame(Result result) {
        return toFrame(result, false);
    }

    public static byte[] toFrame(Result result, boolean withCursors) {
        return FrameWriter.encode(
                new FullSearchReplyEncoder(), USUAL_BYTES, reply -> write(reply, result, withCursors));
    }

    /** Fills a {@code SearchReply} that has been begun. */
    public static void writeShort(SearchReplyEncoder reply, Result result) {
        var hits =
                reply.total(result.total().orElse(-1)).hitsCount(result.hits().size());
        for (Hit hit : result.hits()) {
            byte[] json = result.withJson() ? hit.document().jsonBytes() : NOTHING;
            hits.next().score(hit.score()).id(hit.id()).putJson(json, 0, json.length);
        }
        reply.notes(String.join("\n", result.notes())).indexes(indexesOf(result));
    }

    /** Fills a {@code FullSearchReply} that has been begun. */
    public static void write(FullSearchReplyEncoder reply, Result result, boolean withCursors) {
        reply.total(result.total().orElse(-1)).missingShards(result.missingShards());
        HitsEncoder hits = reply.hitsCount(result.hits().size());
        for (Hit hit : result.hits()) {
            hits.next().score(hit.score());
            var sortValues = hits.sortValuesCount(hit.sortValues().size());
            for (Object each : hit.sortValues()) {
                WireValue value = WireValue.of(each);
                sortValues.next().kind(value.kind()).number(value.number()).keyword(value.keyword());
            }
            writeSnippets(hit.snippets(), hits);
            List<Explanation> flat = new ArrayList<>();
            hit.explanation().ifPresent(explanation -> flatten(explanation, flat));
            var steps = hits.stepsCount(flat.size());
            for (Explanation step : flat) {
                steps.next().score(step.score()).partCount(step.parts().size()).description(step.description());
            }
            byte[] json = result.withJson() ? hit.document().jsonBytes() : NOTHING;
            hits.id(hit.id()).putJson(json, 0, json.length).cursor(withCursors ? hit.cursor() : "");
        }
        var facets = reply.facetsCount(result.facets().size());
        result.facets().forEach((field, counts) -> {
            var entries = facets.next().countsCount(counts.size());
            for (FacetCount count : counts) {
                WireValue value = WireValue.of(count.value());
                entries.next().documents(count.count());
                entries.kind(value.kind()).number(value.number()).keyword(value.keyword());
            }
            facets.field(field);
        });
        reply.notes(String.join("\n", result.notes())).indexes(indexesOf(result));
        reply.didYouMean(result.didYouMean().orElse(""));
    }

    private static String indexesOf(Result result) {
        List<Hit> hits = result.hits();
        return hits.isEmpty() || hits.get(0).index().isEmpty()
                ? ""
                : hits.stream().map(hit -> hit.index().orElseThrow()).collect(Collectors.joining(","));
    }

    /** Gives each hit its index, if the reply has those. */
    private static Result naming(Result result, String indexes) {
        if (indexes.isEmpty()) {
            return result;
        }
        String[] names = indexes.split(",", -1);
        if (names.length != result.hits().size()) {
            throw new MalformedFrameException(
                    names.length + " indexes came for " + result.hits().size() + " hits");
        }
        List<Hit> hits = new ArrayList<>();
        result.hits().forEach(hit -> hits.add(((WireHit) hit).in(names[hits.size()])));
        return result.withHits(Collections.unmodifiableList(hits));
    }

    private static void writeSnippets(List<Snippet> snippets, HitsEncoder hit) {
        var group = hit.snippetsCount(snippets.size());
        for (Snippet snippet : snippets) {
            group.next().valueIndex(snippet.value()).start(snippet.start());
            group.flags().clear().continues(snippet.continues());
            var matches = group.matchesCount(snippet.matches().size());
            for (Snippet.Match match : snippet.matches()) {
                matches.next().start(match.start()).end(match.end());
            }
            group.field(snippet.field()).text(snippet.text());
        }
    }

    private static void flatten(Explanation step, List<Explanation> steps) {
        steps.add(step);
        step.parts().forEach(part -> flatten(part, steps));
    }

    /** Reads a {@code SearchReply}. Each hit is a {@link WireHit}. */
    public static Result readShort(Frame frame) {
        SearchReplyDecoder reply = frame.open(new SearchReplyDecoder());
        SearchReplyDecoder.HitsDecoder group = reply.hits();
        frame.checkGroup(group.count(), group.actingBlockLength(), SearchReplyDecoder.HitsDecoder.sbeBlockLength());
        List<Hit> hits = new ArrayList<>();
        for (var hit : group) {
            String id = frame.text(hit::wrapId);
            byte[] json = frame.copy(hit::wrapJson);
            hits.add(new WireHit(id, hit.score(), json, List.of(), List.of(), Optional.empty(), "", Optional.empty()));
        }
        return naming(
                result(reply.total(), hits, Map.of(), frame.text(reply::wrapNotes), 0), frame.text(reply::wrapIndexes));
    }

    /** Reads a {@code FullSearchReply}. Each hit is a {@link WireHit}. */
    public static Result read(Frame frame) {
        FullSearchReplyDecoder reply = frame.open(new FullSearchReplyDecoder());
        HitsDecoder group = reply.hits();
        frame.checkGroup(group.count(), group.actingBlockLength(), HitsDecoder.sbeBlockLength());
        List<Hit> hits = new ArrayList<>();
        group.forEach(hit -> hits.add(hit(frame, hit)));
        Map<String, List<FacetCount>> facets = facets(frame, reply.facets());
        Result result = result(reply.total(), hits, facets, frame.text(reply::wrapNotes), reply.missingShards());
        return naming(result, frame.text(reply::wrapIndexes))
                .withDidYouMean(Optional.of(frame.text(reply::wrapDidYouMean)).filter(text -> !text.isEmpty()));
    }

    /** Reads a {@code MultiSearchReply}, which must have so many results. */
    public static List<Result> readMany(Frame frame, int searches) {
        var group = frame.open(new MultiSearchReplyDecoder()).results();
        if (frame.checkGroup(group.count(), group.actingBlockLength(), 0) != searches) {
            throw new MalformedFrameException(group.count() + " results came for " + searches + " searches");
        }
        List<Result> results = new ArrayList<>();
        for (var entry : group) {
            byte[] inner = frame.copy(entry::wrapFrame);
            if (inner.length < Wire.PREFIX_BYTES) {
                throw new MalformedFrameException("a result is shorter than a frame's header");
            }
            results.add(read(new Frame().wrap(inner, 0, inner.length)));
        }
        return results;
    }

    private static Result result(
            long total, List<Hit> hits, Map<String, List<FacetCount>> facets, String notes, int missingShards) {
        OptionalLong counted = total < 0 ? OptionalLong.empty() : OptionalLong.of(total);
        List<String> lines = notes.isEmpty() ? List.of() : notes.lines().toList();
        return new Result(
                counted, Collections.unmodifiableList(hits), facets, lines, Optional.empty(), missingShards, true);
    }

    private static Hit hit(Frame frame, HitsDecoder hit) {
        List<@Nullable Object> sortValues = sortValues(frame, hit.sortValues());
        List<Snippet> snippets = snippets(frame, hit.snippets());
        StepsDecoder steps = hit.steps();
        frame.checkGroup(steps.count(), steps.actingBlockLength(), StepsDecoder.sbeBlockLength());
        Optional<Explanation> explanation =
                steps.hasNext() ? Optional.of(explanation(frame, steps, 0)) : Optional.empty();
        if (steps.hasNext()) {
            throw new MalformedFrameException("an explanation has steps that are part of no other");
        }
        String id = frame.text(hit::wrapId);
        byte[] json = frame.copy(hit::wrapJson);
        return new WireHit(
                id,
                hit.score(),
                json,
                sortValues,
                snippets,
                explanation,
                frame.text(hit::wrapCursor),
                Optional.empty());
    }

    private static List<@Nullable Object> sortValues(Frame frame, SortValuesDecoder group) {
        frame.checkGroup(group.count(), group.actingBlockLength(), SortValuesDecoder.sbeBlockLength());
        List<@Nullable Object> values = new ArrayList<>();
        for (SortValuesDecoder value : group) {
            values.add(new WireValue(value.kind(), value.number(), frame.text(value::wrapKeyword)).value());
        }
        return Collections.unmodifiableList(values);
    }

    private static List<Snippet> snippets(Frame frame, SnippetsDecoder group) {
        frame.checkGroup(group.count(), group.actingBlockLength(), SnippetsDecoder.sbeBlockLength());
        List<Snippet> snippets = new ArrayList<>();
        for (SnippetsDecoder snippet : group) {
            MatchesDecoder places = snippet.matches();
            frame.checkGroup(places.count(), places.actingBlockLength(), MatchesDecoder.sbeBlockLength());
            List<Snippet.Match> matches = new ArrayList<>();
            for (MatchesDecoder place : places) {
                matches.add(new Snippet.Match((int) place.start(), (int) place.end()));
            }
            String field = frame.text(snippet::wrapField);
            String text = frame.text(snippet::wrapText);
            boolean continues = snippet.flags().continues();
            snippets.add(
                    new Snippet(field, (int) snippet.valueIndex(), (int) snippet.start(), text, continues, matches));
        }
        return List.copyOf(snippets);
    }

    /** Each step is followed by its parts. */
    private static Explanation explanation(Frame frame, StepsDecoder steps, int depth) {
        if (!steps.hasNext() || depth > DEEPEST) {
            throw new MalformedFrameException("an explanation ends too soon, or nests too deep");
        }
        float score = steps.next().score();
        long partCount = steps.partCount();
        String description = frame.text(steps::wrapDescription);
        List<Explanation> parts = new ArrayList<>();
        while (parts.size() < partCount) {
            parts.add(explanation(frame, steps, depth + 1));
        }
        return new Explanation(score, description, parts);
    }

    private static Map<String, List<FacetCount>> facets(Frame frame, FacetsDecoder group) {
        frame.checkGroup(group.count(), group.actingBlockLength(), 0);
        Map<String, List<FacetCount>> facets = new LinkedHashMap<>();
        for (FacetsDecoder facet : group) {
            CountsDecoder entries = facet.counts();
            frame.checkGroup(entries.count(), entries.actingBlockLength(), CountsDecoder.sbeBlockLength());
            List<FacetCount> counts = new ArrayList<>();
            for (CountsDecoder entry : entries) {
                Object value = new WireValue(entry.kind(), entry.number(), frame.text(entry::wrapKeyword)).value();
                if (value == null) {
                    throw new MalformedFrameException("a facet counts no value");
                }
                counts.add(new FacetCount(value, entry.documents()));
            }
            facets.put(frame.text(facet::wrapField), List.copyOf(counts));
        }
        return Collections.unmodifiableMap(facets);
    }

    /** A hit as it came in a reply. Its JSON and its cursor are empty if they were not sent. */
    @SuppressWarnings("ArrayRecordComponent") // Nothing compares hits.
    public record WireHit(
            String id,
            float score,
            byte[] json,
            List<@Nullable Object> sortValues,
            List<Snippet> snippets,
            Optional<Explanation> explanation,
            String cursor,
            Optional<String> index)
            implements Hit {

        WireHit in(String name) {
            return new WireHit(id, score, json, sortValues, snippets, explanation, cursor, Optional.of(name));
        }

        @Override
        public Document document() {
            return json.length == 0 ? Document.of(id, "{}") : Document.wrap(id, json);
        }
    }
}
