package dev.dunlin.internal.index.writer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.index.writer.MergePolicy.Run;
import dev.dunlin.internal.index.writer.MergePolicy.Size;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MergePolicyTest {
    private final MergePolicy policy = new MergePolicy(10);

    private static Size size(long bytes) {
        return new Size(bytes, 100, 0, false);
    }

    private Run choose(Size... sizes) {
        return policy.choose(List.of(sizes), 0, Long.MAX_VALUE);
    }

    @Test
    void smallSegmentsMergeWithEachOtherAndNotIntoALargeOne() {
        assertNull(choose(size(1000), size(1), size(5), size(2)));
        assertEquals(new Run(1, 5), choose(size(1000), size(1), size(5), size(2), size(1)));
    }

    @Test
    void theWidestRunTakesTheLargerSegmentsThatTheCheapestLeaves() {
        List<Size> sizes = List.of(size(9000), size(100), size(100), size(100), size(300), size(300));
        assertEquals(new Run(1, 4), policy.choose(sizes, 0, Long.MAX_VALUE));
        assertEquals(new Run(1, 6), policy.choose(sizes, 0, Long.MAX_VALUE, true));
    }

    @Test
    void theWidestRunSparesALargeSegmentEvenInACrowd() {
        List<Size> sizes = new ArrayList<>(Collections.nCopies(30, size(100)));
        sizes.addFirst(size(9000));
        assertEquals(new Run(1, 31), policy.choose(sizes, 0, Long.MAX_VALUE, true));
    }

    @Test
    void threeSegmentsOfAboutOneSizeMerge() {
        assertNull(choose(size(1000), size(1000)));
        assertEquals(new Run(0, 3), choose(size(1000), size(950), size(900)));
    }

    @Test
    void segmentsOfAboutOneSizeLeaveTwoOfEachTierAtMost() {
        SplittableRandom random = new SplittableRandom(1);
        List<Size> segments = new ArrayList<>();
        for (int i = 1; i < 3 * 3 * 3 * 3 * 3; i++) {
            segments.add(size(950 + random.nextInt(100)));
            settle(segments);
            assertTrue(segments.size() <= 2 * 5, segments::toString);
        }
    }

    @Test
    void noRunSpansASegmentThatIsBeingMerged() {
        assertNull(choose(size(1), size(1), new Size(1, 100, 0, true), size(1), size(1)));
    }

    @Test
    void aSegmentIsRewrittenWhenAThirdOfItIsDeleted() {
        assertNull(choose(new Size(1000, 99, 32, false)));
        assertEquals(new Run(0, 1), choose(new Size(1000, 99, 33, false)));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 20})
    void segmentsStayFewAndRewritesLogarithmicWhateverTheSpreadOfSizes(int spread) {
        SplittableRandom random = new SplittableRandom(spread);
        List<Size> segments = new ArrayList<>();
        long added = 0;
        long rewritten = 0;
        for (int i = 0; i < 4096; i++) {
            segments.add(size(100L << random.nextInt(spread)));
            added += segments.getLast().bytes();
            rewritten += settle(segments);
            assertTrue(segments.size() <= MergePolicy.CROWDED);
        }
        assertTrue(rewritten <= 7 * added, "rewritten " + (double) rewritten / added + " times");
    }

    /** Makes the merges that the policy asks for, and returns the bytes that they write. */
    private long settle(List<Size> segments) {
        long rewritten = 0;
        for (Run run; (run = policy.choose(segments, 0, Long.MAX_VALUE)) != null; ) {
            List<Size> sources = segments.subList(run.start(), run.end());
            long bytes = sources.stream().mapToLong(Size::bytes).sum();
            sources.clear();
            sources.add(size(bytes));
            rewritten += bytes;
        }
        return rewritten;
    }
}
