package dev.dunlin.internal.search.expand;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEnding;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** The terms of a wildcard that has one star and no other sign, which needs no automaton. */
record Affixes(String prefix, String suffix) implements TermSet {
    @Override
    public boolean contains(String term) {
        return term.length() >= prefix.length() + suffix.length() && term.startsWith(prefix) && term.endsWith(suffix);
    }

    @Override
    public BooleanSupplier walk(TermCursor terms, Deadline deadline) {
        byte[] start = prefix.getBytes(UTF_8);
        byte[] end = suffix.getBytes(UTF_8);
        TermEnding ending = TermEnding.of(end);
        return new BooleanSupplier() {
            private boolean started;
            private int steps;

            @Override
            public boolean getAsBoolean() {
                boolean more = started ? terms.nextThatMayEnd(ending) : terms.seek(start, 0, start.length);
                started = true;
                for (; more && terms.term().startsWith(start, 0, start.length); more = terms.nextThatMayEnd(ending)) {
                    if (++steps % 64 == 0) {
                        deadline.step();
                    }
                    ByteRun term = terms.term();
                    int from = term.length() - end.length;
                    if (from >= start.length && Arrays.equals(term.array(), from, term.length(), end, 0, end.length)) {
                        return true;
                    }
                }
                return false;
            }
        };
    }
}
