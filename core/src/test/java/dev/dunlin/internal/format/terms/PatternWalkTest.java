package dev.dunlin.internal.format.terms;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.search.expand.TermPattern;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.TermCursor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Patterns pass terms by their endings and seek past others, and must find what a test of each term does. */
class PatternWalkTest {
    private static final FileKind KIND = new FileKind("TEST", 2);

    private final Random random = new Random(1);
    private final Map<String, List<Long>> entries = new TreeMap<>(TermSet::compare);

    @Test
    void findsTheTermsAndEntriesThatJavasPatternsDo(@TempDir Path folder) throws IOException {
        while (entries.size() < 3000) {
            entries.put(
                    letters(7) + "a".repeat(random.nextInt(8) == 0 ? random.nextInt(40) : 0) + letters(3), List.of());
        }
        Directory directory = new FileDirectory(folder);
        DictionaryLayout layout = write(directory);
        try (MappedFile file = MappedFile.open(directory, "terms", KIND)) {
            Dictionary dictionary = new Dictionary(file, layout);
            for (int round = 0; round < 40; round++) {
                String ending = "a".repeat(random.nextInt(6) == 0 ? 9 : 0) + letters(3);
                String wildcard = letters(3) + List.of("*", "*", "?*", "*b*").get(random.nextInt(4)) + ending;
                check(
                        dictionary,
                        TermPattern.wildcard(wildcard, false),
                        wildcard.replace("*", ".*").replace('?', '.'));
                String regexp = "(" + letters(3) + "a|c)[ab]*(b" + letters(2) + "|c" + ending + ")";
                check(dictionary, TermPattern.regexp(regexp, "ALL", false), regexp);
            }
        }
    }

    private String letters(int most) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(most + 1), 0, 4).forEach(letter -> text.append("abcé".charAt(letter)));
        return text.toString();
    }

    /** Sizes and lengths have varints of every width. */
    private DictionaryLayout write(Directory directory) throws IOException {
        try (FileOutput output = FileOutput.create(directory, "terms", KIND);
                SpillBuffers spills = new SpillBuffers(directory, "terms")) {
            DictionaryWriter writer = new DictionaryWriter(spills);
            ByteRun term = new ByteRun();
            long start = 0;
            for (Map.Entry<String, List<Long>> entry : entries.entrySet()) {
                byte[] utf8 = entry.getKey().getBytes(UTF_8);
                int size = 1 + random.nextInt(1 << random.nextInt(31));
                long end = start + 1 + random.nextLong(1L << random.nextInt(36));
                term.set(utf8, 0, utf8.length);
                writer.add(term, size, start, end);
                entry.setValue(List.of((long) size, start, end));
                start = end;
            }
            DictionaryLayout layout = writer.finish(output);
            output.finish();
            return layout;
        }
    }

    private void check(Dictionary dictionary, TermSet set, String regexp) {
        List<List<Long>> found = new ArrayList<>();
        TermCursor cursor = dictionary.cursor();
        for (BooleanSupplier next = set.walk(cursor, new Deadline()); next.getAsBoolean(); ) {
            found.add(List.of(
                    (long) cursor.entry().size(),
                    cursor.entry().start(),
                    cursor.entry().end()));
        }
        List<String> wanted = entries.keySet().stream()
                .filter(Pattern.compile(regexp).asMatchPredicate())
                .toList();
        assertEquals(wanted.stream().map(entries::get).toList(), found, regexp);
        assertEquals(wanted, entries.keySet().stream().filter(set::contains).toList(), regexp);
    }
}
