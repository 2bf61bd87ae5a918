package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.SpillBuffers;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A sealed column whose order has more than one chunk, against the model. */
class ValueOrderTest {
    private static final int DOCUMENTS = ValueOrder.CHUNK + 5000;
    private static final FileKind KIND = new FileKind("TEST", 2);

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void rangesSpanTheChunksOfTheOrder(int mostValues, @TempDir Path folder) throws IOException {
        SplittableRandom random = new SplittableRandom(Long.getLong("dunlin.seed", 1));
        Directory directory = new FileDirectory(folder);
        List<List<Object>> documents = new ArrayList<>();
        ColumnLayout layout;
        try (FileOutput output = FileOutput.create(directory, "column", KIND);
                SpillBuffers spills = new SpillBuffers(directory, "column")) {
            ColumnWriter writer = new ColumnWriter(output, spills);
            writer.start(true);
            for (int document = 0; document < DOCUMENTS; document++) {
                List<Object> values = new ArrayList<>();
                for (long value = random.nextInt(100_000), left = random.nextInt(mostValues);
                        left >= 0;
                        left--, value += 3) {
                    values.add(BigDecimal.valueOf(value));
                    writer.add(document, value);
                }
                documents.add(values);
            }
            layout = writer.finish("rank", NumberCoding.INTEGERS, null);
            output.finish();
        }
        try (MappedFile file = MappedFile.open(directory, "column", KIND)) {
            new ColumnCheck(file, layout, DOCUMENTS).run();
            new ColumnModel(documents, layout.open(file, DOCUMENTS), random).verify(8);
        }
    }
}
