package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.simd.WordOperation;
import dev.dunlin.internal.util.Blocks;

/** Counts a group's matches in one segment, from list sizes and bitmaps where it can. One thread owns it. */
public final class Counter {
    private final MatcherFactory factory;
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];

    public Counter(MatcherFactory factory) {
        this.factory = factory;
    }

    public long count(Group group, Deletions deletions) {
        if (group.required.size() > 1) {
            return countIntersection(group, deletions);
        }
        Matchers clauses = group.required.size() == 1 ? group.required : group.optional;
        if (group.excluded.size() == 0) {
            return countUnion(clauses, deletions);
        }
        return clauses.size() == 1
                ? countDifference(clauses.get(0), group.excluded, deletions)
                : countByReading(factory.combine(group, false), deletions);
    }

    private long countIntersection(Group group, Deletions deletions) {
        BitmapScan scan = factory.scan();
        if (scan.addBitmaps(WordOperation.AND, group.required) == group.required.size()
                && scan.addBitmaps(WordOperation.AND_NOT, group.excluded) == group.excluded.size()) {
            return scan.count(deletions);
        }
        return countByReading(factory.combine(group, false), deletions);
    }

    private long countDifference(Matcher clause, Matchers excluded, Deletions deletions) {
        Group group = factory.group();
        group.required.add(clause);
        if (excluded.totalCost() < clause.cost && isFreeToCount(clause, deletions)) {
            // The excluded clauses are the rarer side, so let them lead, and subtract what they take away.
            Group any = factory.group();
            any.optional.addAll(excluded);
            group.required.add(factory.combine(any, false));
            return countOne(clause, deletions) - countIntersection(group, deletions);
        }
        group.excluded.addAll(excluded);
        return clause.bitmap() != null
                ? countIntersection(group, deletions)
                : countOutside(clause, excluded, 0, deletions);
    }

    /** Either sets every clause's bits, or counts each clause's documents that no larger clause has. */
    private long countUnion(Matchers clauses, Deletions deletions) {
        clauses.sortCheapestFirst();
        if (clauses.size() > 1 && isScanCheaper(clauses, deletions)) {
            BitmapScan scan = factory.scan();
            scan.addBitmaps(WordOperation.OR, clauses);
            for (int i = 0; i < clauses.size(); i++) {
                if (clauses.get(i).bitmap() == null) {
                    scan.addFeed(factory.feed(clauses.get(i), false));
                }
            }
            return scan.count(deletions);
        }
        long count = countOne(clauses.get(clauses.size() - 1), deletions);
        for (int i = 0; i < clauses.size() - 1; i++) {
            count += countOutside(clauses.get(i), clauses, i + 1, deletions);
        }
        return count;
    }

    private boolean isScanCheaper(Matchers clauses, Deletions deletions) {
        double pass = Costs.WORD * factory.documentCount / Long.SIZE;
        double scan = pass * (deletions.count() == 0 ? 2 : 3);
        for (int i = 0; i < clauses.size(); i++) {
            scan += clauses.get(i).bitmap() != null ? pass : Costs.READ * clauses.get(i).cost;
        }
        Matcher largest = clauses.get(clauses.size() - 1);
        double probes = deletions.count() == 0 ? 0 : largest.bitmap() != null ? 3 * pass : Costs.READ * largest.cost;
        for (int i = 0; i < clauses.size() && probes <= scan; i++) {
            Matcher clause = clauses.get(i);
            for (int larger = i + 1; larger < clauses.size(); larger++) {
                probes += (clause.cost + Blocks.PART) * Costs.probe(clause, clauses.get(larger));
            }
        }
        return scan < probes;
    }

    private boolean isFreeToCount(Matcher clause, Deletions deletions) {
        return (clause.list() != null && deletions.count() == 0) || matchesAll(clause);
    }

    private boolean matchesAll(Matcher clause) {
        return clause instanceof ConstantMatcher && clause.cost == factory.documentCount;
    }

    private long countOne(Matcher clause, Deletions deletions) {
        if (isFreeToCount(clause, deletions)) {
            return clause.cost - deletions.count();
        }
        Bitmap bitmap = clause.bitmap();
        if (bitmap == null) {
            return countByReading(clause, deletions);
        }
        BitmapScan scan = factory.scan();
        scan.add(WordOperation.OR, bitmap);
        return scan.count(deletions);
    }

    /** Counts the clause's documents that none of the others, from an index on, has. */
    private long countOutside(Matcher clause, Matchers others, int from, Deletions deletions) {
        long count = 0;
        for (int read; (read = clause.next(0, documents)) > 0; ) {
            int left = deletions.removeFrom(documents, read);
            for (int other = others.size() - 1; other >= from && left > 0; other--) {
                int hits = others.get(other).probe(documents, left, kept);
                left = other == from || hits == 0 ? left - hits : remove(hits, left);
            }
            count += left;
        }
        return count;
    }

    private int remove(int hits, int count) {
        for (int i = 0; i < hits; i++) {
            documents[kept[i]] = -1;
        }
        int left = kept[0];
        for (int i = left; i < count; i++) {
            int document = documents[i];
            documents[left] = document;
            left += ~document >>> 31;
        }
        return left;
    }

    private long countByReading(Matcher matcher, Deletions deletions) {
        long count = 0;
        for (int read; (read = matcher.next(0, documents)) > 0; ) {
            count += deletions.removeFrom(documents, read);
        }
        return count;
    }
}
