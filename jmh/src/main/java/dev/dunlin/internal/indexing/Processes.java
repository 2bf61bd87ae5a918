package dev.dunlin.internal.indexing;

import dev.dunlin.Dunlin;
import dev.dunlin.model.IndexStats;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;

/** Runs each engine in processes of its own, and times them from outside. */
record Processes(Path launcher, Path corpus, boolean store, List<String> luceneFlags, Path scratch) {
    /** Lets the launcher build, if it must, before any clock runs. */
    void prepare() throws IOException, InterruptedException {
        run(List.of(launcher.toString(), "--version"));
        try (InputStream input = Files.newInputStream(corpus)) {
            input.transferTo(OutputStream.nullOutputStream());
        }
    }

    Trial time(Entrant entrant, int round) throws IOException, InterruptedException {
        Path folder = scratch.resolve("index");
        long startNs = System.nanoTime();
        for (List<String> command : entrant.dunlin() ? dunlin(folder) : lucene(entrant, folder)) {
            run(entrant.cores() == Runtime.getRuntime().availableProcessors() ? command : onOneCore(command));
        }
        double seconds = (System.nanoTime() - startNs) / 1e9;
        Trial trial = new Trial(entrant, round, seconds, documents(entrant, folder), bytes(folder));
        IOUtils.rm(folder);
        return trial;
    }

    private List<List<String>> dunlin(Path folder) {
        List<String> index = new ArrayList<>(List.of(launcher.toString(), "index", "--data", folder.toString()));
        if (!store) {
            index.add("--no-store");
        }
        index.add(corpus.toString());
        return List.of(index, List.of(launcher.toString(), "merge", "--data", folder.toString()));
    }

    private List<List<String>> lucene(Entrant entrant, Path folder) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.add(entrant.cores() == 1 ? "-XX:+UseSerialGC" : "-XX:+UseParallelGC");
        command.addAll(luceneFlags);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), LuceneLoad.class.getName()));
        command.addAll(List.of(corpus.toString(), folder.toString(), "" + store, "" + entrant.threads()));
        return List.of(command);
    }

    /** Pins a command to the first processor that this process may use. */
    private static List<String> onOneCore(List<String> command) throws IOException {
        String status = Files.readString(Path.of("/proc/self/status"));
        String first = status.replaceFirst("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");
        return Stream.concat(Stream.of("taskset", "-c", first), command.stream())
                .toList();
    }

    private void run(List<String> command) throws IOException, InterruptedException {
        Path log = scratch.resolve("output");
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            if (process.waitFor() != 0) {
                throw new IOException(
                        "a build ended with status " + process.exitValue() + ":\n" + Files.readString(log));
            }
        } finally {
            process.destroyForcibly();
        }
    }

    private static long documents(Entrant entrant, Path folder) throws IOException {
        if (entrant.dunlin()) {
            try (Dunlin dunlin = Dunlin.openReadOnly(folder)) {
                IndexStats stats = dunlin.index("default").stats();
                return inOneSegment(entrant, stats.segments().size(), stats.documents());
            }
        }
        try (MMapDirectory directory = new MMapDirectory(folder);
                DirectoryReader reader = DirectoryReader.open(directory)) {
            return inOneSegment(entrant, reader.leaves().size(), reader.numDocs());
        }
    }

    private static long inOneSegment(Entrant entrant, int segments, long documents) throws IOException {
        if (segments != 1) {
            throw new IOException(entrant.engine() + " left " + segments + " segments, not one");
        }
        return documents;
    }

    private static long bytes(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile)
                    .mapToLong(file -> file.toFile().length())
                    .sum();
        }
    }
}
