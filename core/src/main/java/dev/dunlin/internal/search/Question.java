package dev.dunlin.internal.search;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.util.Packer;
import dev.dunlin.internal.util.Unpacker;

/**
 * Something that each shard answers for itself, and whose answers merge into that of the whole index. Equal questions
 * have equal answers, so a question serves as a key.
 */
public interface Question<A> {
    A answer(Snapshot shard, Deadline deadline);

    /** Changes neither answer. */
    A merge(A one, A other);

    void pack(Packer out);

    void packAnswer(A answer, Packer out);

    A unpackAnswer(Unpacker in);
}
