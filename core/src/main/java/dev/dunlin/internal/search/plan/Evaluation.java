package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.search.match.Counter;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.DenseUnion;
import dev.dunlin.internal.search.match.Group;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.MatcherFactory;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.match.TopHits;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.scoring.LengthCode;
import dev.dunlin.model.Explanation;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A planned query, ready to be ranked, counted, read or explained. It is valid until its searcher's next query. */
@SuppressWarnings("NullAway.Init") // start() sets the fields that describe the current query.
public final class Evaluation {
    private final Deadline deadline;
    private final MatcherFactory factory;
    final SegmentBinder binder;
    final Counter counter;
    final Ranking ranking;
    private final Explainer explainer;
    private final Matches matches = new Matches();
    private final TopHits top = new TopHits();
    Plan plan;
    private Snapshot snapshot;

    /** The plan before any groups are left out. */
    private Plan whole;

    /** What the hits and the total must match, but not the facets. */
    @Nullable
    Plan postFilter;

    /** Whether the matches will be counted after they are ranked. */
    boolean willCount;

    /** By segment: the matches that ranking has counted, or -1. */
    long[] counted = {};

    @SuppressWarnings("UnusedVariable") // Storing what was touched keeps the compiler from dropping the loads.
    private int touched;

    private int touchedHits;

    Evaluation(Scratch scratch, Deadline deadline) {
        this.deadline = deadline;
        factory = new MatcherFactory(scratch, deadline);
        binder = new SegmentBinder(scratch, factory, deadline);
        counter = new Counter(factory);
        ranking = new Ranking(this);
        explainer = new Explainer(this);
    }

    Evaluation start(Plan query, Snapshot searched) {
        plan = query;
        whole = query;
        postFilter = null;
        snapshot = searched;
        willCount = false;
        ranking.replanner = null;
        if (counted.length < searched.segments().size()) {
            counted = new long[2 * searched.segments().size()];
        }
        Arrays.fill(counted, -1);
        return this;
    }

    /** Narrows the query to the matches of its post filter, if it has one. */
    public void applyPostFilter() {
        if (postFilter != null) {
            boolean counts = willCount;
            start(new GroupPlan().add(Role.REQUIRED, plan).add(Role.REQUIRED, postFilter), snapshot);
            willCount = counts;
        }
    }

    /** Leaves out the documents of some groups, or with null none again. It must not be counted meanwhile. */
    public void leaveOut(@Nullable SeenGroups groups) {
        willCount = false;
        ranking.replanner = null;
        plan = groups == null
                ? whole
                : new GroupPlan().add(Role.REQUIRED, whole).add(Role.EXCLUDED, groups.plan());
    }

    public Snapshot snapshot() {
        return snapshot;
    }

    public Deadline deadline() {
        return deadline;
    }

    /** Returns empty hits with room for a limit of at least 1. They hold what {@link #rank} finds. */
    public TopHits startHits(int limit) {
        top.start(Math.clamp(snapshot.documentCount(), 1, limit));
        return top;
    }

    TopHits hits() {
        return top;
    }

    /** Fills the hits with the best matches, and returns how many there are. */
    public int rank() {
        if (top.startsAtTop() && plan.skipUnscored(true)) {
            int count = rankSegments(false, true);
            plan.skipUnscored(false);
            if (count == top.limit() && top.score(count - 1) > 0) {
                return count;
            }
            top.start(top.limit());
        }
        return rankSegments(willCount, false);
    }

    private int rankSegments(boolean counting, boolean skipping) {
        ranking.rank(top, 0, snapshot.base(snapshot.segments().size()), counting, skipping);
        touchedHits = 0;
        return top.finish();
    }

    /** Returns the number of a hit whose id is about to be read. The next few ids are fetched together, so their waits overlap. */
    public int hitToRead(int rank) {
        if (rank >= touchedHits) {
            touchedHits = Math.min(top.size(), rank + Blocks.PART);
            for (int next = rank; next < touchedHits; next++) {
                touched += snapshot.touchId(top.document(next));
            }
        }
        return top.document(rank);
    }

    long count() {
        long total = 0;
        for (int segment = 0; segment < snapshot.segments().size(); segment++) {
            total += count(segment);
        }
        return total;
    }

