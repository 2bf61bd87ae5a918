package dev.dunlin.internal.compare;

import dev.dunlin.internal.node.Profiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.util.IOUtils;

/** One JVM of the comparison: either it checks the answers, or it times all engines in turn on one thread. */
public final class Fork {
    static final String CHECK = "check";

    private static final long PROFILE_NS = 8_000_000_000L;

    private final Options options;
    private final List<Cell> cells;
    private final Map<Engine, Contender> contenders = new EnumMap<>(Engine.class);

    private Fork(Options options, List<Engine> engines) throws IOException {
        this.options = options;
        cells = options.selectedCells();
        IndexCache cache = options.indexes();
        for (Engine engine : engines) {
            contenders.put(engine, cache.open(engine));
        }
    }

    /** Takes {@link #CHECK} or the fork's number, the folder that takes its findings, and then the comparison's own arguments. */
    public static void main(String[] arguments) throws IOException {
        Options options = new Options();
        Options.commandLine(options).parseArgs(Arrays.copyOfRange(arguments, 2, arguments.length));
        boolean checking = arguments[0].equals(CHECK);
        Fork fork = new Fork(options, checking ? options.checkedEngines() : options.timedEngines());
        boolean succeeded = true;
        if (checking) {
            succeeded = fork.check();
        } else {
            fork.measure(Integer.parseInt(arguments[0]), Path.of(arguments[1]));
        }
        IOUtils.close(fork.contenders.values());
        System.exit(succeeded ? 0 : 1);
    }

    private boolean check() throws IOException {
        List<String> differences = new ArrayList<>();
        for (Engine peer : contenders.keySet()) {
            if (contender(peer) instanceof LuceneContender lucene
                    && contender(Engine.DUNLIN) instanceof DunlinContender ours) {
                if (options.churn) {
                    lucene.borrowStatistics(ours);
                }
                differences.addAll(Answers.differences(cells, ours, lucene));
            }
        }
        if (!differences.isEmpty()) {
            System.err.println(differences.size() + " answers differ from Lucene's. The first:");
            differences.stream().limit(20).forEach(System.err::println);
        }
        return differences.isEmpty();
    }

    private void measure(int number, Path findings) throws IOException {
        List<Engine> order = new ArrayList<>(contenders.keySet());
        warmUp(order);
        Recorder recorder = new Recorder();
        for (int round = 1; round <= options.rounds; round++) {
            for (Cell cell : cells) {
                for (Engine engine : order) {
                    recorder.add(cell, engine, pass(engine, cell));
                }
            }
            Collections.rotate(order, 1);
        }
        recorder.append(number, findings);
        for (Engine engine : order) {
            Files.writeString(
                    findings.resolve(engine.name()), contender(engine).shape().describe());
        }
        if (number == options.forks && options.profile != null) {
            try (Profiler _ = Profiler.start(options.profile, options.results())) {
                for (long spentNs = 0; spentNs < PROFILE_NS; ) {
                    spentNs += passAll(Engine.DUNLIN);
                }
            }
        }
    }

    /** Runs whichever engine has had the least time, so that all are compiled and none has gone cold. */
    private void warmUp(List<Engine> engines) throws IOException {
        long[] spentNs = new long[engines.size()];
        int next = 0;
        while (spentNs[next] < options.warmupSeconds * 1e9) {
            spentNs[next] += passAll(engines.get(next));
            for (int i = 0; i < spentNs.length; i++) {
                next = spentNs[i] < spentNs[next] ? i : next;
            }
        }
    }

    private long passAll(Engine engine) throws IOException {
        long totalNs = 0;
        for (Cell cell : cells) {
            totalNs += Arrays.stream(pass(engine, cell)).sum();
        }
        return totalNs;
    }

    /** Runs each query of a cell once, and returns the time of each. */
    private long[] pass(Engine engine, Cell cell) throws IOException {
        Contender contender = contender(engine);
        long[] timesNs = new long[cell.queries().size()];
        long beforeNs = System.nanoTime();
        for (int i = 0; i < timesNs.length; i++) {
            if (contender.run(cell.queries().get(i), cell.mode()) < 0) {
                throw new IllegalStateException(
                        engine.label + " gave no count for " + cell.queries().get(i).text);
            }
            long afterNs = System.nanoTime();
            timesNs[i] = afterNs - beforeNs;
            beforeNs = afterNs;
        }
        return timesNs;
    }

    private Contender contender(Engine engine) {
        return Objects.requireNonNull(contenders.get(engine));
    }
}
