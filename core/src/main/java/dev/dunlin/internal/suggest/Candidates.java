package dev.dunlin.internal.suggest;

import dev.dunlin.internal.lexicon.Lexicon;
import dev.dunlin.internal.lexicon.TermWalk;
import dev.dunlin.internal.lexicon.TextField;
import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.nearby.NearbyKeys;
import dev.dunlin.internal.search.Question;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.util.Packer;
import dev.dunlin.internal.util.Unpacker;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The words that could be {@link Associates} of some others. A word's strength is at most the sum, over the shards, of
 * what it would be with that shard's counts of it. So a word that is strong enough reaches its share in one of them.
 *
 * @param sizes the sought words' documents in all shards
 */
public record Candidates(String field, List<String> sought, List<Long> sizes, float share)
        implements Question<Set<String>> {
    public static Candidates unpack(Unpacker in) {
        Candidates question = new Candidates(in.text(), in.texts(), in.list(in::int64), in.float32());
        if (question.sought.size() != question.sizes.size()) {
            throw in.malformed("each word needs one size");
        }
        return question;
    }

    @Override
    public Set<String> answer(Snapshot shard, Deadline deadline) {
        TextField text = TextField.of(shard, field, deadline);
        Lexicon pairs = text.pairs();
        long[] documentsOf = sizes.stream().mapToLong(Long::longValue).toArray();
        Set<String> found = new TreeSet<>();
        for (TermWalk walk = text.words().walk(""); walk.next(); ) {
            int documents = walk.documents();
            if (Associates.bound(documentsOf, documents) < share) {
                continue;
            }
            String term = walk.term();
            double strength = 0;
            for (int i = 0; i < documentsOf.length; i++) {
                strength += Associates.dice(
                        pairs.documents(NearbyKeys.pair(sought.get(i), term)), documentsOf[i], documents);
            }
            if (strength >= share) {
                found.add(term);
            }
        }
        return found;
    }

    @Override
    public Set<String> merge(Set<String> one, Set<String> other) {
        Set<String> both = new TreeSet<>(one);
        both.addAll(other);
        return both;
    }

    @Override
    public void pack(Packer out) {
        out.text(field).texts(sought).list(sizes, out::int64).float32(share);
    }

    @Override
    public void packAnswer(Set<String> answer, Packer out) {
        out.texts(answer);
    }

    @Override
    public Set<String> unpackAnswer(Unpacker in) {
        return new TreeSet<>(in.texts());
    }
}
