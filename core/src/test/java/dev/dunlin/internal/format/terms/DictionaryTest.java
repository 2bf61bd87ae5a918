package dev.dunlin.internal.format.terms;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DictionaryTest {
    private static final FileKind KIND = new FileKind("TEST", 2);

    @TempDir
    Path folder;

    /** Few distinct bytes, zero and high ones among them, and long shared prefixes. */
    private static byte[] randomTerm(Random random) {
        int prefix = new int[] {0, 0, 7, 8, 200}[random.nextInt(5)];
        byte[] term = new byte[prefix + 1 + random.nextInt(6)];
        Arrays.fill(term, (byte) 'p');
        for (int i = prefix; i < term.length; i++) {
            term[i] = new byte[] {0, 'a', 'p', (byte) 0xD0}[random.nextInt(4)];
        }
        return term;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 16, 17, 512, 513, 3000})
    void findsExactlyTheTermsWrittenAndWalksThemInOrder(int termCount) throws IOException {
        Random random = new Random(termCount);
        TreeMap<byte[], Integer> model = new TreeMap<>(Arrays::compareUnsigned);
        while (model.size() < termCount) {
            model.put(randomTerm(random), 0);
        }
        Directory directory = new FileDirectory(folder);
        DictionaryLayout layout;
        try (FileOutput output = FileOutput.create(directory, "terms", KIND);
                SpillBuffers spills = new SpillBuffers(directory, "terms")) {
            DictionaryWriter writer = new DictionaryWriter(spills);
            ByteRun term = new ByteRun();
            int index = 0;
            for (Map.Entry<byte[], Integer> entry : model.entrySet()) {
                entry.setValue(++index);
                term.set(entry.getKey(), 0, entry.getKey().length);
                writer.add(term, index, (long) index << 32, (index + 1L) << 32);
            }
            layout = writer.finish(output);
            output.finish();
        }
        try (MappedFile file = MappedFile.open(directory, "terms", KIND)) {
            Dictionary dictionary = new Dictionary(file, layout);
            TermEntry entry = new TermEntry();
            Scratch scratch = new Scratch();
            TermCursor cursor = dictionary.cursor();
            model.forEach((term, index) -> {
                assertTrue(cursor.next() && cursor.term().contentEquals(term, 0, term.length));
                assertTrue(dictionary.find(term, 0, term.length, entry, scratch));
                for (TermEntry found : List.of(entry, cursor.entry())) {
                    assertEquals(index, found.size());
                    assertEquals((long) index << 32, found.start());
                    assertEquals((index + 1L) << 32, found.end());
                }
            });
            assertFalse(cursor.next());
            for (int i = 0; i < 10_000; i++) {
                byte[] term = randomTerm(random);
                assertEquals(model.containsKey(term), dictionary.find(term, 0, term.length, entry, scratch));
            }
            checkLookups(dictionary, model, random);
            checkPrefixes(cursor, model, random);
        }
    }

    private static void checkLookups(Dictionary dictionary, Map<byte[], Integer> model, Random random) {
        Scratch scratch = new Scratch();
        for (int count = 0; count < 80; count++) {
            Lookups lookups = Lookups.start(scratch);
            Map<TermEntry, byte[]> wanted = new HashMap<>();
            while (wanted.size() < count) {
                TermEntry entry = new TermEntry();
                byte[] term = randomTerm(random);
                entry.set(-1, -1, -1);
                wanted.put(entry, term);
                dictionary.findLater(term, 0, term.length, entry, lookups);
            }
            lookups.finish();
            wanted.forEach((entry, term) -> assertEquals(model.getOrDefault(term, 0), entry.size()));
        }
    }

    private static void checkPrefixes(TermCursor cursor, NavigableMap<byte[], Integer> model, Random random) {
        for (int round = 0; round < 300; round++) {
            byte[] whole = randomTerm(random);
            byte[] prefix = Arrays.copyOf(whole, Math.max(0, whole.length - random.nextInt(6)));
            List<Long> starts = new ArrayList<>();
            boolean within =
                    cursor.seek(prefix, 0, prefix.length) && cursor.term().startsWith(prefix, 0, prefix.length);
            for (; within; within = cursor.nextEntry(prefix, 0, prefix.length)) {
                starts.add(cursor.entry().start());
            }
            assertEquals(
                    model.tailMap(prefix).entrySet().stream()
                            .takeWhile(term -> Arrays.equals(Arrays.copyOf(term.getKey(), prefix.length), prefix))
                            .map(term -> (long) term.getValue() << 32)
                            .toList(),
                    starts);
        }
    }
}
