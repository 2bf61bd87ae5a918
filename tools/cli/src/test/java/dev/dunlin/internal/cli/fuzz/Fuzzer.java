package dev.dunlin.internal.cli.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What Jazzer calls, by these names, when scripts/fuzz starts it. */
public final class Fuzzer {
    private static Target target;

    private Fuzzer() {}

    /** Takes a target's name, an empty folder, and the folder of the corpus, to which it adds the seeds. */
    public static void fuzzerInitialize(String[] arguments) throws IOException {
        target = Target.open(arguments[0], Path.of(arguments[1]));
        List<byte[]> seeds = target.seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(Path.of(arguments[2], "seed-" + i), seeds.get(i));
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        target.run(input);
    }

    public static void fuzzerTearDown() throws IOException {
        target.close();
    }
}
