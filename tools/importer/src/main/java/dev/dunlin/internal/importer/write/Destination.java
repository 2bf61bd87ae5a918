package dev.dunlin.internal.importer.write;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.importer.Position;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.Write;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The index that an import writes to. The import's thread makes every call. */
public interface Destination {
    /** A write, and the place in the input that asks for it. */
    record Change(Write write, Position position) {}

    /** What became of a change. */
    sealed interface Outcome {
        /** Throws the failure again, unless it concerns only one record. */
        static Outcome of(DunlinException failure) {
            return failure.kind() == DunlinException.Kind.OVERLOADED ? new Deferred() : Refused.of(failure);
        }
    }

    /** A change took effect. It says whether a document had the id, and a put's version. */
    record Done(boolean existed, long version) implements Outcome {}

    /** A change did nothing, since its batch had grown too large. So did the later changes to its id. */
    record Deferred() implements Outcome {}

    /** A change did nothing, because its condition did not hold or for another reason. */
    record Refused(boolean conflict, String reason) implements Outcome {
        /** Throws the failure again, unless it concerns only one record. */
        public static Refused of(DunlinException failure) {
            return switch (failure.kind()) {
                case BAD_DOCUMENT, LIMIT_EXCEEDED, CONFLICT ->
                    new Refused(failure.kind() == DunlinException.Kind.CONFLICT, String.valueOf(failure.getMessage()));
                default -> throw failure;
            };
        }
    }

    /**
     * Takes a document the fastest way. Its bytes are valid only during the call. By the end of the next commit, the
     * import's listener has heard that it was stored or rejected.
     */
    void put(ByteRun id, byte[] json, int offset, int length, Position position);

    /** Takes a document in the same way if its id is new, or returns false if only {@link #write} can tell. */
    default boolean create(String id, String json, Position position) {
        return false;
    }

    /** Returns once every document that was put and not rejected is durable and can be read. More may follow. */
    void commit();

    /** Returns how many of the documents that were put the index has taken so far. */
    long accepted();

    /** Returns how many of those had, by the last commit, taken the place of another. */
    long replaced();

    /** Applies changes in order and durably. It follows a commit, and tells the listener nothing. */
    List<Outcome> write(List<Change> changes);

    /** Returns the version that a put has got by its commit, from what the listener heard at the time. */
    default long version(long heard) {
        return heard;
    }

    /** Declares a field for the documents that follow. Returns null, or why the index refuses. */
    @Nullable
    String declare(String field, FieldOptions options);

    /** Sends on what is held back to fill a batch. Returns false if that would show it to no one. */
    default boolean flush() {
        return false;
    }
}
