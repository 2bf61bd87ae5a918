package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.simd.WordOperation;
import dev.dunlin.internal.util.Blocks;

/** Counts a group's matches in one segment, from list sizes and bitmaps where it can. One thread owns it. */
public final class Counter {
    /** Beyond this many clauses, probing each against the others costs more than one pass through all. */
    private static final int FEW_CLAUSES = 8;

    private final MatcherFactory factory;
    private final int[] documents = new int[Blocks.BUFFER];

    public Counter(MatcherFactory factory) {
        this.factory = factory;
    }

    public long count(Group group, Deletions deletions) {
        if (group.required.size() > 0) {
            return countRequired(group, deletions);
        }
        return group.optional.size() > FEW_CLAUSES
                ? countByReading(factory.combine(group, false), deletions)
                : countUnion(group, deletions);
    }

    private long countRequired(Group group, Deletions deletions) {
        Matcher first = group.required.get(0);
        if (group.required.size() == 1 && group.excluded.size() == 0) {
            if (first.list() != null && deletions.count() == 0) {
                return first.cost;
            }
            if (first instanceof ConstantMatcher constant && constant.matchesAllOf(factory.documentCount)) {
                return (long) factory.documentCount - deletions.count();
            }
        }
        if (first.bitmap() != null) {
            BitmapScan scan = factory.scan();
            if (scan.addBitmaps(WordOperation.AND, group.required) == group.required.size()
                    && scan.addBitmaps(WordOperation.AND_NOT, group.excluded) == group.excluded.size()) {
                return scan.count(deletions);
            }
        }
        return countByReading(factory.combine(group, false), deletions);
    }

    /**
     * Counts each clause's documents that no larger clause has. The largest then costs nothing but its size, and the
     * bitmaps are counted together.
     */
    private long countUnion(Group group, Deletions deletions) {
        Matchers clauses = group.optional;
        clauses.sortCheapestFirst();
        BitmapScan scan = factory.scan();
        boolean scanning = scan.addBitmaps(WordOperation.OR, clauses) > 1
                && scan.addBitmaps(WordOperation.AND_NOT, group.excluded) == group.excluded.size();
        long count = scanning ? scan.count(deletions) : 0;
        Matchers counted = factory.group().excluded;
        for (int i = clauses.size() - 1; scanning && i >= 0; i--) {
            if (clauses.get(i).bitmap() != null) {
                counted.add(clauses.get(i));
            }
        }
        for (int i = clauses.size() - 1; i >= 0; i--) {
            if (!scanning || clauses.get(i).bitmap() == null) {
                Group rest = factory.group();
                rest.required.add(clauses.get(i));
                rest.excluded.addAll(counted);
                rest.excluded.addAll(group.excluded);
                count += countRequired(rest, deletions);
                counted.add(clauses.get(i));
            }
        }
        return count;
    }

    private long countByReading(Matcher matcher, Deletions deletions) {
        long count = 0;
        for (int read; (read = matcher.next(0, documents)) > 0; ) {
            count += read - deletions.countAmong(documents, read);
        }
        return count;
    }
}
