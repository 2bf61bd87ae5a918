package dev.dunlin.internal.roundtrip;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The cores of the client, and those of the server and the echo, as lists for taskset. Some kernels keep both ends of a
 * ping-pong on one core and others never do, and the two cases cost very different amounts.
 */
record Placement(String name, String clientCores, String serverCores) {
    static final Placement FREE = new Placement("free", "", "");

    private static final Pattern NUMBER = Pattern.compile("\\d+");

    /** Returns the scheduler's own choice, and then on Linux with two cores or more, a core for each end. */
    static List<Placement> possible() throws IOException {
        Path status = Path.of("/proc/self/status");
        List<String> cores = (Files.isReadable(status) ? Files.readAllLines(status) : List.<String>of())
                .stream()
                        .filter(line -> line.startsWith("Cpus_allowed_list:"))
                        .flatMap(line -> NUMBER.matcher(line).results().map(MatchResult::group))
                        .toList();
        return cores.size() < 2
                ? List.of(FREE)
                : List.of(FREE, new Placement("apart", cores.getFirst(), cores.getLast()));
    }

    /** Pins this process and its servers for the rest of their lives. */
    void apply(Child server, Child echo) throws IOException, InterruptedException {
        if (!equals(FREE)) {
            pin(ProcessHandle.current().pid(), clientCores);
            pin(server.pid(), serverCores);
            pin(echo.pid(), serverCores);
        }
    }

    private static void pin(long pid, String cores) throws IOException, InterruptedException {
        // It fails if a thread ends while it goes through them, as compiler threads do.
        for (int attempt = 0; attempt < 3; attempt++) {
            Process taskset = new ProcessBuilder("taskset", "-a", "-p", "-c", cores, Long.toString(pid))
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            if (taskset.waitFor() == 0) {
                return;
            }
        }
        throw new IOException("taskset cannot pin process " + pid + "; --no-pinning does without it");
    }
}
