package dev.dunlin.internal.compare;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The computer and the JVM that a measurement runs on. */
public final class Machine {
    private Machine() {}

    public static String describe() throws IOException {
        int cores = Runtime.getRuntime().availableProcessors();
        return "Java " + Runtime.version() + "; " + processor() + "; " + cores + (cores == 1 ? " core" : " cores");
    }

    /** Returns the start of a command that runs a JVM like this one, with no choice of heap or collector. */
    public static List<String> java() {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> !flag.matches("-Xm.*|-XX:\\+Use.*GC"))
                .forEach(command::add);
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        return command;
    }

    private static String processor() throws IOException {
        Path description = Path.of("/proc/cpuinfo");
        List<String> lines = Files.isReadable(description) ? Files.readAllLines(description) : List.of();
        return lines.stream()
                .filter(line -> line.startsWith("model name"))
                .map(line -> line.substring(line.indexOf(':') + 1).strip())
                .findFirst()
                .orElse(System.getProperty("os.arch"));
    }
}
