package dev.dunlin.internal.indexing;

import java.util.List;
import java.util.stream.Stream;

/** One row of the results: an engine on some processors. Dunlin chooses its own threads. */
record Entrant(boolean dunlin, int cores, int threads) {
    /** On several cores Lucene runs with one thread as well as with many, which must merge what they build. */
    static List<Entrant> on(int cores) {
        return Stream.of(new Entrant(true, cores, 0), new Entrant(false, cores, 1), new Entrant(false, cores, cores))
                .distinct()
                .toList();
    }

    String engine() {
        return dunlin ? "Dunlin" : "Lucene, " + threads + (threads == 1 ? " thread" : " threads");
    }
}
