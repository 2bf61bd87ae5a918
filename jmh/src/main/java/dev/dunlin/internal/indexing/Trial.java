package dev.dunlin.internal.indexing;

/** One timed build, and what it left. */
record Trial(Entrant entrant, int round, double seconds, long documents, long bytes) {}
