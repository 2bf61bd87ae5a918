package dev.dunlin.internal.stress;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IIII_Result;

/** A reader's lists stay whole while the writer moves them to larger pieces of memory. */
@JCStressTest
@Outcome(id = "2, 1, 0, 0", expect = Expect.ACCEPTABLE, desc = "The snapshot before, and no memory left at the end")
@Outcome(id = "3, 2, 1, 0", expect = Expect.ACCEPTABLE, desc = "The snapshot after, and no memory left at the end")
@State
public class ListsGrowUnderAReader {
    private static final String LONG = "tea milk ".repeat(300);

    private final HandOver index = new HandOver("a", "tea milk");

    /** A list first moves at its third posting. */
    public ListsGrowUnderAReader() {
        index.put("c", "tea and milk");
    }

    @Actor
    public void writer() {
        index.put("b", LONG);
    }

    @Actor
    public void reader(IIII_Result result) {
        int[] seen = index.read("\"tea milk\"", "\"milk tea\"");
        result.r1 = seen[0];
        result.r2 = seen[1];
        result.r3 = seen[2];
    }

    @Arbiter
    public void end(IIII_Result result) {
        index.close();
        result.r4 = index.bytesInUse();
    }
}
