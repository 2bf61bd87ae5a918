package dev.dunlin.internal.format.column;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.build.document.DocumentParser;
import dev.dunlin.internal.build.live.LiveColumns;
import dev.dunlin.internal.build.live.PagePool;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The check of a column's structure, on files whose checksums are sound although their contents are not. */
class ColumnCheckTest {
    private static final int DOCUMENTS = 300;
    private static final FileKind KIND = new FileKind("TEST", 2);

    @TempDir
    Path folder;

    @Test
    void aWrongElementOfAnyArrayIsFound() throws IOException {
        Directory directory = new FileDirectory(folder);
        List<ColumnLayout> layouts = write(directory);
        byte[] sound = Files.readAllBytes(folder.resolve("sound"));
        int damaged = 0;
        for (ColumnLayout layout : layouts) {
            check(directory, "sound", layout);
            for (LongsLayout array : layout.arrays()) {
                if (array.bytes() > 0) {
                    // All ones breaks every array but an upper bound, which all zeros does.
                    List<String> errors = new ArrayList<>();
                    for (byte fill : new byte[] {-1, 0}) {
                        byte[] bytes = sound.clone();
                        Arrays.fill(bytes, (int) array.offset(), (int) (array.offset() + array.bytes()), fill);
                        String name = "damaged" + damaged++;
                        rewrite(directory, name, bytes, layouts.getLast().end());
                        try {
                            check(directory, name, layout);
                        } catch (DunlinException e) {
                            errors.add(e.getMessage());
                        }
                    }
                    assertTrue(
                            errors.toString().contains("field \"" + layout.name() + "\""), layout.name() + " " + array);
                }
            }
        }
        assertTrue(damaged > 30, "arrays damaged: " + damaged);
    }

    private static List<ColumnLayout> write(Directory directory) throws IOException {
        DocumentParser parser = new DocumentParser();
        try (PagePool pool = new PagePool(0);
                LiveColumns live = new LiveColumns(pool);
                FileOutput output = FileOutput.create(directory, "sound", KIND)) {
            for (int id = 0; id < DOCUMENTS; id++) {
                String members = "\"one\":" + (id % 3 == 0 ? null : id * 7919 % 1000) + ",\"few\":"
                        + (id % 50 == 1 ? List.of(id, 2 * id) : null) + ",\"flag\":" + (id % 7 == 0);
                byte[] json = ("{" + members + "}").getBytes(StandardCharsets.UTF_8);
                live.add(id, parser.parse(json, 0, 1, json, 0, json.length).columns());
            }
            List<ColumnMerger.Source> sources =
                    List.of(new ColumnMerger.Source(live.view().all(), document -> document));
            List<ColumnLayout> layouts = ColumnMerger.merge(sources, DOCUMENTS, output, directory, "sound", _ -> {});
            output.finish();
            return layouts;
        }
    }

    private static void rewrite(Directory directory, String name, byte[] bytes, long end) throws IOException {
        try (FileOutput output = FileOutput.create(directory, name, KIND)) {
            output.writeBytes(bytes, (int) MappedFile.BODY_START, (int) (end - MappedFile.BODY_START));
            output.finish();
        }
    }

    private static void check(Directory directory, String name, ColumnLayout layout) throws IOException {
        try (MappedFile file = MappedFile.open(directory, name, KIND)) {
            new ColumnCheck(file, layout, DOCUMENTS).run();
        }
    }
}
