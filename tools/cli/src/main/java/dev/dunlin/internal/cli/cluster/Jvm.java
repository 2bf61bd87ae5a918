package dev.dunlin.internal.cli.cluster;

import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Makes the commands that start other JVMs. */
final class Jvm {
    private Jvm() {}

    /** The children take their settings from their flags alone, since the user's variables were meant for the parent. */
    static ProcessBuilder tethered(List<String> flags, String classPath, List<String> arguments) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(flags);
        command.addAll(List.of("-cp", classPath, Tethered.class.getName()));
        command.addAll(arguments);
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().keySet().removeIf(name -> name.startsWith("DUNLIN_"));
        return builder;
    }

    /** Returns this JVM's flags, for one of several children that have half of the memory between them. */
    static List<String> ownFlags(int children) {
        List<String> flags = new ArrayList<>(List.of("-XX:MaxRAMPercentage=" + Math.min(25.0, 50.0 / children)));
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> !flag.startsWith("-Ddunlin.terminal."))
                .forEach(flags::add);
        return flags;
    }

    static String ownClassPath() {
        return System.getProperty("java.class.path");
    }
}
