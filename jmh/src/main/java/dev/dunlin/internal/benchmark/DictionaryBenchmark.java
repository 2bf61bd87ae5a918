package dev.dunlin.internal.benchmark;

import dev.dunlin.internal.segment.TermEntry;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.BytesRef;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time to look a term up and learn its number of documents. The terms are drawn at random from the dictionary. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(DictionaryBenchmark.TERMS)
@Warmup(iterations = 5, time = 2)
@Measurement(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and then calls open.
public class DictionaryBenchmark {
    static final int TERMS = 1 << 14;

    /** An absent term is a present one with one more byte, so it is missed as late as can be. */
    @Param({"true", "false"})
    public boolean present;

    private final BytesRef[] terms = new BytesRef[TERMS];
    private final TermEntry entry = new TermEntry();
    private Indexes indexes;
    private TermsEnum dictionary;

    @Setup
    public void open(Indexes opened) throws IOException {
        indexes = opened;
        dictionary = indexes.terms();
        Random random = new Random(1);
        Arrays.setAll(terms, _ -> {
            String word = indexes.words
                    .get(random.nextInt(indexes.words.size()))
                    .bytes()
                    .utf8ToString();
            return new BytesRef(present ? word : word + "q");
        });
        Indexes.checkAgreement((double) dunlin(), (double) lucene());
    }

    @Benchmark
    public long dunlin() {
        long documents = 0;
        for (BytesRef term : terms) {
            documents += indexes.field.find(term.bytes, 0, term.length, entry, indexes.scratch) ? entry.size() : 0;
            indexes.scratch.recycle();
        }
        return documents;
    }

    @Benchmark
    public long lucene() throws IOException {
        long documents = 0;
        for (BytesRef term : terms) {
            documents += dictionary.seekExact(term) ? dictionary.docFreq() : 0;
        }
        return documents;
    }
}
