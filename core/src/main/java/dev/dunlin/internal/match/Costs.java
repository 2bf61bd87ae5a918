package dev.dunlin.internal.match;

/** Rough processor cycles of the ways to evaluate clauses. They choose between exact methods, and change no answer. */
final class Costs {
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
        return other.list() == null ? SPARSE_PROBE : Math.min(SPARSE_PROBE, 2 + MERGED * other.cost / (lead.cost + 1));
    }
}
