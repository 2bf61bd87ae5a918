package dev.dunlin.internal.cluster.root;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.dunlin.internal.cluster.link.Peer;
import dev.dunlin.internal.cluster.read.Questions;
import dev.dunlin.internal.search.FuzzyTerms;
import dev.dunlin.internal.search.Question;
import dev.dunlin.internal.util.Unpacker;
import org.jspecify.annotations.Nullable;

/**
 * What replicas have lately answered. It is only a guess at what they would answer now: a search that rests on it has
 * each shard confirm it. Thread-safe.
 */
final class Memory {
    /** One shard's answer, with the size and the hash of its bytes. */
    record Answer(Object value, int bytes, long hash) {}

    private record Key(long replica, String index, Question<?> question) {}

    /** About what an entry takes besides its answer, with a term of usual length. */
    private static final int ENTRY_BYTES = 300;

    /** Objects take about so many times the bytes that they were read from. */
    private static final int SWELLING = 8;

    private final Cache<Key, Answer> answers = Caffeine.newBuilder()
            .maximumWeight(Runtime.getRuntime().maxMemory() / 16)
            .<Key, Answer>weigher((key, answer) -> ENTRY_BYTES + textBytes(key.question) + SWELLING * answer.bytes)
            .executor(Runnable::run)
            .build();

    /** A fuzzy word is the only part of a question that can be very long. */
    private static int textBytes(Question<?> question) {
        return question instanceof FuzzyTerms fuzzy ? 2 * fuzzy.word().length() : 0;
    }

    @Nullable
    Answer recall(Peer peer, String index, Question<?> question) {
        return answers.getIfPresent(new Key(peer.replica().id(), index, question));
    }

    /** Reads an answer, unless it is the known one, since a shape is slow to read. Only what searches ask is kept. */
    Answer learn(Peer peer, String index, Question<?> question, byte[] bytes, boolean keep) {
        long hash = Questions.hash(bytes);
        Answer answer = keep ? recall(peer, index, question) : null;
        if (answer == null || answer.hash != hash) {
            answer = new Answer(question.unpackAnswer(new Unpacker(bytes)), bytes.length, hash);
            if (keep) {
                answers.put(new Key(peer.replica().id(), index, question), answer);
            }
        }
        return answer;
    }
}
