package dev.dunlin.internal.papers;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.compact.factor.Row;
import dev.dunlin.internal.format.compact.weighted.Factoring;
import dev.dunlin.internal.format.compact.weighted.WeightedField;
import dev.dunlin.internal.format.compact.weighted.WeightedLayout;
import dev.dunlin.internal.format.terms.DictionaryWriter;
import dev.dunlin.internal.papers.Study.Subject;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.WeightedHits;
import dev.dunlin.internal.segment.WeightedQuery;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;

/** Runs the same queries by the no-random-access algorithm over any stored form of a corpus. */
final class Ranking {
    static final int QUERIES = 2000;
    static final int LIMIT = 20;

    /** The best hits of all the queries in turn, the probes that they took, and the thread's time. */
    record Pass(List<Hit> hits, long probes, long elapsedNs) {}

    record Hit(int document, long sum) {}

    private record Term(int ordinal, long weight) {}

    private final List<List<Term>> queries = new ArrayList<>();
    private final Scratch scratch = new Scratch();

    /** Draws each query's two to four words from one document, and weighs them by their inverse frequency. */
    Ranking(List<Row> rows, int documentCount) {
        Random random = new Random(1);
        int[] documents = random.ints(QUERIES, 0, documentCount).toArray();
        Map<Integer, List<Term>> termsByDocument = new HashMap<>();
        Arrays.stream(documents).forEach(document -> termsByDocument.put(document, new ArrayList<>()));
        for (Row row : rows) {
            Term term = new Term(row.terms()[0], Math.round(100 * Math.log1p((double) documentCount / row.length())));
            for (int document : row.documents()) {
                List<Term> terms = termsByDocument.get(document);
                if (terms != null) {
                    terms.add(term);
                }
            }
        }
        for (int document : documents) {
            List<Term> terms = termsByDocument.getOrDefault(document, new ArrayList<>());
            Collections.shuffle(terms, random);
            if (!terms.isEmpty()) {
                queries.add(List.copyOf(terms.subList(0, Math.min(terms.size(), 2 + random.nextInt(3)))));
            }
        }
    }

    Pass run(StoredWeights stored) {
        List<Hit> hits = new ArrayList<>();
        long probes = 0;
        long startNs = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        for (List<Term> terms : queries) {
            Best best = new Best();
            probes += stored.field().rankCountingProbes(new Query(stored, terms), Deletions.NONE, best, scratch);
            scratch.recycle();
            while (!best.worstFirst.isEmpty()) {
                hits.add(best.worstFirst.remove());
            }
        }
        return new Pass(hits, probes, ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - startNs);
    }

    private record Query(StoredWeights stored, List<Term> terms) implements WeightedQuery {
        @Override
        public int termCount() {
            return terms.size();
        }

        @Override
        public TermEntry entry(int term) {
            return stored.entries().get(terms.get(term).ordinal());
        }

        @Override
        public long weight(int term) {
            return terms.get(term).weight();
        }
    }

    private static final class Best implements WeightedHits {
        private static final Comparator<Hit> ORDER =
                Comparator.comparingLong(Hit::sum).thenComparingInt(hit -> -hit.document());

        final PriorityQueue<Hit> worstFirst = new PriorityQueue<>(LIMIT + 1, ORDER);

        @Override
        public long floor() {
            return worstFirst.size() < LIMIT ? 0 : worstFirst.element().sum();
        }

        @Override
        public void offer(int document, long sum) {
            worstFirst.add(new Hit(document, sum));
            if (worstFirst.size() > LIMIT) {
                worstFirst.remove();
            }
        }

        @Override
        public void step() {}
    }

    /**
     * A corpus's counts on disk, as the compact tier stores a sparse field's weights.
     *
     * @param entries each term's, in the dictionary's order
     * @param bytes the size of the lists, H and W, without the dictionary
     */
    record StoredWeights(MappedFile file, WeightedField field, List<TermEntry> entries, long bytes)
            implements AutoCloseable {
        private static final FileKind KIND = new FileKind("WGTS", 2);

        static StoredWeights write(Subject subject, String name, Factoring factoring) throws IOException {
            Directory directory = new FileDirectory(subject.work());
            WeightedLayout layout;
            try (FileOutput output = FileOutput.create(directory, name, KIND);
                    SpillBuffers spills = new SpillBuffers(directory, name)) {
                DictionaryWriter terms = new DictionaryWriter(spills);
                layout = WeightedLayout.writeField(
                        subject.field(), subject.documentCount(), factoring, output, terms, _ -> {});
                output.finish();
            }
            MappedFile file = MappedFile.open(directory, name, KIND);
            WeightedField field = new WeightedField(file, layout, subject.documentCount());
            long bytes = layout.dictionary().blocksOffset() - layout.metaTermsOffset();
            return new StoredWeights(file, field, Subject.entries(field.terms()), bytes);
        }

        @Override
        public void close() {
            file.close();
        }
    }
}
