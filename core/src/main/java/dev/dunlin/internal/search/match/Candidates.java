package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.Group.Matchers;
import java.util.Arrays;

/** A block of documents on its way through a query's clauses, each with its score so far and the slot it came from. */
final class Candidates {
    /** What the matchers add to a candidate. */
    enum Tally {
        NOTHING,
        BOUNDS,
        SCORES
    }

    final int[] documents = new int[Blocks.BUFFER];
    final int[] origins = new int[Blocks.BUFFER];
    final double[] scores = new double[Blocks.BUFFER];
    int count;

    private final int[] kept = new int[Blocks.BUFFER];
    private final int[] probed = new int[Blocks.BUFFER];
    private final double[] probedScores = new double[Blocks.BUFFER];
    private final byte[] matched = new byte[Blocks.BUFFER];
    private Tally tally = Tally.NOTHING;

    /** Starts with the first documents in the array, which the caller has filled. */
    void start(int filled, Tally kind) {
        count = filled;
        tally = kind;
        System.arraycopy(Blocks.ALL_SLOTS, 0, origins, 0, filled);
        if (kind != Tally.NOTHING) {
            Arrays.fill(scores, 0, filled, 0);
        }
    }

    /** Keeps those that the matcher matches, and adds its scores. */
    void require(Matcher matcher) {
        Matchers members = DenseUnion.membersOf(matcher);
        if (members != null) {
            requireAny(members);
            return;
        }
        keep(matcher.probe(documents, count, kept));
        add(matcher, documents, count, scores);
    }

    /** Probes a union's members itself, so that they add no more than the tally asks for. */
    private void requireAny(Matchers members) {
        keep(probeAny(members, documents, count, kept));
    }

    /** Adds what each member gives the candidates that it matches. Writes the indexes that any matches, and returns how many. */
    int probeAny(Matchers members, int[] candidates, int candidateCount, int[] indexes) {
        Arrays.fill(matched, 0, candidateCount, (byte) 0);
        for (int i = 0; i < members.size(); i++) {
            int matches = members.get(i).probe(candidates, candidateCount, indexes);
            for (int match = 0; match < matches; match++) {
                matched[indexes[match]] = 1;
            }
            addScoresOf(members.get(i), candidates, indexes, matches);
        }
        int matches = 0;
        for (int i = 0; i < candidateCount; i++) {
            indexes[matches] = i;
            matches += matched[i];
        }
        return matches;
    }

    private void add(Matcher matcher, int[] matched, int matches, double[] target) {
        if (tally == Tally.SCORES && matches > 0) {
            matcher.addScores(Blocks.ALL_SLOTS, matched, matches, target);
        } else if (tally == Tally.BOUNDS) {
            matcher.addBounds(matches, target);
        }
    }

    /** Adds the matcher's scores to those that it matches. */
    void reward(Matcher matcher) {
        addScoresOf(matcher, documents, kept, matcher.probe(documents, count, kept));
    }

    /** Adds the scores of a probe's result to the candidates that it kept. */
    private void addScoresOf(Matcher matcher, int[] candidates, int[] indexes, int matches) {
        if (matches == 0 || tally == Tally.NOTHING) {
            return;
        }
        for (int i = 0; i < matches; i++) {
            probed[i] = candidates[indexes[i]];
            probedScores[i] = scores[indexes[i]];
        }
        add(matcher, probed, matches, probedScores);
        for (int i = 0; i < matches; i++) {
            scores[indexes[i]] = probedScores[i];
        }
    }

    /** Drops those that the matcher matches. */
    void exclude(Matcher matcher) {
        int matches = matcher.probe(documents, count, kept);
        if (matches == 0) {
            return;
        }
        for (int i = 0; i < matches; i++) {
            documents[kept[i]] = -1;
        }
        int left = kept[0];
        for (int i = left; i < count; i++) {
            int stays = ~documents[i] >>> 31;
            move(i, left);
            left += stays;
        }
        count = left;
    }

    /** Drops those that score under the floor. */
    void prune(double floor) {
        if (floor > 0) {
            keepFrom(floor);
        }
    }

    /** The same where scores may be negative. */
    void keepFrom(double floor) {
        keep(Kernels.BEST.selectAtLeast(scores, count, floor, kept));
    }

    private void keep(int left) {
        for (int i = 0; left < count && i < left; i++) {
            move(kept[i], i);
        }
        count = left;
    }

    private void move(int from, int to) {
        documents[to] = documents[from];
        origins[to] = origins[from];
        scores[to] = scores[from];
    }

    void addScoresTo(int[] slots, int slotCount, double[] target) {
        for (int i = 0; i < slotCount; i++) {
            target[i] += scores[slots[i]];
        }
    }
}
