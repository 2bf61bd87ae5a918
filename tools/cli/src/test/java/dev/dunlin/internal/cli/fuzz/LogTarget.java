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
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A log file, whose checksums are repaired unless the first byte is zero. It is checked, replayed and searched. */
final class LogTarget implements Target {
    private static final int MARK_BYTES = 20;
    private static final int LAST_RECORD_BYTES = 12;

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
        seeds.add(Choice.input(1, withLastRecord(whole, 3, "te*", "")));
        seeds.add(Choice.input(1, withLastRecord(whole, 4, "a", "12")));
        seeds.add(Choice.input(1, withLastRecord(whole, 8, "900", "")));
    }

    /** Makes the put of "q" into a record of the same size that only a vast deletion or a cluster would log. */
    private static byte[] withLastRecord(byte[] whole, int operation, String key, String value) {
        byte[] log = whole.clone();
        Checksums.wrap(log)
                .position(log.length - MARK_BYTES - LAST_RECORD_BYTES)
                .put((byte) operation)
                .putInt(key.length())
                .putInt(value.length())
                .put((key + value).getBytes(StandardCharsets.UTF_8));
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
