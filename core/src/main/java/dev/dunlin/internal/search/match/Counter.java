package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.ConstantScore.SelectionMatcher;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.segment.Deletions;
import java.util.Objects;

/** Counts a group's matches in one segment, from list sizes and bitmaps where it can. One thread owns it. */
public final class Counter {

    /** Scanning a column costs as much as probing it for one document in this many. */
    private static final int SCAN_RATIO = 32;

    /** A union of more is read as a whole, since each turn probes all its other members. */
    private static final int FEW_MEMBERS = 6;

    private final MatcherFactory factory;
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];

    final KnownMatches known = new KnownMatches();

    public Counter(MatcherFactory factory) {
        this.factory = factory;
    }

    /** Selections of columns are counted by their own size, or by words where that beats probing. */
    public long count(Group group, Deletions deletions) {
        known.start(false);
        boolean intersects = group.required.size() > 0;
        Matchers wanted = intersects ? group.required : group.optional;
        if (wanted.size() + group.excluded.size() == 1
                && wanted.get(0) instanceof NestedMatcher nested
                && deletions.count() <= nested.cost / SCAN_RATIO
                && nested.countsByWords()) {
            return nested.countByWords() - countDeleted(nested, deletions);
        }
        if (wanted.all(Counter::isNoSelection) && group.excluded.all(Counter::isNoSelection)) {
            return countLists(group, deletions);
        }
        if (wanted.size() + group.excluded.size() == 1
                && wanted.get(0) instanceof SelectionMatcher only
                && deletions.count() <= Math.min(only.size, factory.documentCount / SCAN_RATIO)) {
            return (long) only.selection.size() - countDeleted(only, deletions);
        }
        wanted.sortCheapestFirst();
        long candidates = intersects ? wanted.get(0).cost : wanted.totalCost();
        return candidates > factory.documentCount / SCAN_RATIO
                        && wanted.all(Counter::isBitmapOrSelection)
                        && group.excluded.all(Counter::isBitmapOrSelection)
                ? scan(wanted, intersects ? WordOperation.AND : WordOperation.OR, group.excluded, deletions)
                : countLists(group, deletions);
    }

    /** Counts a group that is one selection, and leaves it to be read from its start. Returns -1 for any other group. */
    public long countSelection(Group group, Deletions deletions) {
        if (group.required.size() != 1
                || group.optional.size() + group.excluded.size() > 0
                || !(group.required.get(0) instanceof SelectionMatcher only)) {
            return -1;
        }
        long count = count(group, deletions);
        only.selection.moveTo(0);
        return count;
    }

    private static boolean isNoSelection(Matcher clause) {
        return !(clause instanceof SelectionMatcher);
    }

    private static boolean isBitmapOrSelection(Matcher clause) {
        return isBitmap(clause) || clause instanceof SelectionMatcher;
    }

    private static boolean isBitmap(Matcher clause) {
        return clause.bitmap() != null;
    }

    private int countDeleted(Matcher matcher, Deletions deletions) {
        int matches = 0;
        for (int document = deletions.next(0); document >= 0; ) {
            int count = 0;
            for (; document >= 0 && count < Blocks.SIZE; document = deletions.next(document + 1)) {
                documents[count++] = document;
            }
            matches += matcher.probe(documents, count, kept);
        }
        return matches;
    }

    private long scan(Matchers wanted, WordOperation operation, Matchers excluded, Deletions deletions) {
        return factory.scan()
                .add(operation, wanted)
                .add(WordOperation.AND_NOT, excluded)
                .count(deletions);
    }

    private long countLists(Group group, Deletions deletions) {
        if (group.required.size() > 1) {
            known.start(true);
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

    /**
     * The rare members of unions are counted in turns of their own, each without the rest of its union. What is left of a word
     * in a title or a text is then one list, which is intersected fastest.
     */
    private long countIntersection(Group group, Deletions deletions) {
        long count = 0;
        while (!isScanCheaper(group)) {
            int owner = nextTurn(group.required);
            if (owner < 0) {
                return count + countByReading(factory.combine(group, false), deletions);
            }
            Matchers members = Objects.requireNonNull(DenseUnion.membersOf(group.required.remove(owner)));
            Group part = factory.group().addAll(group);
            members.sortCheapestFirst();
            part.required.add(members.remove(0));
            part.excluded.addAll(members);
            count += countByReading(factory.combine(part, false), deletions);
            Group rest = factory.group();
            rest.optional.addAll(members);
            group.required.add(DenseUnion.combine(rest, false, factory));
        }
        known.start(false);
        return count + scan(group.required, WordOperation.AND, group.excluded, deletions);
    }

    /** Returns the index of a union whose rarest member is rarer than every other clause, or -1. A list can be read only once. */
    private static int nextTurn(Matchers required) {
        for (int owner = 0; owner < required.size(); owner++) {
            Matchers members = DenseUnion.membersOf(required.get(owner));
            boolean leads = members != null && members.size() <= FEW_MEMBERS;
            for (int other = 0; leads && members != null && other < required.size(); other++) {
                leads = other == owner || members.lowestCost() < required.get(other).cost;
            }
            if (leads) {
                return owner;
            }
        }
        return -1;
    }

    private boolean isScanCheaper(Group group) {
        if (!group.excluded.all(BitmapScan::hasWords) || !group.required.all(BitmapScan::hasWords)) {
            return false;
        }
        double scan = 0;
        double probes = 0;
        Matcher lead = group.required.cheapest();
        for (int i = 0; i < group.required.size(); i++) {
            Matchers members = DenseUnion.membersOf(group.required.get(i));
            for (int member = 0; member < (members == null ? 1 : members.size()); member++) {
                Matcher clause = members == null ? group.required.get(i) : members.get(member);
                scan += costOfWords(clause);
                probes += Math.min(lead.cost, clause.cost) * Costs.probe(lead, clause);
            }
        }
        return scan < probes;
    }

    private double costOfWords(Matcher clause) {
        return clause.bitmap() != null
                ? Costs.WORD * factory.documentCount / Long.SIZE
                : clause instanceof SelectionMatcher
                        ? Costs.READ * factory.documentCount / SCAN_RATIO
                        : Costs.READ * clause.cost;
    }

    private long countDifference(Matcher clause, Matchers excluded, Deletions deletions) {
        if (matchesAll(clause)) {
            return countOne(clause, deletions) - countUnion(excluded, deletions);
        }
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
            return factory.scan().add(WordOperation.OR, clauses).count(deletions);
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
            scan += costOfWords(clauses.get(i));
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
        return isBitmap(clause)
                ? factory.scan().add(WordOperation.OR, clause).count(deletions)
                : countByReading(clause, deletions);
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
            int live = deletions.removeFrom(documents, read);
            known.add(documents, live);
            count += live;
        }
        return count;
    }

    /** Rough processor cycles of the ways to evaluate clauses. They choose between exact methods, and change no answer. */
    private static final class Costs {
        /** Decoding a posting, and setting or testing its bit. */
        static final double READ = 3;

        /** Combining or counting one word of a bitmap. */
        static final double WORD = 0.5;

        private static final double SPARSE_PROBE = 35;

        /** Decoding one of the probed list's postings, and passing over it. */
        private static final double MERGED = 0.7;

        private Costs() {}

        /** Returns the cost, for each of the lead's documents, of probing the other for it. */
        static double probe(Matcher lead, Matcher other) {
            if (other.bitmap() != null) {
                return READ;
            }
            return other.list() == null
                    ? SPARSE_PROBE
                    : Math.min(SPARSE_PROBE, 2 + MERGED * other.cost / (lead.cost + 1));
        }
    }
}
