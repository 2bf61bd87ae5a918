package dev.dunlin.internal.spark;

import dev.dunlin.internal.cli.Failures;
import dev.dunlin.internal.cli.command.Job;
import dev.dunlin.internal.cli.command.Status;
import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;
import java.io.InputStream;
import org.apache.spark.SparkException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The driver: runs one job. */
@Command(name = "dunlin-spark", description = "Dunlin's Spark jobs.", synopsisSubcommandLabel = "JOB")
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @Option(names = "--verbose", scope = ScopeType.INHERIT, description = "Show stack traces.")
    boolean verbose;

    public static void main(String[] arguments) {
        int status = run(
                new Terminal(InputStream.nullInputStream(), System.out, System.err, Terminal.Screen.NONE), arguments);
        // YARN takes any exit of a driver in its cluster for a failure.
        if (status != Status.SUCCESS) {
            System.exit(status);
        }
    }

    static int run(Terminal terminal, String... arguments) {
        Main main = new Main();
        try {
            CommandLine.ParseResult call = parser(main).parseArgs(arguments);
            terminal.setVerbose(main.verbose);
            CommandLine called = call.asCommandLineList().getLast();
            if (main.help) {
                terminal.print(called.getUsageMessage(CommandLine.Help.Ansi.OFF));
                return Status.SUCCESS;
            } else if (called.getCommand() instanceof Job job) {
                return job.run(terminal);
            }
            terminal.writeError(called.getUsageMessage(CommandLine.Help.Ansi.OFF));
            return Status.WRONG_CALL;
        } catch (Exception | Error failure) {
            return Failures.report(causeOf(failure), terminal);
        }
    }

    static CommandLine parser(Main main) {
        CommandLine parser = new CommandLine(main)
                .addSubcommand("build", new BuildCommand())
                .addSubcommand("factor", new FactorCommand());
        parser.getSubcommands()
                .values()
                .forEach(job ->
                        job.getCommandSpec().usageMessage().sortOptions(false).sortSynopsis(false));
        return parser.setExpandAtFiles(false).setTrimQuotes(false).setCaseInsensitiveEnumValuesAllowed(true);
    }

    /** Spark wraps what a task threw in pages of its own. */
    private static Throwable causeOf(Throwable failure) {
        if (!(failure instanceof SparkException)) {
            return failure;
        }
        return failure.getCause() != null
                ? causeOf(failure.getCause())
                : new IOException(failure.getMessage(), failure);
    }
}
