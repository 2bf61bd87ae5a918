package dev.dunlin.internal.soak;

/** What is sampled in the server. One is level if its mean rises by no more than a tenth plus its slack. */
enum Resource {
    HEAP("heap after a full GC, KiB", 2 << 10),
    RESIDENT("resident memory (RSS), KiB", 0),
    ANONYMOUS("the part of it that no file backs, KiB", 0),
    OFF_HEAP("off-heap buffers and arenas, KiB", 4 << 10),
    DESCRIPTORS("descriptors other than sockets", 2),
    SOCKETS("sockets", 0),
    MAPPINGS("mappings", 0),
    MAPPED_FILES("mappings of the index's files", 4),
    THREADS("threads", 1),
    DISK("the data folder, KiB", 16 << 10);

    final String title;

    /** What comes and goes with one seal or merge. */
    private final long slack;

    Resource(String title, long slack) {
        this.title = title;
        this.slack = slack;
    }

    boolean isLevel(double earlyMean, double lateMean) {
        return lateMean <= 1.1 * earlyMean + (double) slack;
    }
}
