package dev.dunlin.internal.format.compact.weighted;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileDirectory;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.format.compact.factor.Row;
import dev.dunlin.internal.format.terms.Dictionary;
import dev.dunlin.internal.format.terms.DictionaryLayout;
import dev.dunlin.internal.format.terms.DictionaryWriter;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Rows written to a file of their own and opened again. */
record StoredMatrix(WeightedField field, List<TermEntry> entries, long metaTermBytes, long listBytes)
        implements AutoCloseable {
    private static final FileKind KIND = new FileKind("TEST", 2);

    static StoredMatrix write(Path parent, List<Row> rows, int documents, Factoring factoring) throws IOException {
        return write(parent, new MatrixField(rows), documents, factoring);
    }

    static StoredMatrix write(Path parent, MatrixField source, int documents, Factoring factoring) throws IOException {
        Directory directory = new FileDirectory(Files.createTempDirectory(parent, "matrix"));
        DictionaryLayout layout;
        long metaTermsEnd;
        try (FileOutput output = FileOutput.create(directory, "lists", KIND);
                SpillBuffers spills = new SpillBuffers(directory, "lists")) {
            DictionaryWriter dictionary = new DictionaryWriter(spills);
            metaTermsEnd = new WeightedWriter(source, documents, factoring, output, _ -> {}).write(dictionary);
            layout = dictionary.finish(output);
            output.finish();
        }
        MappedFile file = MappedFile.open(directory, "lists", KIND);
        List<TermEntry> entries = new ArrayList<>();
        for (TermCursor terms = new Dictionary(file, layout).cursor(); terms.next(); ) {
            entries.add(terms.entry().copy());
        }
        return new StoredMatrix(
                new WeightedField(
                        file, new WeightedLayout(FieldKind.WEIGHTS.storedName("v"), 0, 0, 0, 0, 0, layout), documents),
                entries,
                metaTermsEnd - MappedFile.BODY_START,
                layout.blocksOffset() - MappedFile.BODY_START);
    }

    @Override
    public void close() {
        field.file.close();
    }
}
