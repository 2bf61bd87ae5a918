package dev.dunlin.internal.node.monitor;

import java.util.Locale;

/** The kinds of request that are timed apart. Their names are labels of the metrics, and so never change. */
public enum Operation {
    SEARCH,
    SUGGEST,
    GET,
    SCAN,
    /** One round of a root's read, on a cluster's node. */
    SHARD,
    WRITE,
    /** Changes to whole indexes, and backups. */
    ADMIN,
    /** Pings, statistics, probes, and whatever is refused before its kind is known. */
    OTHER;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
