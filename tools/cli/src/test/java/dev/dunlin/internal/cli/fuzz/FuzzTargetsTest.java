package dev.dunlin.internal.cli.fuzz;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Runs the targets of scripts/fuzz without the fuzzer: on their seeds, on changed ones, and on every input that once broke the product. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTargetsTest {
    private static final int TRIALS = Integer.getInteger("dunlin.trials", 60);
    private static final int SMALL_BYTES = 20_000;
    private static final Path FINDINGS = Path.of(System.getProperty("dunlin.root"), "tools/cli/src/test/findings");

    @ParameterizedTest
    @FieldSource("dev.dunlin.internal.cli.fuzz.Target#NAMES")
    void seedsAreAcceptedAndBadInputsDoNoHarm(String name, @TempDir Path folder) throws IOException {
        try (Target target = Target.open(name, folder)) {
            List<byte[]> seeds = target.seeds();
            for (int i = 0; i < seeds.size(); i++) {
                assertTrue(target.run(seeds.get(i)), "seed " + i + " was refused");
            }
            // A finding is tied to the format of its day, so changed seeds cover its kind too.
            List<byte[]> small =
                    seeds.stream().filter(seed -> seed.length < SMALL_BYTES).toList();
            for (int trial = 0; trial < TRIALS; trial++) {
                byte[] input = changed(small, new SplittableRandom(trial));
                assertDoesNotThrow(() -> target.run(input), "trial " + trial);
            }
            for (Path finding : findings(name)) {
                assertDoesNotThrow(() -> target.run(Files.readAllBytes(finding)), finding.toString());
            }
        }
    }

    private static byte[] changed(List<byte[]> seeds, SplittableRandom random) {
        byte[] input = seeds.get(random.nextInt(seeds.size())).clone();
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            input[random.nextInt(1, input.length)] = (byte) random.nextInt();
        }
        return input;
    }

    private static List<Path> findings(String target) throws IOException {
        try (Stream<Path> files = Files.list(FINDINGS)) {
            return files.filter(file -> file.getFileName().toString().startsWith(target + "-"))
                    .sorted()
                    .toList();
        }
    }
}
