package dev.dunlin.internal.search.expand;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.EditDistance;
import dev.dunlin.internal.search.expand.NearWalk.EditStates;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.TermCursor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The terms that a prefix, a range or a fuzzy word stands for. Equal sets hold the same terms. */
public interface TermSet {
    /** Used to highlight a text, whose terms need not be in any dictionary. */
    boolean contains(String term);

    /** Takes a new cursor, and returns what moves it to the entry of the set's next term, or is false at the end. */
    BooleanSupplier walk(TermCursor terms, Deadline deadline);

    /** Compares terms as their UTF-8 does, which is by code points. */
    static int compare(String one, String other) {
        int at = 0;
        while (at < one.length() && at < other.length() && one.charAt(at) == other.charAt(at)) {
            at++;
        }
        return at == one.length() || at == other.length()
                ? one.length() - other.length()
                : one.codePointAt(at) - other.codePointAt(at);
    }

    /** The terms that start with a text. */
    record Prefix(String prefix) implements TermSet {
        @Override
        public boolean contains(String term) {
            return term.startsWith(prefix);
        }

        @Override
        public BooleanSupplier walk(TermCursor terms, Deadline deadline) {
            byte[] start = prefix.getBytes(UTF_8);
            return walking(
                    () -> terms.seek(start, 0, start.length) && terms.term().startsWith(start, 0, start.length),
                    () -> terms.nextEntry(start, 0, start.length));
        }
    }

    /** The terms from one up to another, which is left out, or to the end. */
    record Between(String low, @Nullable String high) implements TermSet {
        /** Returns whether the ends leave no room for a term. */
        public boolean isEmpty() {
            return !contains(low);
        }

        @Override
        public boolean contains(String term) {
            return compare(term, low) >= 0 && (high == null || compare(term, high) < 0);
        }

        @Override
        public BooleanSupplier walk(TermCursor terms, Deadline deadline) {
            byte[] first = low.getBytes(UTF_8);
            ByteRun end = high == null ? null : utf8(high);
            BooleanSupplier within = () -> end == null || terms.term().compareBytes(end) < 0;
            return walking(
                    () -> terms.seek(first, 0, first.length) && within.getAsBoolean(),
                    () -> terms.next() && within.getAsBoolean());
        }
    }

    /** The terms within some edits of a word. */
    record Near(String word, int edits) implements TermSet {
        @Override
        public boolean contains(String term) {
            return Math.abs(term.length() - word.length()) <= 2 * edits && EditDistance.between(term, word) <= edits;
        }

        @Override
        public BooleanSupplier walk(TermCursor terms, Deadline deadline) {
            NearWalk walk = new NearWalk(new EditStates(word), edits, terms, deadline);
            return () -> walk.next(edits);
        }
    }

    private static BooleanSupplier walking(BooleanSupplier first, BooleanSupplier later) {
        return new BooleanSupplier() {
            private boolean started;

            @Override
            public boolean getAsBoolean() {
                boolean found = started ? later.getAsBoolean() : first.getAsBoolean();
                started = true;
                return found;
            }
        };
    }

    private static ByteRun utf8(String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        ByteRun bytes = new ByteRun();
        bytes.set(utf8, 0, utf8.length);
        return bytes;
    }
}
