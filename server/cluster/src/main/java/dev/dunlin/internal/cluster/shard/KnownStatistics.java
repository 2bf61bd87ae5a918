package dev.dunlin.internal.cluster.shard;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.search.lexicon.LiveCount;
import dev.dunlin.internal.search.lexicon.LiveUpTo;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Now;
import dev.dunlin.internal.search.plan.Statistic;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Answers over all shards, which a root sends with a search. One thread owns it.
 *
 * @param answers each of the type of its statistic
 * @param lacking collects what a search asks for in vain
 */
public record KnownStatistics(int shards, Map<Statistic<?>, Object> answers, Set<Statistic<?>> lacking)
        implements GlobalStatistics {

    @Override
    @SuppressWarnings("unchecked") // Each answer has the type of its statistic.
    public <A> @Nullable A find(Statistic<A> statistic) {
        A answer = (A) answers.get(statistic);
        // Which words a prefix marks in a snippet is known only once there are hits. All else was foreseen.
        if (answer == null && (statistic instanceof LiveCount || statistic instanceof LiveUpTo)) {
            lacking.add(statistic);
        }
        return answer;
    }

    @Override
    public boolean lacksAnswers() {
        return !lacking.isEmpty();
    }

    /** Returns the statistics that the answers rest on, in the order of a fingerprint. */
    public List<Statistic<?>> basis(List<String> indexes) {
        List<Statistic<?>> basis = new ArrayList<>(answers.keySet());
        basis.remove(Now.STATISTIC);
        indexes.forEach(index -> basis.add(new IndexCatalog(index)));
        return basis;
    }

    void pack(Packer out) {
        out.int32(shards).list(answers.keySet(), statistic -> packOne(statistic, out));
    }

    private <A> void packOne(Statistic<A> statistic, Packer out) {
        StatisticCodec.pack(statistic, out);
        statistic.packAnswer(Objects.requireNonNull(find(statistic)), out);
    }

    static KnownStatistics unpack(Unpacker in) {
        int shards = in.within(1, Shards.MAX_SHARDS * Limits.MAX_SEARCHED_INDEXES);
        Map<Statistic<?>, Object> answers = new LinkedHashMap<>();
        for (int left = in.int32(); left > 0; left--) {
            Statistic<?> statistic = StatisticCodec.unpack(in);
            answers.put(statistic, statistic.unpackAnswer(in));
        }
        return new KnownStatistics(shards, answers, new LinkedHashSet<>());
    }
}
