package dev.dunlin.internal.stress;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.IIII_Result;

/** A reader either gets a snapshot that stays valid, or is told that the index is closed. */
@JCStressTest
@Outcome(id = "1, 1, 0, 0", expect = Expect.ACCEPTABLE, desc = "The snapshot before, and no memory left at the end")
@Outcome(id = "-1, -1, -1, 0", expect = Expect.ACCEPTABLE, desc = "Closed, and no memory left at the end")
@State
public class CloseRacesWithAReader {

    private final HandOver index = new HandOver("a", "tea");

    @Actor
    public void writer() {
        index.close();
    }

    @Actor
    public void reader(IIII_Result result) {
        int[] seen = index.read("tea", "milk");
        result.r1 = seen[0];
        result.r2 = seen[1];
        result.r3 = seen[2];
    }

    @Arbiter
    public void end(IIII_Result result) {

        result.r4 = index.bytesInUse();
    }
}
