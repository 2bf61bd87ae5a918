package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.SetBits;
import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.Group.Matchers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Finds the documents that enough of some clauses have, 64 at a time and without scores. Level {@code k} has a bit for each
 * document that more than {@code k} of the clauses so far have.
 */
final class CountedWords {
    private final List<BitmapScan> scans = new ArrayList<>();
    private final long[][] levels;
    private int filled;
    private int firstWord;
    private int at;

    CountedWords(Matchers clauses, int minimum, MatcherFactory factory) {
        for (int i = 0; i < clauses.size(); i++) {
            scans.add(factory.scan().add(WordOperation.OR, clauses.get(i)));
        }
        levels = new long[minimum][scans.getFirst().words.length];
    }

    /** Moves to the next stretch, or returns false at the end. */
    private boolean fill() {
        for (long[] level : levels) {
            Arrays.fill(level, 0);
        }
        for (BitmapScan scan : scans) {
            scan.fill();
            filled = scan.filled;
            firstWord = scan.firstWord;
            for (int level = levels.length - 1; level > 0; level--) {
                raise(levels[level - 1], scan.words, levels[level], filled);
            }
            WordOperation.OR.apply(scan.words, 0, levels[0], 0, filled);
        }
        at = 0;
        return filled > 0;
    }

    private static void raise(long[] below, long[] clause, long[] level, int count) {
        for (int i = 0; i < count; i++) {
            level[i] |= below[i] & clause[i];
        }
    }

    int next(int[] documents) {
        long[] enough = levels[levels.length - 1];
        int count = 0;
        for (; count <= Blocks.BATCH - Long.SIZE && (at < filled || fill()); at++) {
            count = enough[at] == 0 ? count : SetBits.append(enough[at], (firstWord + at) << 6, documents, count);
        }
        return count;
    }
}
