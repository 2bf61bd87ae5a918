package dev.dunlin.internal.expand;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.util.Utf8;

/**
 * Visits the terms of one dictionary that are within some edits of a word. At a term whose start rules it out, it works
 * out the lowest text above that is not ruled out, and seeks there.
 */
final class NearWalk {
    private final EditStates states;
    private final TermCursor terms;
    private final Deadline deadline;

    /** The code points that the states have followed, and the bytes before each. */
    private final int[] path;

    private final int[] offsets;
    private final byte[] target;

    /** How many code points of the path have states that hold. */
    private int known;

    private int distance;

    NearWalk(EditStates states, TermCursor terms, Deadline deadline) {
        this.states = states;
        this.terms = terms;
        this.deadline = deadline;
        path = new int[states.length() + 4];
        offsets = new int[path.length + 1];
        target = new byte[4 * path.length];
    }

    /** Moves the cursor to the next term within the edits, which may only fall, or returns false at the end. */
    boolean next(int edits) {
        for (boolean more = terms.next(); more; ) {
            deadline.step();
            byte[] term = terms.term().array();
            int length = terms.term().length();
            int depth = 0;
            boolean alive = true;
            while (alive && offsets[depth] < length) {
                int codePoint = Utf8.decode(term, offsets[depth], length);
                if (depth >= known || path[depth] != codePoint) {
                    path[depth] = codePoint;
                    offsets[depth + 1] = offsets[depth] + Utf8.length(codePoint);
                    alive = codePoint != Utf8.MALFORMED && states.step(depth, codePoint, edits);
                    known = alive ? depth + 1 : depth;
                }
                depth += alive ? 1 : 0;
            }
            distance = alive ? states.distance(depth) : Integer.MAX_VALUE;
            if (distance <= edits) {
                return true;
            }
            more = (alive || path[depth] == Utf8.MALFORMED) ? terms.next() : seekPast(term, depth, edits);
        }
        return false;
    }

    int distance() {
        return distance;
    }

    /** Seeks past every term that starts as this one does, up to and including the code point at a depth. */
    private boolean seekPast(byte[] term, int deadDepth, int edits) {
        int depth = deadDepth;
        int codePoint = states.lowestAbove(depth, path[depth], edits);
        while (codePoint == EditStates.NONE) {
            if (--depth < 0) {
                return false;
            }
            codePoint = states.takesAnything(depth, edits)
                    ? following(path[depth])
                    : states.lowestAbove(depth, path[depth], edits);
        }
        System.arraycopy(term, 0, target, 0, offsets[depth]);
        // Once the edits are spent, the rest of the term is the rest of the word.
        while (codePoint != EditStates.NONE) {
            states.step(depth, codePoint, edits);
            path[depth] = codePoint;
            offsets[depth + 1] = Utf8.encode(codePoint, target, offsets[depth]);
            depth++;
            codePoint = states.distance(depth) <= edits || states.takesAnything(depth, edits)
                    ? EditStates.NONE
                    : states.lowestAbove(depth, EditStates.NONE, edits);
        }
        known = depth;
        return terms.seek(target, 0, offsets[depth]);
    }

    private static int following(int codePoint) {
        if (codePoint == Character.MAX_CODE_POINT) {
            return EditStates.NONE;
        }
        return Utf8.isSurrogate(codePoint + 1) ? Character.MAX_SURROGATE + 1 : codePoint + 1;
    }
}
