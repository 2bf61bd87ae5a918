package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.search.match.ConstantScore.SelectionMatcher;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.segment.DocumentBits;
import java.util.Iterator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What any of some plans matches, without scores. They are too many to be open together, so each is read in its turn. */
final class UnitedPlan extends Plan.Constant {
    private final Supplier<Stream<Plan>> members;

    UnitedPlan(Supplier<Stream<Plan>> members) {
        this.members = members;
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        SegmentBinder inner = in.forLeaves();
        int[] documents = new int[Blocks.BUFFER];
        long[] found = null;
        for (Iterator<Plan> each = members.get().iterator(); each.hasNext(); ) {
            Matcher member = inner.bindAlone(each.next(), false, in);
            for (int count; member != null && (count = member.next(0, documents)) > 0; ) {
                in.deadline.step();
                found = found != null ? found : newSet(in);
                for (int i = 0; i < count; i++) {
                    found[documents[i] >>> 6] |= 1L << documents[i];
                }
            }
        }
        inner.scratch.recycle();
        return found == null ? null : SelectionMatcher.of(new DocumentBits(found).select(), weight, in.factory);
    }

    private static long[] newSet(SegmentBinder in) {
        long bytes = in.documentCount / Byte.SIZE;
        in.reserve(bytes);
        SearchMemory.hold(bytes);
        in.scratch.runOnRecycle(() -> SearchMemory.drop(bytes));
        return DocumentBits.wordsFor(in.documentCount);
    }
}
