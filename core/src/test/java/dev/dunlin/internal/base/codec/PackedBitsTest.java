package dev.dunlin.internal.base.codec;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackedBitsTest {
    private static final FileKind KIND = new FileKind("TEST", 1);

    @TempDir
    Path folder;

    @Test
    void packedValuesAreReadSummedAndFoundAtEveryWidth() throws IOException {
        Random random = new Random(2);
        Directory directory = new FileDirectory(folder);
        int[][] values = new int[32][];
        long[] places = new long[32];
        try (FileOutput output = FileOutput.create(directory, "bits", KIND)) {
            for (int width = 1; width < 32; width++) {
                values[width] = random.longs(2500, 0, 1L << width)
                        .mapToInt(value -> (int) value)
                        .sorted()
                        .toArray();
                places[width] = output.position() * 8;
                new BitWriter().pack(output, values[width], values[width].length, width);
            }
            output.finish();
        }
        try (MappedFile file = MappedFile.open(directory, "bits", KIND)) {
            for (int width = 1; width < 32; width++) {
                for (int round = 0; round < 2000; round++) {
                    int from = random.nextInt(2400);
                    int count = 1 + random.nextInt(round % 2 == 0 ? 7 : 100);
                    int[] run = Arrays.copyOfRange(values[width], from, from + count);
                    long place = places[width] + (long) from * width;
                    int wanted = run[random.nextInt(count)] + random.nextInt(-1, 2) * (1 << random.nextInt(32));
                    assertEquals(run[0], PackedBits.get(file.memory(), place, width));
                    assertEquals(
                            Arrays.binarySearch(run, wanted) >= 0 ? 1 : 0,
                            PackedBits.oneIfContains(file.memory(), place, width, count, wanted),
                            wanted + " in " + Arrays.toString(run));
                    int summed = random.nextInt(17);
                    assertEquals(
                            Arrays.stream(values[width], from & -8, (from & -8) + summed)
                                    .asLongStream()
                                    .sum(),
                            PackedBits.sumOfFew(file.memory(), places[width] / 8 + from / 8L * width, width, summed));
                }
            }
        }
    }

    @Test
    void eightBytesAreComparedAtOnce() {
        Random random = new Random(3);
        for (int round = 0; round < 20_000; round++) {
            long bytes = random.nextLong();
            int lowest = random.nextInt(257);
            int expected = IntStream.range(0, 8)
                    .map(i -> (bytes >>> (8 * i) & 0xFF) >= lowest ? 1 << i : 0)
                    .sum();
            assertEquals(expected, PackedBits.bytesAtLeast(bytes, lowest));
        }
    }
}
