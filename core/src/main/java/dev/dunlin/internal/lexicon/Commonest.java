package dev.dunlin.internal.lexicon;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.search.Question;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.search.Whole;
import dev.dunlin.internal.util.Leaders;
import dev.dunlin.internal.util.Leaders.Count;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Packer;
import dev.dunlin.internal.util.Unpacker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** One round of {@link Leaders} over the terms that {@link Lexicon#commonest} chooses from. Each shard gives a list. */
public record Commonest(String field, String prefix, String rest, Leaders.Ask<String> ask)
        implements Question<List<List<Count<String>>>> {
    public static Commonest unpack(Unpacker in) {
        return new Commonest(
                in.text(), in.text(), in.text(), new Leaders.Ask<>(in.within(1, Limits.MAX_GATHERED), in.texts()));
    }

    /** Returns the commonest terms of all shards, or none while an answer is missing. */
    static List<TermCount> of(Whole whole, String field, String prefix, String rest, int limit) {
        Leaders.Ask<String> ask = Leaders.first(limit);
        for (List<List<Count<String>>> lists; (lists = whole.find(new Commonest(field, prefix, rest, ask))) != null; ) {
            Leaders<String> leaders = new Leaders<>(ask, lists);
            Leaders.Ask<String> next = leaders.next(limit, "the words to suggest");
            if (next == null) {
                return leaders.counts()
                        .map(count -> new TermCount(count.value(), count.documents(), count.occurrences()))
                        .sorted(TermCount.COMMONEST_FIRST)
                        .limit(limit)
                        .toList();
            }
            ask = next;
        }
        return List.of();
    }

    @Override
    public List<List<Count<String>>> answer(Snapshot shard, Deadline deadline) {
        Lexicon lexicon = new Lexicon(shard, field, deadline);
        List<TermCount> counts = new ArrayList<>(lexicon.commonest(prefix, ask.depth(), rest));
        if (counts.size() == ask.depth()) {
            Set<String> others = new HashSet<>(ask.named());
            counts.forEach(count -> others.remove(count.term()));
            others.forEach(term -> counts.add(lexicon.count(term, true)));
        }
        return List.of(counts.stream()
                .map(count -> new Count<>(count.term(), count.documents(), count.occurrences()))
                .toList());
    }

    @Override
    public List<List<Count<String>>> merge(List<List<Count<String>>> one, List<List<Count<String>>> other) {
        return Stream.concat(one.stream(), other.stream()).toList();
    }

    @Override
    public void pack(Packer out) {
        out.text(field).text(prefix).text(rest).int32(ask.depth()).texts(ask.named());
    }

    @Override
    public void packAnswer(List<List<Count<String>>> answer, Packer out) {
        out.list(
                answer,
                list -> out.list(
                        list,
                        count ->
                                out.text(count.value()).int64(count.documents()).int64(count.occurrences())));
    }

    @Override
    public List<List<Count<String>>> unpackAnswer(Unpacker in) {
        return in.list(() -> in.list(() -> new Count<>(in.text(), in.int64(), in.int64())));
    }
}
