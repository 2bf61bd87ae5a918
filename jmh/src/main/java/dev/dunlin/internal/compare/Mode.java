package dev.dunlin.internal.compare;

/** What is asked of a query: its best hits, its exact count, or both. */
public enum Mode {
    COUNT("count", 0, true),
    TOP_10("top10", 10, false),
    TOP_100("top100", 100, false),
    TOP_1000("top1000", 1000, false),
    TOP_100_COUNT("top100count", 100, true);

    final String label;
    final int limit;
    final boolean counts;

    Mode(String label, int limit, boolean counts) {
        this.label = label;
        this.limit = limit;
        this.counts = counts;
    }
}
