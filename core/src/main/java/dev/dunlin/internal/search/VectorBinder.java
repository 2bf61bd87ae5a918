package dev.dunlin.internal.search;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.match.Matcher;
import dev.dunlin.internal.match.MatcherFactory;
import dev.dunlin.internal.match.TopHits;
import dev.dunlin.internal.match.VectorHits;
import dev.dunlin.internal.match.VectorMatcher;
import dev.dunlin.internal.scoring.Bm25;
import dev.dunlin.internal.scoring.Norms;
import dev.dunlin.internal.segment.RankingField;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.WeightedQuery;
import dev.dunlin.internal.util.Scratch;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Picks a vector's terms that one segment has, and chooses how their best documents are found. */
final class VectorBinder implements WeightedQuery {
    /** A list is opened with norms, though weights are never scored by them. */
    private final Norms norms = new Norms().set(Bm25.DEFAULT, 1);

    private final Scratch scratch;
    private final MatcherFactory factory;
    private final VectorHits hits;
    private final List<TermEntry> entries = new ArrayList<>();
    private long[] weights = new long[16];

    VectorBinder(Scratch scratch, MatcherFactory factory, Deadline deadline) {
        this.scratch = scratch;
        this.factory = factory;
        this.hits = new VectorHits(deadline);
    }

    @Nullable
    Matcher bind(Plan vector, SegmentField field, int segment) {
        return select(vector, segment) ? VectorMatcher.of(field, this, vector.weights, norms, factory) : null;
    }

    /** Has the segment's field rank a query that is one vector, or returns false if it is to be ranked as any other. */
    boolean rank(Plan vector, Snapshot snapshot, int segment, TopHits top) {
        if (vector.field == null
                || !(vector.field.bySegment[segment] instanceof RankingField field)
                || !top.startsAtTop()) {
            return false;
        }
        scratch.recycle();
        if (select(vector, segment)) {
            field.rank(
                    this,
                    snapshot.segments().get(segment).deletions(),
                    hits.open(vector.weights, top, snapshot.base(segment)),
                    scratch);
        }
        return true;
    }

    private boolean select(Plan vector, int segment) {
        List<Plan> terms = vector.children;
        vector.weights.start(vector.vectorWeight, vector.sparse.unitsInOne());
        if (weights.length < terms.size()) {
            weights = new long[terms.size()];
        }
        entries.clear();
        for (int i = 0; i < terms.size(); i++) {
            Plan term = terms.get(i);
            if (term.kind == Plan.Kind.WORDS && term.entry(0, segment).size() > 0) {
                weights[entries.size()] = vector.weights.integerOf(term.vectorWeight);
                entries.add(term.entry(0, segment));
            }
        }
        return !entries.isEmpty();
    }

    @Override
    public int termCount() {
        return entries.size();
    }

    @Override
    public TermEntry entry(int term) {
        return entries.get(term);
    }

    @Override
    public long weight(int term) {
        return weights[term];
    }
}
