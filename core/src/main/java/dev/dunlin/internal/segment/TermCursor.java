package dev.dunlin.internal.segment;

import dev.dunlin.internal.util.ByteRun;

/** Walks a field's terms in byte order, starting before the first. One thread owns it. */
public interface TermCursor {
    /** Moves on, or returns false at the end. */
    boolean next();

    ByteRun term();

    TermEntry entry();
}
