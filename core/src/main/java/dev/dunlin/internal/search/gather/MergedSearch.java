package dev.dunlin.internal.search.gather;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.gather.Parts.Answer;
import dev.dunlin.internal.search.gather.Parts.Use;
import dev.dunlin.internal.search.plan.ExtraTerm;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.internal.search.request.Directions;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One search of all the {@link Parts}, whose answer is that of one index with all their documents. It takes one round if
 * the plan holds, and more only for a deep page, an expansion, or facets and snippets that the first answers leave open. One
 * thread owns it.
 */
public final class MergedSearch {
    /** Past this offset, a round to find where the page starts costs less than reading the documents before it. */
    private static final int DEEP_OFFSET = 100;

    /** A search whose facets turn out to need more values than this, from all parts, waits for its turn. */
    private static final int DEEP_FACET_VALUES = 20_000;

    private final SearchRequest request;
    private final Parts parts;
    private final boolean namesIndexes;
    private final List<SortKey> keys;
    private final Map<String, MergedFacet> facets = new LinkedHashMap<>();

    /** What the parts' snippets have turned out to need. */
    private final Set<Statistic<?>> alsoNeeded = new LinkedHashSet<>();

    private List<ExtraTerm> expansion = List.of();
    private List<String> notes = List.of();
    private Optional<String> didYouMean = Optional.empty();
    private @Nullable Runnable endTurn;

    public MergedSearch(SearchRequest request, Parts parts, boolean namesIndexes) {
        this.request = request;
        this.parts = parts;
        this.namesIndexes = namesIndexes;
        keys = IndexCursor.keysOf(request);
        request.facets().forEach((field, limit) -> facets.put(field, new MergedFacet(field, limit)));
    }

    /** Returns the answer of no index at all. */
    public static Result ofNothing(SearchRequest request, String note) {
        Map<String, List<FacetCount>> facets = new LinkedHashMap<>();
        request.facets().keySet().forEach(field -> facets.put(field, List.of()));
        return new Result(
                request.total() ? OptionalLong.of(0) : OptionalLong.empty(), List.of(), facets, List.of(note));
    }

    public SearchResult run() {
        if (request.expansion() > 0) {
            expansion = union(
                    parts.plan(Use.ANSWER, (runner, blank) -> runner.expansion(blank, request, parts.deadlineNs())));
        }
        plan();
        int skipped = request.limit() == 0 ? 0 : request.offset();
        checkGathered((long) skipped + request.limit(), "hits");
        facets.values().forEach(facet -> checkGathered(facet.ask().depth(), "values of a facet"));
        IndexCursor after = IndexCursor.of(request, parts.indexes()).orElse(null);
        boolean costlyHits = request.fields() || request.snippetCount() > 0;
        if (request.collapse().isEmpty()
                && skipped > (request.explain() ? 0 : costlyHits ? DEEP_OFFSET : Integer.MAX_VALUE)) {
            SearchRequest bare = RequestRunner.bare(request)
                    .withLimit(skipped)
                    .withTotal(false)
                    .withExplain(false);
            List<PlacedHit> before =
                    PlacedHit.best(gather(bare, after, Map.of()), bare).toList();
            after = before.isEmpty()
                    ? after
                    : new IndexCursor(
                            nameOf(before.getLast()), before.getLast().hit().place());
            skipped = 0;
        }
        try {
            return page(skipped, after);
        } finally {
            if (endTurn != null) {
                endTurn.run();
            }
        }
    }

    private SearchResult page(int skipped, @Nullable IndexCursor after) {
        SearchRequest each = request.withLimit(skipped + request.limit());
        while (true) {
            // A settled facet is asked again with the others, so that the whole answer is of one moment.
            List<Answer> answers = gather(each, after, ofFacets(MergedFacet::ask));
            boolean counted = true;
            int position = 0;
            long depth = 0;
            for (MergedFacet facet : facets.values()) {
                int at = position++;
                counted &= facet.take(
                        answers.stream().map(answer -> answer.facets().get(at)).toList());
                depth += facet.ask().depth();
            }
            if (!counted && endTurn == null && depth * parts.size() > DEEP_FACET_VALUES) {
                endTurn = parts.awaitTurn();
            }
            // Writes could bring new words into the snippets for ever, so those are asked for once.
            if (alsoNeeded.isEmpty()
                    && answers.stream().anyMatch(answer -> !answer.lacking().isEmpty())) {
                answers.forEach(answer -> alsoNeeded.addAll(answer.lacking()));
                plan();
            } else if (counted) {
                List<Hit> hits = PlacedHit.best(answers, each)
                        .skip(skipped)
                        .<Hit>map(placed -> namesIndexes ? new IndexHit(nameOf(placed), placed.hit()) : placed.hit())
                        .toList();
                long total = answers.stream().mapToLong(Answer::total).sum();
                return new Result(
                                request.total() ? OptionalLong.of(total) : OptionalLong.empty(),
                                hits,
                                ofFacets(MergedFacet::counts),
                                notes)
                        .withDidYouMean(didYouMean);
            }
        }
    }

