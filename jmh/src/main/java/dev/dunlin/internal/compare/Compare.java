package dev.dunlin.internal.compare;

import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine;

/** The comparison's entry point: builds the indexes, runs the forks, and writes the report. */
public final class Compare {
    private final Options options;
    private final List<String> arguments;

    private Compare(Options options, List<String> arguments) {
        this.options = options;
        this.arguments = arguments;
    }

    public static void main(String[] arguments) throws InterruptedException {
        System.exit(run(arguments));
    }

    /** Returns the exit status: 1 if the run failed or the answers differ, 2 for a wrong call. */
    static int run(String... arguments) throws InterruptedException {
        Options options = new Options();
        CommandLine commandLine = Options.commandLine(options);
        try {
            if (!CommandLine.printHelpIfRequested(commandLine.parseArgs(arguments))) {
                options.validate();
                new Compare(options, List.of(arguments)).compare();
            }
            return 0;
        } catch (CommandLine.ParameterException | IllegalArgumentException e) {
            System.err.println(e.getMessage() + "\nSee jmh/compare --help.");
            return 2;
        } catch (IOException | DunlinException e) {
            System.err.println(e instanceof NoSuchFileException ? "no such file: " + e.getMessage() : e.getMessage());
            return 1;
        }
    }

    private void compare() throws IOException, InterruptedException {
        List<Cell> cells = options.selectedCells();
        IndexCache cache = options.indexes();
        if (options.rebuild) {
            cache.forget(Engine.DUNLIN);
        }
        for (Engine engine : options.skipCheck ? options.timedEngines() : options.checkedEngines()) {
            if (!(engine == Engine.DUNLIN && options.keepIndex && cache.has(engine))) {
                cache.prepare(engine);
            }
        }
        Path results = Files.createDirectories(options.results());
        Path findings = Files.createTempDirectory(options.work, "forks");
        try {
            runForks(findings);
            Timings timings = Timings.read(findings);
            new RawResults(options, cells, timings).write(results);
            Report report = new Report(options, cells, timings);
            String table = report.table(cache, findings);
            Files.writeString(results.resolve("table.md"), table);
            Files.deleteIfExists(results.resolve("chart.svg"));
            if (!options.onlyDunlin) {
                Files.writeString(results.resolve("chart.svg"), report.chart());
            }
            System.out.print(table + report.slowestQueries());
            System.err.println("The results are in " + results);
        } finally {
            IOUtils.rm(findings);
        }
    }

    private void runForks(Path findings) throws IOException, InterruptedException {
        if (!options.skipCheck) {
            System.err.println("Comparing the answers");
            fork(Fork.CHECK, findings);
        }
        for (int fork = 1; fork <= options.forks; fork++) {
            System.err.println("Timing fork " + fork + " of " + options.forks);
            fork(Integer.toString(fork), findings);
        }
    }

    private void fork(String job, Path findings) throws IOException, InterruptedException {
        List<String> command = Machine.java();
        command.addAll(List.of("-Xms1g", "-Xmx1g", "-XX:+AlwaysPreTouch"));
        if (options.jvmFlags.stream().noneMatch(flag -> flag.matches("-XX:\\+Use.*GC"))) {
            command.add("-XX:+UseParallelGC");
        }
        if (options.profile != null) {
            command.addAll(List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:+DebugNonSafepoints"));
        }
        command.addAll(options.jvmFlags);
        command.addAll(List.of(Fork.class.getName(), job, findings.toString()));
        command.addAll(arguments);
        Process process = new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.INHERIT)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
        if (process.waitFor() != 0) {
            throw new IOException(
                    "fork " + job + " failed with status " + process.exitValue() + ", so nothing is reported");
        }
    }
}
