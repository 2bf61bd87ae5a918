package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.search.match.Deadline;
import org.jspecify.annotations.Nullable;

/** A statistic of the objects of a nested field. */
public record NestedStatistic<A>(String path, Statistic<A> inner) implements Statistic<A> {
    /** The whole index, as the objects of one field see it. */
    record Index(GlobalStatistics documents, String path) implements GlobalStatistics {
        @Override
        public <B> @Nullable B find(Statistic<B> statistic) {
            return documents.find(new NestedStatistic<>(path, statistic));
        }

        @Override
        public boolean lacksAnswers() {
            return documents.lacksAnswers();
        }

        @Override
        public int shards() {
            return documents.shards();
        }
    }

    @Override
    public A answer(Snapshot shard, Deadline deadline) {
        return inner.answer(shard.nested(path), deadline);
    }

    @Override
    public A merge(A one, A other) {
        return inner.merge(one, other);
    }

    @Override
    public void packAnswer(A answer, Packer out) {
        inner.packAnswer(answer, out);
    }

    @Override
    public A unpackAnswer(Unpacker in) {
        return inner.unpackAnswer(in);
    }
}