    long count(int segment) {
        if (counted[segment] >= 0) {
            return counted[segment];
        }
        Deletions deletions = snapshot.segments().get(segment).deletions();
        if (deletions.count() == 0 && plan.unwrapped(false) instanceof WordsPlan word && word.words.size() == 1) {
            // The dictionary has said, so the list need not be fetched.
            return word.entry(0, segment).size();
        }
        Group group = binder.bind(plan, snapshot, segment, false);
        return group == null ? 0 : counter.count(group, deletions);
    }

    /** Returns a segment's matches, or null if it can have none. They are valid until any other call. */
    public @Nullable Matches matches(int segment, boolean scoring) {
        return matches(plan, segment, scoring);
    }

    /** Returns, to be read only, the other documents of a segment that has a match, deleted ones included. */
    public Matches others(int segment) {
        Matcher matcher =
                DenseUnion.combine(Objects.requireNonNull(binder.bind(plan, snapshot, segment, false)), false, factory);
        Deletions deletions = snapshot.segments().get(segment).deletions();
        return matches.open(DenseUnion.complementOf(matcher, deletions, factory), Deletions.NONE, false, factory);
    }

    @Nullable
    Matches matches(Plan part, int segment, boolean scoring) {
        Group group = binder.bind(part, snapshot, segment, scoring);
        return group == null
                ? null
                : matches.open(
                        DenseUnion.combine(group, scoring, factory),
                        snapshot.segments().get(segment).deletions(),
                        scoring,
                        factory);
    }

    /** Returns a range in which every match has a number of the field, if the query plainly requires one. */
    public @Nullable Range requiredRange(String field) {
        return plan.requiredRange(field);
    }

    /** Returns whether it is plain that all matches have the same score, as those of {@code *} with filters do. */
    public boolean scoresAlike() {
        return plan.scoresAlike();
    }

    /** Explains the score of a match, given its index-wide number. The request must have asked for explanations. */
    public Explanation explain(int document) {
        return explainer.explain(plan, document);
    }

    /** Explains a score by running each leaf of the plan on the one document, with the code that scored it. */
    static final class Explainer {
        private static final String SUM = "sum of";

        private final Evaluation evaluation;
        private final int[] lengthCode = new int[Blocks.BUFFER];
        private int segment;
        private int document;

        Explainer(Evaluation evaluation) {
            this.evaluation = evaluation;
        }

        Explanation explain(Plan plan, int number) {
            segment = evaluation.snapshot().segmentOf(number);
            document = number - evaluation.snapshot().base(segment);
            List<Explanation> parts = Objects.requireNonNull(plan.explain(this));
            return parts.size() == 1 ? parts.getFirst() : sum("", parts);
        }

        /** Returns the document as the one match of a leaf, or null if it is none. It is valid until the next call. */
        @Nullable
        Matches match(Plan leaf) {
            evaluation.deadline().step();
            Matches matches = evaluation.matches(leaf, segment, true);
            return matches != null && confirm(matches) ? matches : null;
        }

        /** Returns how often the document has a single word. */
        int occurrences(WordsPlan word) {
            Matches matches = evaluation.matches(word, segment, false);
            return matches != null && confirm(matches) ? matches.occurrences() : 0;
        }

        private boolean confirm(Matches matches) {
            matches.propose(document, document + 1);
            matches.confirm();
            return matches.count() > 0;
        }

        /** Explains a leaf in one line, or in none if it has no description. Returns null if it does not match. */
        @Nullable
        List<Explanation> line(Plan leaf, Function<Matches, String> how) {
            Matches match = match(leaf);
            if (match == null || leaf.description == null) {
                return match == null ? null : List.of();
            }
            return List.of(
                    new Explanation((float) match.scores[0], leaf.description + ", " + how.apply(match), List.of()));
        }

        /** Returns the document's length in a field that it has, as scores see it. */
        int lengthIn(FieldStatistics field) {
            Objects.requireNonNull(field.bySegment[segment]).lengthCodes(new int[] {document}, 1, lengthCode);
            return LengthCode.decode(lengthCode[0]);
        }

        static String brief(float number) {
            return new BigDecimal(number, new MathContext(5))
                    .stripTrailingZeros()
                    .toPlainString();
        }

        static Explanation sum(String prefix, List<Explanation> parts) {
            return new Explanation((float) total(parts), prefix + SUM, parts);
        }

        /** Adds up the leaves and rounds once, as a search does. */
        static double total(List<Explanation> parts) {
            double total = 0;
            for (Explanation part : parts) {
                total += part.parts().isEmpty() || !part.description().endsWith(SUM)
                        ? part.score()
                        : total(part.parts());
            }
            return total;
        }
    }
}
