package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.expand.TermUnion;
import dev.dunlin.internal.search.expand.UnionPostings;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.PhraseMatcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.Selection;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.model.Explanation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A phrase whose last word may be any of some terms. As in Lucene, it weighs as much as all the terms together. */
final class PhrasePrefixPlan extends Plan {
    private final WordsPlan head;
    private final List<WordsPlan> endings;
    private final int lastPosition;

    /**
     * @param head the words before the last, with the slop
     * @param endings single words of the same field. With slop, none of them is in the head.
     */
    PhrasePrefixPlan(WordsPlan head, List<WordsPlan> endings, int lastPosition) {
        this.head = head;
        this.endings = endings;
        this.lastPosition = lastPosition;
    }

    @Override
    int touch(int segment) {
        int sum = head.touch(segment);
        for (WordsPlan ending : endings) {
            sum += ending.touch(segment);
        }
        return sum;
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        List<TermEntry> entries = new ArrayList<>();
        for (WordsPlan ending : endings) {
            if (ending.entry(0, in.index).size() > 0) {
                entries.add(ending.entry(0, in.index));
            }
        }
        return open(head, entries, lastPosition, weight, in);
    }

    /** Opens a phrase that ends in any of some lists of the segment. */
    static @Nullable Matcher open(
            WordsPlan head, List<TermEntry> entries, int lastPosition, float weight, SegmentBinder in) {
        SegmentField part = head.field.bySegment[in.index];
        PhraseMatcher phrase = in.factory.phrase();
        if (part == null || entries.isEmpty() || !head.addTo(phrase, in)) {
            return null;
        }
        List<Postings> lists = new ArrayList<>();
        entries.forEach(entry -> lists.add(part.queryPostings(entry, head.norms, true, in.scratch)));
        Supplier<Selection> documents = () -> {
            TermUnion union = TermUnion.open(part, head.norms, in.documentCount, in.scratch, in.deadline);
            entries.forEach(union::add);
            return union;
        };
        phrase.add(
                lists.size() == 1 ? lists.getFirst() : UnionPostings.open(lists, documents, in.scratch, in.deadline),
                lastPosition);
        return phrase.open(head.scorer(in, weight), head.slop);
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        return at.line(
                this,
                match -> "BM25 with weight " + Explainer.brief(weight) + " for " + endings.size() + " endings, tf "
                        + Explainer.brief(match.frequency()) + ", length " + at.lengthIn(head.field));
    }

    @Override
    boolean scoresNothing() {
        return weight == 0;
    }
}
