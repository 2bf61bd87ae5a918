package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.SetBits;
import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.segment.Deletions;
import org.jspecify.annotations.Nullable;

/** A union that has a good share of the documents and needs no scores, read by setting bits a stretch at a time. */
@SuppressWarnings("NullAway.Init") // A pooled object: combine() sets every field before any use.
public final class DenseUnion extends Matcher {
    private static final Scratch.Key<DenseUnion> KEY = new Scratch.Key<>(DenseUnion::new).holding(0);

    /** From one posting for this many documents, going through every word costs less than going through windows. */
    private static final int DENSE = 256;

    private Matchers clauses;
    private Matcher plain;
    private MatcherFactory factory;
    private @Nullable BitmapScan scan;
    private int at;

    /** If not null, it reads the documents that it lacks, and these. */
    private @Nullable Deletions alsoLacking;

    private DenseUnion() {}

    /** Returns what {@link MatcherFactory#combine} does, or a faster equal where the group is such a union. */
    public static Matcher combine(Group group, boolean scoring, MatcherFactory factory) {
        Matcher plain = factory.combine(group, scoring);
        if (scoring || !(plain instanceof Disjunction disjunction) || plain.cost < factory.documentCount / DENSE) {
            return plain;
        }
        return open(disjunction.clauses, plain, factory);
    }

    /** Returns what reads a segment's other documents: those that the matcher lacks, and the deleted ones. It takes no probes. */
    public static Matcher complementOf(Matcher matcher, Deletions deletions, MatcherFactory factory) {
        Matchers only = factory.group().optional;
        DenseUnion union = open(only, matcher, factory);
        if (matcher instanceof ConstantMatcher && matcher.cost == factory.documentCount) {
            union.scan().blank = -1;
        } else {
            only.add(matcher);
        }
        union.alsoLacking = deletions;
        return union;
    }

    private static DenseUnion open(Matchers clauses, Matcher plain, MatcherFactory factory) {
        DenseUnion union = factory.scratch().take(KEY);
        union.clauses = clauses;
        union.alsoLacking = null;
        union.plain = plain;
        union.factory = factory;
        union.cost = plain.cost;
        union.maxScore = plain.maxScore;
        union.scan = null;
        union.at = 0;

        return union;
    }

    /** Returns the clauses of any kind of union, or null for another matcher. */
    static @Nullable Matchers membersOf(Matcher matcher) {
        return matcher instanceof DenseUnion dense
                ? dense.clauses
                : matcher instanceof Disjunction union ? union.clauses : null;
    }

    /** Returns what reads it. Its stretches are those of every scan. */
    BitmapScan scan() {
        if (scan == null) {
            scan = factory.scan().add(WordOperation.OR, clauses);
        }
        return scan;
    }

    @Override
    public int next(double floor, int[] documents) {
        BitmapScan open = scan();
        int count = 0;
        for (int index = at; ; index++) {
            if (index == open.filled) {
                index = 0;
                if (open.fill() && alsoLacking != null) {
                    open.invert(alsoLacking);
                }
            }
            if (open.filled == 0 || count > Blocks.BATCH - Long.SIZE) {
                at = index;
                return count;
            }
            count = SetBits.append(open.words[index], (open.firstWord + index) << 6, documents, count);
        }
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        return plain.probe(candidates, count, kept);
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        throw new IllegalStateException("a union that was opened without scores was asked for them");
    }
}
