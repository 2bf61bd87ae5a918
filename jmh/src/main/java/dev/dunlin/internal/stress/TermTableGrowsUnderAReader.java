package dev.dunlin.internal.stress;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IIII_Result;

/** A reader finds its terms while the writer replaces the hash table by a larger one. */
@JCStressTest
@Outcome(id = "1, 1, 0, 0", expect = Expect.ACCEPTABLE, desc = "The snapshot before, and no memory left at the end")
@Outcome(id = "2, 1, 1, 0", expect = Expect.ACCEPTABLE, desc = "The snapshot after, and no memory left at the end")
@State
public class TermTableGrowsUnderAReader {
    private static final String NEARLY_FULL = HandOver.words("old", 500);
    private static final String MORE = HandOver.words("new", 40);

    private final HandOver index = new HandOver("a", NEARLY_FULL);

    @Actor
    public void writer() {
        index.put("b", MORE);
    }

    @Actor
    public void reader(IIII_Result result) {
        int[] seen = index.read("+old0 +old499", "+new0 +new39");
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
