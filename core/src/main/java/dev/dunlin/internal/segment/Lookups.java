package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.util.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * Look-ups of terms that are carried out together. Each waits for memory several times in a row, and together they wait
 * for it at once. Start them with {@link SegmentField#findLater}, then call {@link #finish}. One thread owns it.
 */
public final class Lookups {
    private static final Scratch.Key<Lookups> KEY = Scratch.Key.using(Lookups::new);

    /** The look-ups that a kind of dictionary has put off. */
    public interface Batch {
        /** Carries them out, and is empty again. */
        void finish();

        /** Forgets them. */
        void clear();
    }

    private final Scratch scratch;
    private @Nullable Batch pending;

    private Lookups(Scratch scratch) {
        this.scratch = scratch;
    }

    /** Returns a thread's own, without whatever a failed search has left in it. */
    public static Lookups start(Scratch scratch) {
        Lookups lookups = scratch.shared(KEY);
        if (lookups.pending != null) {
            lookups.pending.clear();
        }
        return lookups;
    }

    public Scratch scratch() {
        return scratch;
    }

    /** Returns the batch of one kind, to add to. */
    @SuppressWarnings("ReferenceEquality") // A scratch has one object for each key.
    public <T extends Batch> T batch(Scratch.Key<T> kind) {
        T batch = scratch.shared(kind);
        if (batch != pending) {
            finish();
            pending = batch;
        }
        return batch;
    }

    /** Fills every entry. */
    public void finish() {
        if (pending != null) {
            pending.finish();
        }
    }
}