    private String nameOf(PlacedHit placed) {
        return parts.indexes().get(placed.index());
    }

    private <T> Map<String, T> ofFacets(Function<MergedFacet, T> part) {
        Map<String, T> byField = new LinkedHashMap<>();
        facets.forEach((field, facet) -> byField.put(field, part.apply(facet)));
        return byField;
    }

    /** Runs the request on no documents. That refuses all that one index would, and finds what the parts must be told. */
    private void plan() {
        boolean byScore = keys.stream().anyMatch(key -> key.field().equals(SortKey.BEST.field()));
        boolean scores = request.limit() > 0 && (byScore || request.explain());
        Directions directions = new Directions(expansion, ofFacets(MergedFacet::ask));
        SearchRequest first = request.withOption(SearchOption.AFTER, null)
                .withCursors(request.cursors() || request.after().isPresent());
        record Planned(SearchResult result, Snapshot blank) {}
        List<Planned> plans = parts.plan(scores ? Use.SCORES : Use.MATCHES, (runner, blank) -> {
            alsoNeeded.forEach(Objects.requireNonNull(blank.global())::find);
            return new Planned(runner.run(blank, first, directions, parts.deadlineNs()), blank);
        });
        notes = union(plans.stream().map(each -> each.result.notes()).toList());
        didYouMean = plans.stream()
                .flatMap(each -> each.result.didYouMean().stream())
                .findFirst();
        if (plans.size() > 1) {
            List<Snapshot> blanks = plans.stream().map(Planned::blank).toList();
            keys.forEach(key -> comparable(blanks, key.field(), "sorted by", true));
            facets.forEach((field, facet) -> {
                if (comparable(blanks, field, "a facet", false).stream()
                        .anyMatch(each -> each.type() == FieldType.FLOAT)) {
                    facet.mixNumbers();
                }
            });
        }
    }

    /** Returns a field as each of the different schemas has it, and refuses one whose values have no common order. */
    private static List<ValueField> comparable(List<Snapshot> blanks, String name, String use, boolean ordered) {
        List<ValueField> fields = blanks.stream()
                .filter(blank -> blank.knowsValues(name))
                .map(blank -> ordered ? ValueField.of(blank, name, use) : ValueField.counted(blank, name, use))
                .toList();
        if (fields.stream().map(ValueField::numeric).distinct().count() > 1) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "field " + Printable.quote(name)
                            + " holds numbers or dates in some of the indexes and strings in others, so it cannot be "
                            + use);
        }
        return fields;
    }

    private static <T> List<T> union(List<List<T>> lists) {
        return lists.size() == 1
                ? lists.getFirst()
                : lists.stream().flatMap(List::stream).distinct().toList();
    }

    private List<Answer> gather(
            SearchRequest each, @Nullable IndexCursor after, Map<String, TopCounts.Ask<Object>> asks) {
        SearchRequest fromFirst = each.withOffset(0).withOption(SearchOption.AFTER, null);
        List<Cursor> cursors = after == null
                ? List.of()
                : parts.indexes().stream().map(after::on).toList();
        while (true) {
            List<Answer> answers = parts.search(fromFirst, new Directions(expansion, asks), cursors);
            if (answers != null) {
                return answers;
            }
            plan();
        }
    }

    private void checkGathered(long fromEach, String things) {
        if (fromEach * parts.size() > Limits.MAX_GATHERED) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the search needs " + fromEach + " " + things + " from each of " + parts.size()
                            + (parts.size() == parts.indexes().size() ? " indexes" : " shards")
                            + ", past the limit of " + Limits.MAX_GATHERED + " in all");
        }
    }
}
