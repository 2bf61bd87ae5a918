package dev.dunlin.internal.stress;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IIII_Result;

/** A reader sees exactly one version of a document that is being replaced. */
@JCStressTest
@Outcome(id = "1, 1, 0, 0", expect = Expect.ACCEPTABLE, desc = "The snapshot before, and no memory left at the end")
@Outcome(id = "2, 1, 1, 0", expect = Expect.ACCEPTABLE, desc = "The snapshot after, and no memory left at the end")
@State
public class ReplacementIsAtomic {

    private final HandOver index = new HandOver("a", "tea old");

    @Actor
    public void writer() {
        index.put("a", "tea new");
    }

    @Actor
    public void reader(IIII_Result result) {
        int[] seen = index.read("tea", "\"tea new\"");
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
