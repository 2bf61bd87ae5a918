package dev.dunlin.internal.typed;

import dev.dunlin.model.FacetCount;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.Collector;
import org.apache.lucene.search.CollectorManager;
import org.apache.lucene.search.LeafCollector;
import org.apache.lucene.search.Scorable;
import org.apache.lucene.search.ScoreMode;

/**
 * Lucene's facet of an index of one segment, with nothing to spare: each match adds to an array by its ordinals as it is
 * collected. The facet module does the same in a second pass.
 */
final class OrdinalCounts implements Collector, CollectorManager<OrdinalCounts, List<FacetCount>> {
    private final SortedSetDocValues values;
    private final int[] counts;

    OrdinalCounts(SortedSetDocValues values) {
        this.values = values;
        counts = new int[(int) values.getValueCount()];
    }

    @Override
    public OrdinalCounts newCollector() {
        return this;
    }

    @Override
    public ScoreMode scoreMode() {
        return ScoreMode.COMPLETE_NO_SCORES;
    }

    @Override
    public LeafCollector getLeafCollector(LeafReaderContext context) {
        SortedDocValues single = DocValues.unwrapSingleton(values);
        return new LeafCollector() {
            @Override
            public void setScorer(Scorable scorer) {}

            @Override
            public void collect(int document) throws IOException {
                if (single != null) {
                    if (single.advanceExact(document)) {
                        counts[single.ordValue()]++;
                    }
                } else if (values.advanceExact(document)) {
                    for (int left = values.docValueCount(); left > 0; left--) {
                        counts[(int) values.nextOrd()]++;
                    }
                }
            }
        };
    }

    @Override
    public List<FacetCount> reduce(Collection<OrdinalCounts> collectors) throws IOException {
        PriorityQueue<Integer> best = new PriorityQueue<>(
                Comparator.comparingInt((Integer ordinal) -> counts[ordinal]).thenComparingInt(ordinal -> -ordinal));
        for (int ordinal = 0, floor = 0; ordinal < counts.length; ordinal++) {
            if (counts[ordinal] > floor) {
                best.add(ordinal);
                if (best.size() > Search.HITS) {
                    best.remove();
                    floor = counts[best.element()];
                }
            }
        }
        List<FacetCount> facet = new ArrayList<>();
        while (!best.isEmpty()) {
            int ordinal = best.remove();
            facet.add(new FacetCount(values.lookupOrd(ordinal).utf8ToString(), counts[ordinal]));
        }
        return facet.reversed();
    }
}
