package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.ConstantScore.SelectionMatcher;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.MatcherFactory;
import dev.dunlin.internal.segment.DocumentBits;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A prefix that the analyzer splits, such as {@code annual_bud*}: some words, and then any term that starts with the rest.
 * Like any prefix it takes all such terms, so it opens their lists a few at a time.
 */
final class SplitPrefixPlan extends Plan.Constant {
    private static final int LISTS_AT_ONCE = 128;
    private static final Scratch.Key<Scratch> BRIEF = new Scratch.Key<>(Scratch::new);

    private final WordsPlan head;
    private final TermSet endings;

    SplitPrefixPlan(WordsPlan head, TermSet endings, float weight) {
        this.head = head;
        this.endings = endings;
        this.weight = weight;
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        SegmentField part = head.field.bySegment[in.index];
        if (part == null || head.entry(0, in.index).size() == 0) {
            return null;
        }
        Scratch brief = in.scratch.shared(BRIEF);
        brief.limitTo(in.scratch.limitBytes());
        SegmentBinder inner = new SegmentBinder(brief, new MatcherFactory(brief, in.deadline), in.deadline);
        inner.index = in.index;
        inner.documentCount = in.documentCount;
        in.reserve(in.documentCount / Byte.SIZE);
        long[] found = DocumentBits.wordsFor(in.documentCount);
        int[] documents = new int[Blocks.BUFFER];
        TermCursor terms = part.terms();
        BooleanSupplier next = endings.walk(terms, in.deadline);
        for (boolean more = next.getAsBoolean(); more; ) {
            List<TermEntry> entries = new ArrayList<>();
            for (; more && entries.size() < LISTS_AT_ONCE; more = next.getAsBoolean()) {
                entries.add(new TermEntry());
                entries.getLast()
                        .set(
                                terms.entry().size(),
                                terms.entry().start(),
                                terms.entry().end());
            }
            inner.factory.start(in.documentCount);
            Matcher phrase = PhrasePrefixPlan.open(head, entries, head.words.size(), 0, inner);
            for (int count; phrase != null && (count = phrase.next(0, documents)) > 0; ) {
                in.deadline.step();
                for (int i = 0; i < count; i++) {
                    found[documents[i] >>> 6] |= 1L << documents[i];
                }
            }
        }
        brief.recycle();
        return SelectionMatcher.of(new DocumentBits(found).select(), weight, in.factory);
    }
}
