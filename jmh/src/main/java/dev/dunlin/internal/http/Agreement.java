package dev.dunlin.internal.http;

import dev.dunlin.internal.http.Server.Cell;
import dev.dunlin.internal.http.Server.Hit;
import dev.dunlin.internal.http.Server.Kind;
import dev.dunlin.internal.http.Server.Port;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/** Checks the answers of the servers against each other, before any is timed. */
final class Agreement {
    /** The analyzers differ, as in accents and apostrophes, and so the lengths and frequencies do a little. */
    private static final double SCORE_TOLERANCE = 0.01;

    private static final double LEAST_SHARE = 0.9;

    private Agreement() {}

    /** Dunlin's two ports must give the very same answers. */
    static void checkSame(Cell cell, Port http, Port binary) throws IOException {
        for (String input : cell.inputs()) {
            List<Hit> hits = http.answer(cell.kind(), input);
            boolean whole = hits.stream().allMatch(hit -> cell.kind() != Kind.SNIPPETS || hit.hasSnippet());
            if (!whole || !hits.equals(binary.answer(cell.kind(), input))) {
                throw new IOException("Dunlin's ports differ, or lack a snippet, in " + cell.name() + ": " + input);
            }
        }
    }

    /** Returns the share of a cell's hits that the servers have in common, and tells of each request where they differ. */
    static double share(Cell cell, DunlinServer dunlin, Port peer, Consumer<String> differences) throws IOException {
        long common = 0;
        long all = 0;
        for (String input : cell.inputs()) {
            List<Hit> ours = dunlin.answerByField(cell.kind(), input);
            List<Hit> theirs = peer.answer(cell.kind(), input);
            long shared = commonHits(ours, theirs);
            int most = Math.max(ours.size(), theirs.size());
            if (shared < most) {
                differences.accept("%s\t%s\t%s\t%s".formatted(cell.name(), input, spell(ours), spell(theirs)));
            }
            common += shared;
            all += most;
        }
        if (common < LEAST_SHARE * all) {
            throw new IOException("the servers share only %d of %d hits in %s".formatted(common, all, cell.name()));
        }
        return all == 0 ? 1 : (double) common / all;
    }

    /** A hit counts if the peer has it with the same document, or if both end with hits that nearly tie with it. */
    static long commonHits(List<Hit> ours, List<Hit> theirs) {
        boolean full = ours.size() == Server.HITS && theirs.size() == Server.HITS;
        return ours.stream()
                .filter(hit -> theirs.stream().anyMatch(other -> hit.equals(other.scoring(hit.score())))
                        || (full && close(hit, ours.getLast()) && close(hit, theirs.getLast())))
                .count();
    }

    private static boolean close(Hit hit, Hit other) {
        return Math.abs(hit.score() - other.score()) <= SCORE_TOLERANCE * hit.score();
    }

    private static List<String> spell(List<Hit> hits) {
        return hits.stream()
                .map(hit -> "%s %.2f".formatted(hit.id(), hit.score()))
                .toList();
    }
}
