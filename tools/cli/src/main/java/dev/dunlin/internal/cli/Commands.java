package dev.dunlin.internal.cli;

import dev.dunlin.internal.cli.admin.AliasCommand;
import dev.dunlin.internal.cli.admin.BackupCommands.BackupCommand;
import dev.dunlin.internal.cli.admin.BackupCommands.RestoreCommand;
import dev.dunlin.internal.cli.admin.CheckCommand;
import dev.dunlin.internal.cli.admin.IndexCommands.CreateCommand;
import dev.dunlin.internal.cli.admin.IndexCommands.DropCommand;
import dev.dunlin.internal.cli.admin.IndexCommands.ListCommand;
import dev.dunlin.internal.cli.admin.IndexCommands.MergeCommand;
import dev.dunlin.internal.cli.admin.IndexCommands.SchemaCommand;
import dev.dunlin.internal.cli.admin.RebuildCommand;
import dev.dunlin.internal.cli.admin.StatsCommand;
import dev.dunlin.internal.cli.admin.SynonymsCommand;
import dev.dunlin.internal.cli.bench.BenchCommand;
import dev.dunlin.internal.cli.command.Job;
import dev.dunlin.internal.cli.demo.DemoCommand;
import dev.dunlin.internal.cli.documents.DocumentCommands.DeleteCommand;
import dev.dunlin.internal.cli.documents.DocumentCommands.GetCommand;
import dev.dunlin.internal.cli.documents.DocumentCommands.PutCommand;
import dev.dunlin.internal.cli.documents.DocumentCommands.UpdateCommand;
import dev.dunlin.internal.cli.documents.ExportCommand;
import dev.dunlin.internal.cli.documents.IndexCommand;
import dev.dunlin.internal.cli.search.AnalyzeCommand;
import dev.dunlin.internal.cli.search.PipeCommand;
import dev.dunlin.internal.cli.search.RunCommand;
import dev.dunlin.internal.cli.search.SearchCommand;
import dev.dunlin.internal.cli.search.SuggestCommand;
import dev.dunlin.internal.cli.serve.ClusterCommand;
import dev.dunlin.internal.cli.serve.ServeCommand;
import dev.dunlin.internal.cli.serve.TokenCommand;
import dev.dunlin.internal.cli.terminal.Terminal;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The list of commands, and the options that all of them take. */
@Command(
        name = "dunlin",
        description = "A real-time full-text index server.",
        synopsisSubcommandLabel = "COMMAND",
        footer = "%nStart with 'dunlin demo'. 'dunlin COMMAND --help' describes a command.")
public final class Commands {
    /** In the order of the help. Each is called by its class's name: {@code ListCommand} is {@code list}. */
    private static final List<Class<?>> COMMANDS = List.of(
            DemoCommand.class,
            IndexCommand.class,
            ServeCommand.class,
            SearchCommand.class,
            SuggestCommand.class,
            AnalyzeCommand.class,
            SynonymsCommand.class,
            GetCommand.class,
            PutCommand.class,
            UpdateCommand.class,
            DeleteCommand.class,
            PipeCommand.class,
            RunCommand.class,
            ExportCommand.class,
            MergeCommand.class,
            StatsCommand.class,
            CheckCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            CreateCommand.class,
            SchemaCommand.class,
            RebuildCommand.class,
            ListCommand.class,
            DropCommand.class,
            AliasCommand.class,
            TokenCommand.class,
            BenchCommand.class,
            ClusterCommand.class,
            CompletionCommand.class);

    /** The commands that run for long, and so take their options from the environment and a file too. */
    private static final List<String> CONFIGURED = List.of("serve", "cluster");

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            order = 101,
            description = "Show this help.")
    boolean help;

    @Option(
            names = "--verbose",
            scope = ScopeType.INHERIT,
            order = 100,
            description = "Show stack traces, and every note about the input.")
    boolean verbose;

    @Option(names = "--version", versionHelp = true, description = "Show the version.")
    boolean version;

    /** Spares the other commands a second parse. */
    static boolean mayBeConfigured(String... arguments) {
        for (String argument : arguments) {
            if (!argument.startsWith("-")) {
                return CONFIGURED.contains(argument);
            }
        }
        return false;
    }

    /** Reading a command's annotations takes time, so only the command that is called is set up. */
    public CommandLine parser(String... arguments) {
        CommandLine parser = new CommandLine(this);
        List<Class<?>> called = COMMANDS.stream()
                .filter(command -> arguments.length > 0 && nameOf(command).equals(arguments[0]))
                .toList();
        for (Class<?> command : called.isEmpty() ? COMMANDS : called) {
            String name = nameOf(command);
            parser.addSubcommand(name, command);
            if (CONFIGURED.contains(name)) {
                Configuration.offer(
                        Objects.requireNonNull(parser.getSubcommands().get(name)));
            }
        }
        parser.getSubcommands().values().forEach(Commands::keepOrder);
        // Queries and ids are text: "@home" is no file of arguments, and "-hello" is no run of short options.
        return parser.setExpandAtFiles(false)
                .setPosixClusteredShortOptionsAllowed(false)
                .setTrimQuotes(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpLongOptionsMaxWidth(26);
    }

    private static void keepOrder(CommandLine command) {
        command.getCommandSpec().usageMessage().sortOptions(false).sortSynopsis(false);
        command.getSubcommands().values().forEach(Commands::keepOrder);
    }

    private static String nameOf(Class<?> command) {
        return command.getSimpleName().replace("Command", "").toLowerCase(Locale.ROOT);
    }

    @Command(
            header = "Print a script that completes commands and flags in bash and zsh.",
            description = "Put this in ~/.bashrc or ~/.zshrc: source <(dunlin completion)")
    static final class CompletionCommand implements Job {
        @Override
        public int run(Terminal terminal) {
            terminal.print(AutoComplete.bash("dunlin", new Commands().parser()));
            return SUCCESS;
        }
    }
}
