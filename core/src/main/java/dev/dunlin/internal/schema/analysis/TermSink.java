package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Limits;

/** Receives the terms of a text in order. */
@FunctionalInterface
public interface TermSink {
    /**
     * Takes one term of 1 to {@link Limits#MAX_TERM_BYTES} bytes of UTF-8, valid only during the call. Positions
     * start at 0 and rise, strictly unless the analyzer {@linkplain Analyzer#stacks stacks} terms; a dropped word leaves a gap.
     */
    void term(byte[] bytes, int offset, int length, int position);
}
