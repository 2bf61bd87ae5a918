package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Records;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.search.match.Deadline;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.List;

/**
 * Something that each shard answers for itself, and whose answers merge into that of the whole index. Equal statistics
 * have equal answers, so a statistic serves as a key. Both travel as {@link Records}.
 */
public interface Statistic<A> {
    A answer(Snapshot shard, Deadline deadline);

    /** Changes neither answer. */
    A merge(A one, A other);

    /** Returns the merged answer of at least one snapshot. */
    default A answerOfAll(List<Snapshot> parts, Deadline deadline) {
        A whole = answer(parts.getFirst(), deadline);
        for (Snapshot part : parts.subList(1, parts.size())) {
            whole = merge(whole, answer(part, deadline));
        }
        return whole;
    }

    default void packAnswer(A answer, Packer out) {
        Records.pack(out, answer, answerType());
    }

    @SuppressWarnings("unchecked") // It is read as the declared type.
    default A unpackAnswer(Unpacker in) {
        return (A) Records.unpack(in, answerType());
    }

    private Type answerType() {
        return ((ParameterizedType) getClass().getGenericInterfaces()[0]).getActualTypeArguments()[0];
    }

    /** Refuses a number that another process has sent. */
    static void requireWithin(int number, int least, int most) {
        if (number < least || number > most) {
            throw new IllegalArgumentException(number + " is not from " + least + " to " + most);
        }
    }
}
