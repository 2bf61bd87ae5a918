package dev.dunlin.internal.format.postings;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.TermEntry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every kind of list against a sorted map, under scans and probes of every density. */
class PostingsKernelTest {
    private static final FileKind KIND = new FileKind("TEST", 1);

    @TempDir
    Path folder;

    private final Random random = new Random(6);

    static Stream<int[]> sizesAndSegments() {
        int huge = Limits.MAX_DOCUMENTS;
        return Stream.of(
                new int[] {1, 1},
                new int[] {1, huge},
                new int[] {128, 128},
                new int[] {128, huge},
                new int[] {129, 129},
                new int[] {129, huge},
                new int[] {256, 100_000},
                new int[] {3000, 100_000},
                new int[] {4000, 100_001},
                new int[] {9000, 10_000},
                new int[] {20_000, 1 << 25});
    }

    private int[] randomPositions() {
        int count = random.nextInt(4) > 0 ? 1 : 1 + random.nextInt(random.nextInt(50) == 0 ? 300 : 5);
        int range = count + (1 << random.nextInt(random.nextInt(300) == 0 ? 30 : 9));
        return random.ints(0, range).distinct().limit(count).sorted().toArray();
    }

    @ParameterizedTest
    @MethodSource("sizesAndSegments")
    void aListGivesBackItsDocumentsCountsAndPositions(int[] shape) throws IOException {
        TreeMap<Integer, int[]> model = new TreeMap<>();
        while (model.size() < shape[0]) {
            int first = random.nextInt(shape[1]);
            for (int i = random.nextInt(4); i >= 0 && first + i < shape[1] && model.size() < shape[0]; i--) {
                model.put(first + i, randomPositions());
            }
        }
        check(model, shape[1]);
    }

    /** The gaps between runs of neighbours decide the widths, and the first may take all 30 bits. */
    @ParameterizedTest
    @ValueSource(ints = {5, 127, 300})
    void documentsMayComeInRuns(int longestRun) throws IOException {
        TreeMap<Integer, int[]> model = new TreeMap<>();
        for (int document = 0; model.size() < 2000; document += random.nextInt(1 << random.nextInt(1, 20))) {
            for (int left = random.nextBoolean() ? longestRun : random.nextInt(longestRun); left > 0; left--) {
                model.put(document++, randomPositions());
            }
        }
        check(model, 1 << 30);
    }

    @Test
    void aBlockMayHoldMorePositionsThanTheWriterKeepsInMemory() throws IOException {
        TreeMap<Integer, int[]> model = new TreeMap<>();
        for (int document = 0; document < 130; document++) {
            model.put(
                    document * 50,
                    IntStream.range(0, document == 7 ? 600_000 : 1)
                            .map(i -> 5 * i + 1)
                            .toArray());
        }
        check(model, 6500);
    }

    private void check(Map<Integer, int[]> model, int documentCount) throws IOException {
        Directory directory = new FileDirectory(folder);
        TermEntry entry = new TermEntry();
        try (FileOutput output = FileOutput.create(directory, "list", KIND);
                SpillBuffers spills = new SpillBuffers(directory, "list")) {
            PostingsWriter writer = new PostingsWriter(output, spills, documentCount);
            writer.start(model.size());
            for (Map.Entry<Integer, int[]> posting : model.entrySet()) {
                writer.add(posting.getKey(), posting.getValue().length, 1, posting.getValue());
            }
            entry.set(writer.finish(), MappedFile.BODY_START, output.position());
            output.finish();
        }
        try (MappedFile file = MappedFile.open(directory, "list", KIND)) {
            Postings postings = MappedList.open(file, entry, documentCount, 1, new Scratch());
            int[] all = model.keySet().stream().mapToInt(Integer::intValue).toArray();
            int[] block = new int[Blocks.BUFFER];
            int read = 0;
            for (int count; (count = postings.next(0, block)) > 0; read += count) {
                int[] documents = Arrays.copyOf(block, count);
                assertArrayEquals(Arrays.copyOfRange(all, read, read + count), documents);
                checkResult(postings, documents, model);
                checkProbe(postings, all, documentCount, model);
            }
            assertEquals(all.length, read);
            for (int round = 0; round < 20; round++) {
                checkProbe(postings, all, documentCount, model);
            }
        }
    }

    private void checkProbe(Postings postings, int[] all, int documentCount, Map<Integer, int[]> model) {
        int from = random.nextInt(all.length);
        int to = Math.min(all.length, from + (1 << random.nextInt(16)));
        int[] candidates = random.ints(Blocks.BATCH >> random.nextInt(10), from, to)
                .map(index -> Math.clamp(all[index] + random.nextLong(-1, 2), 0, documentCount - 1))
                .distinct()
                .sorted()
                .toArray();
        int[] kept = new int[Blocks.BUFFER];
        int count = postings.probe(Arrays.copyOf(candidates, Blocks.BUFFER), candidates.length, kept);
        int[] found =
                Arrays.stream(kept, 0, count).map(index -> candidates[index]).toArray();
        assertArrayEquals(Arrays.stream(candidates).filter(model::containsKey).toArray(), found);
        checkResult(postings, found, model);
    }

    private void checkResult(Postings postings, int[] documents, Map<Integer, int[]> model) {
        int share = 1 + random.nextInt(8);
        int[] slots = IntStream.range(0, documents.length)
                .filter(slot -> random.nextInt(share) == 0)
                .toArray();
        int[] counts = new int[Blocks.BUFFER];
        PositionRuns runs = new PositionRuns();
        postings.counts(slots, slots.length, counts);
        postings.locate(slots, slots.length, runs);
        for (int run = 0; run < slots.length; run++) {
            int[] expected = model.get(documents[slots[run]]);
            assertEquals(expected.length, counts[run]);
            int[] positions = new int[runs.counts[run]];
            postings.positions(runs, run, positions, 0);
            assertArrayEquals(expected, positions);
            int wanted = expected[random.nextInt(expected.length)] + random.nextInt(2);
            assertEquals(
                    Arrays.binarySearch(expected, wanted) >= 0 ? 1 : 0,
                    postings.keepStarts(runs, new int[] {run}, new int[] {wanted + 3}, 1, -3));
        }
    }
}
