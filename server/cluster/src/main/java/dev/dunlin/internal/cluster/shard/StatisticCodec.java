package dev.dunlin.internal.cluster.shard;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Records;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.search.lexicon.LiveCount;
import dev.dunlin.internal.search.lexicon.LiveUpTo;
import dev.dunlin.internal.search.lexicon.TermPage;
import dev.dunlin.internal.search.lexicon.TopTerms;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.Completions;
import dev.dunlin.internal.search.plan.Expansion;
import dev.dunlin.internal.search.plan.FieldCatalog;
import dev.dunlin.internal.search.plan.FieldSize;
import dev.dunlin.internal.search.plan.Filtered;
import dev.dunlin.internal.search.plan.Frequency;
import dev.dunlin.internal.search.plan.FuzzyTerms;
import dev.dunlin.internal.search.plan.KeywordCounts;
import dev.dunlin.internal.search.plan.NearPrefixes;
import dev.dunlin.internal.search.plan.NestedStatistic;
import dev.dunlin.internal.search.plan.Now;
import dev.dunlin.internal.search.plan.PhraseCounts;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.internal.search.plan.StringCounts;
import dev.dunlin.internal.search.plan.TermLookup;
import dev.dunlin.internal.search.suggest.Associates.Candidates;
import dev.dunlin.internal.search.suggest.StoredSpellings.Spellings;
import dev.dunlin.internal.search.suggest.ValueCompletions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** Packs any {@link Statistic}, behind a tag that says which it is. */
public final class StatisticCodec {
    /** A tag is an index here. Add new kinds at the end. */
    private static final List<Class<?>> KINDS = List.of(
            FieldCatalog.Gather.class,
            FieldSize.class,
            Frequency.class,
            FuzzyTerms.class,
            Now.class,
            LiveCount.class,
            LiveUpTo.class,
            TopTerms.class,
            Candidates.class,
            Spellings.class,
            TermPage.class,
            IndexCatalog.class,
            StringCounts.class,
            Expansion.class,
            KeywordCounts.class,
            TermLookup.class,
            Completions.class,
            NearPrefixes.class,
            PhraseCounts.class,
            NestedStatistic.class,
            ValueCompletions.class,
            Filtered.class);

    private StatisticCodec() {}

    public static void pack(Statistic<?> statistic, Packer out) {
        out.tag(KINDS.indexOf(statistic.getClass()));
        if (statistic instanceof NestedStatistic<?> nested) {
            pack(nested.inner(), out.text(nested.path()));
        } else if (statistic instanceof Filtered<?> filtered) {
            pack(filtered.statistic(), out.texts(filtered.filters()));
        } else {
            Records.pack(out, statistic, statistic.getClass());
        }
    }

    public static Statistic<?> unpack(Unpacker in) {
        return unpack(in, true);
    }

    private static Statistic<?> unpack(Unpacker in, boolean mayWrap) {
        int tag = in.tag();
        if (tag < 0 || tag >= KINDS.size()) {
            throw new RequestFailure(
                    ErrorCode.UNSUPPORTED, "the node knows no statistic " + tag + "; upgrade nodes before roots");
        }
        Class<?> kind = KINDS.get(tag);
        if (kind != NestedStatistic.class && kind != Filtered.class) {
            return (Statistic<?>) Records.unpack(in, kind);
        }
        if (!mayWrap) {
            throw in.malformed("a statistic of nested objects or under filters holds another");
        }
        return kind == Filtered.class
                ? new Filtered<>(in.texts(), unpack(in, false))
                : new NestedStatistic<>(in.text(), unpack(in, false));
    }

    /** Returns a shard's packed answers, given a snapshot of each index by name. */
    static List<byte[]> answer(Collection<Statistic<?>> statistics, Map<String, Snapshot> shard, long deadlineNs) {
        Deadline deadline = Deadline.at(deadlineNs);
        List<Snapshot> all = List.copyOf(shard.values());
        List<byte[]> answers = new ArrayList<>();
        for (Statistic<?> statistic : statistics) {
            List<Snapshot> asked = statistic instanceof IndexCatalog(String index) ? only(index, shard) : all;
            answers.add(answer(statistic, asked, deadline));
        }
        return answers;
    }

    private static List<Snapshot> only(String index, Map<String, Snapshot> shard) {
        Snapshot snapshot = shard.get(index);
        if (snapshot == null) {
            throw RequestFailure.badRequest("a catalog was asked of an index that the read does not name");
        }
        return List.of(snapshot);
    }

    private static <A> byte[] answer(Statistic<A> statistic, List<Snapshot> snapshots, Deadline deadline) {
        Packer out = new Packer();
        statistic.packAnswer(statistic.answerOfAll(snapshots, deadline), out);
        return out.toBytes();
    }

    /** Returns 64 bits that stand for a packed answer. Each step is one-to-one, so a single change always shows. */
    public static long hash(byte[] answer) {
        long hash = answer.length;
        for (byte each : answer) {
            hash = mix(hash, each);
        }
        return hash;
    }

    /** Returns 64 bits that stand for some answers, given their hashes in order. */
    public static long fingerprint(LongStream hashes) {
        return hashes.sequential().reduce(1, StatisticCodec::mix);
    }

    private static long mix(long hash, long next) {
        long product = (hash ^ next) * 0x9E3779B97F4A7C15L;
        return product ^ (product >>> 29);
    }
}
