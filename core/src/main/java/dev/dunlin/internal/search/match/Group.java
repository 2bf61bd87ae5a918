package dev.dunlin.internal.search.match;

import java.util.Arrays;
import java.util.function.BiPredicate;
import java.util.function.Predicate;

/** The clauses of a boolean query, before it is decided how to evaluate them. */
public final class Group {
    /** A match satisfies all of these. */
    public final Matchers required = new Matchers();

    /** These add to the score. Without required clauses, a match satisfies one of them. */
    public final Matchers optional = new Matchers();

    /** A match satisfies none of these. */
    public final Matchers excluded = new Matchers();

    void clear() {
        required.clear();
        optional.clear();
        excluded.clear();
    }

    Group addAll(Group other) {
        required.addAll(other.required);
        optional.addAll(other.optional);
        excluded.addAll(other.excluded);
        return this;
    }

    public boolean matchesNothing() {
        return required.size() == 0 && optional.size() == 0;
    }

    /** A reusable list of matchers, which sorts without allocating. */
    public static final class Matchers {
        private static final int FAR_RARER = 8;

        private Matcher[] items = new Matcher[4];
        private int size;

        public int size() {
            return size;
        }

        Matcher get(int index) {
            return items[index];
        }

        void set(int index, Matcher matcher) {
            items[index] = matcher;
        }

        void clear() {
            size = 0;
        }

        public void add(Matcher matcher) {
            if (size == items.length) {
                items = Arrays.copyOf(items, size * 2);
            }
            items[size++] = matcher;
        }

        public void addAll(Matchers other) {
            for (int i = 0; i < other.size; i++) {
                add(other.items[i]);
            }
        }

        int count(Predicate<Matcher> test) {
            int count = 0;
            for (int i = 0; i < size; i++) {
                count += test.test(items[i]) ? 1 : 0;
            }
            return count;
        }

        boolean all(Predicate<Matcher> test) {
            return count(test) == size;
        }

        public long lowestCost() {
            long lowest = Long.MAX_VALUE;
            for (int i = 0; i < size; i++) {
                lowest = Math.min(lowest, items[i].cost);
            }
            return lowest;
        }

        Matcher remove(int index) {
            Matcher removed = items[index];
            System.arraycopy(items, index + 1, items, index, --size - index);
            return removed;
        }

        /**
         * Returns the index of the one with the highest bound on its scores, unless another is far rarer. Such a one costs less to
         * rank first than to probe for the other's documents, and its bound then no longer keeps those from being skipped.
         */
        int strongest() {
            int strongest = 0;
            int rarest = 0;
            for (int i = 1; i < size; i++) {
                strongest = items[i].maxScore > items[strongest].maxScore ? i : strongest;
                rarest = items[i].cost < items[rarest].cost && items[i].maxScore > 0 ? i : rarest;
            }
            return items[rarest].cost * FAR_RARER < items[strongest].cost ? rarest : strongest;
        }

        Matcher cheapest() {
            Matcher cheapest = items[0];
            for (int i = 1; i < size; i++) {
                cheapest = items[i].cost < cheapest.cost ? items[i] : cheapest;
            }
            return cheapest;
        }

        double totalScore() {
            double total = 0;
            for (int i = 0; i < size; i++) {
                total += items[i].maxScore;
            }
            return total;
        }

        /** Returns a score that at least this many of the documents of their union reach. */
        double highestAtRank(long rank) {
            double highest = 0;
            for (int i = 0; i < size; i++) {
                highest = Math.max(highest, items[i].scoreAtRank(rank));
            }
            return highest;
        }

        long totalCost() {
            long total = 0;
            for (int i = 0; i < size; i++) {
                total += items[i].cost;
            }
            return total;
        }

        void sortCheapestFirst() {
            sort((one, other) -> one.cost < other.cost);
        }

        void sortHighestScoreFirst() {
            sort((one, other) -> one.maxScore > other.maxScore);
        }

        /** Sorts by the highest score for each posting that reading the clause takes. */
        void sortBestYieldFirst() {
            sort((one, other) -> one.maxScore * other.cost > other.maxScore * one.cost);
        }

        private void sort(BiPredicate<Matcher, Matcher> precedes) {
            for (int sorted = 1; sorted < size; sorted++) {
                Matcher item = items[sorted];
                int at = sorted;
                for (; at > 0 && precedes.test(item, items[at - 1]); at--) {
                    items[at] = items[at - 1];
                }
                items[at] = item;
            }
        }
    }
}
