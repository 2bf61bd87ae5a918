package dev.dunlin.internal.cli.configuration;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/**
 * Completes one call. A flag wins over a variable, and a variable over the file. What they say becomes further
 * arguments, so a new flag needs no code here, and a value is checked in one way wherever it comes from.
 */
public final class Configuration {
    private static final String FLAG = "--config";

    private final Map<String, Setting> settings = new LinkedHashMap<>();

    /** Makes a command configurable, or else each of its subcommands. */
    public static void offer(CommandLine command) {
        if (!command.getSubcommands().isEmpty()) {
            command.getSubcommands().values().forEach(Configuration::offer);
            return;
        }
        command.getCommandSpec()
                .addOption(OptionSpec.builder(FLAG)
                        .type(Path.class)
                        .paramLabel("FILE")
                        .order(99)
                        .description("A TOML file of these options, such as port = 7420. Each can also be a variable,"
                                + " such as DUNLIN_PORT. A flag wins over a variable, and a variable over the file.")
                        .build());
    }

    /** Returns the arguments with the settings among them. This uses the parser up. */
    public String[] complete(
            CommandLine parser, String[] arguments, Map<String, String> environment, Consumer<String> warnings) {
        // A required flag may yet come from elsewhere. Any other fault is found again by the real parse.
        collectErrors(parser);
        ParseResult call = parser.parseArgs(arguments);
        boolean asksForHelp = call.isUsageHelpRequested();
        while (call.hasSubcommand()) {
            call = call.subcommand();
            asksForHelp |= call.isUsageHelpRequested();
        }
        CommandSpec command = call.commandSpec();
        if (asksForHelp || command.findOption(FLAG) == null) {
            return arguments;
        }
        gather(call, new Variables(environment), warnings);
        List<String> completed = new ArrayList<>(List.of(arguments));
        int end = completed.contains("--") ? completed.indexOf("--") : completed.size();
        completed.addAll(
                end,
                settings.values().stream()
                        .flatMap(each -> each.asArguments().stream())
                        .toList());
        return completed.toArray(String[]::new);
    }

    private static void collectErrors(CommandLine command) {
        command.getCommandSpec().parser().collectErrors(true);
        command.getSubcommands().values().forEach(Configuration::collectErrors);
    }

    private void gather(ParseResult call, Variables variables, Consumer<String> warnings) {
        String name = call.commandSpec().qualifiedName();
        List<OptionSpec> options = call.commandSpec().options().stream()
                .filter(option -> !option.usageHelp())
                .toList();
        variables.take(options).forEach(setting -> settings.put(setting.option().longestName(), setting));
        variables.warnOfTheRest(name, warnings);
        Setting named = settings.remove(FLAG);
        Path file = call.matchedOptionValue(
                FLAG, named == null ? null : Path.of(named.values().getFirst()));
        if (file != null) {
            List<OptionSpec> keys = options.stream()
                    .filter(option -> !option.longestName().equals(FLAG))
                    .toList();
            for (Setting setting : new ConfigurationFile(file).read(keys, name)) {
                settings.putIfAbsent(setting.option().longestName(), setting);
            }
        }
        call.matchedOptions().forEach(option -> settings.remove(option.longestName()));
    }

    /** Says where each flag that a failure names was set, if that was not on the command line. */
    public List<String> sourcesIn(Throwable failure) {
        String message = String.valueOf(failure.getMessage());
        List<String> sources = new ArrayList<>();
        settings.forEach((flag, setting) -> {
            boolean isNamed = Pattern.compile(Pattern.quote(flag) + "(?![\\w-])")
                    .matcher(message)
                    .find();
            boolean isItsFile = setting.option().type() == Path.class
                    && message.contains(setting.values().getFirst());
            if (isNamed || isItsFile || isAbout(failure, flag)) {
                sources.add(flag + " was set by " + setting.source() + ".");
            }
        });
        return sources;
    }

    private static boolean isAbout(Throwable failure, String flag) {
        return failure instanceof ParameterException wrong
                && wrong.getArgSpec() instanceof OptionSpec option
                && option.longestName().equals(flag);
    }
}
