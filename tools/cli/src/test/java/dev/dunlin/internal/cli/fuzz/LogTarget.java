package dev.dunlin.internal.cli.fuzz;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.cli.sample.Sample;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.Write;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A log file, whose checksums are repaired unless the first byte is zero. It is checked, replayed and searched. */
final class LogTarget implements Target {
    private final Path folder;
    private final Path log;
    private final List<byte[]> seeds = new ArrayList<>();

    LogTarget(Path folder) throws IOException {
        this.folder = folder;
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex(Sample.INDEX, Sample.options());
            index.put(Sample.document(30));
            try (Stream<Path> files = Files.list(folder.resolve(Sample.INDEX))) {
                log = files.filter(file -> file.toString().endsWith(".log"))
                        .findAny()
                        .orElseThrow();
            }
            seeds.add(Choice.input(1, Files.readAllBytes(log)));
            index.write(List.of(Write.put(Sample.document(0)), Write.delete("d30"), Write.put(Sample.document(31))));
            seeds.add(Choice.input(1, Files.readAllBytes(log)));
            index.put(Document.of("e", "{\"text\":[\"\\u00e9 \\ud83d\\ude00\",null,[{}]],\"sold\":\"17 May 2024\"}"));
            index.put(Document.of("q", "{}"));
        }
        byte[] whole = Files.readAllBytes(log);
        seeds.add(Choice.input(0, whole));
        seeds.add(Choice.input(1, whole));
        seeds.add(Choice.input(1, withLastPutAsQuery(whole)));
    }

    /** The writer logs a query only when it deletes thousands, so the last record, a put of "q", is made into one. */
    private static byte[] withLastPutAsQuery(byte[] whole) {
        byte[] log = whole.clone();
        int record = log.length - 20 - 12;
        Checksums.wrap(log).position(record).put((byte) 3).putInt(3).putInt(0).put(new byte[] {'t', 'e', '*'});
        return log;
    }

    @Override
    public List<byte[]> seeds() {
        return seeds;
    }

    @Override
    public boolean run(byte[] input) throws IOException {
        byte[] bytes = Choice.rest(input);
        if (Choice.of(input) != 0) {
            Checksums.repairLog(bytes, 1);
        }
        Files.write(log, bytes);
        boolean sound = Dunlin.check(folder, Sample.INDEX).problems().isEmpty();
        try (Dunlin dunlin = Dunlin.openReadOnly(folder)) {
            Index index = dunlin.index(Sample.INDEX);
            assertTrue(sound, "a log that fails its check was opened");
            index.search("\"green tea\" stock:[1 TO 3] tag:t*");
            index.scan(document -> assertFalse(document.id().isEmpty()));
            return true;
        } catch (DunlinException failure) {
            Target.allow(failure, Kind.CORRUPT, Kind.UNSUPPORTED_FORMAT);
            assertTrue(failure.getMessage().contains(log.toString()), failure::getMessage);
            return false;
        }
    }
}
