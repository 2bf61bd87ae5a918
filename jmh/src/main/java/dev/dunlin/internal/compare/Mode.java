package dev.dunlin.internal.compare;

/** What is asked of a query: its best hits, its exact count, or both. */
public enum Mode {
    COUNT("count", "count", 0, true),
    TOP_10("top10", "top 10", 10, false),
    TOP_100("top100", "top 100", 100, false),
    TOP_1000("top1000", "top 1,000", 1000, false),
    TOP_100_COUNT("top100count", "top 100, count", 100, true);

    final String label;
    final String title;
    final int limit;
    final boolean counts;

    Mode(String label, String title, int limit, boolean counts) {
        this.label = label;
        this.title = title;
        this.limit = limit;
        this.counts = counts;
    }
}
