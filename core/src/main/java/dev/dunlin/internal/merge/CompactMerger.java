package dev.dunlin.internal.merge;

import dev.dunlin.internal.fast.FastField;
import dev.dunlin.internal.fast.FieldLayout;
import dev.dunlin.internal.io.Directory;
import dev.dunlin.internal.io.FileKind;
import dev.dunlin.internal.io.FileOutput;
import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.io.SpillBuffers;
import dev.dunlin.internal.segment.SegmentField;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes the merged fields of a compact segment. Its writer reads each list several times, in any order. So a field is
 * first merged into a temporary file in the fast form, which has no deletions and the final document numbers.
 */
final class CompactMerger {
    private static final FileKind DRAFT = new FileKind("DRFT", 1);

    private CompactMerger() {}

    /** Makes a merger of fields that writes to an output. */
    @FunctionalInterface
    interface Mergers {
        FieldMerger to(Output output, SpillBuffers spills);
    }

    /** Writes a field in its final form. */
    @FunctionalInterface
    interface Recoder<T> {
        T write(SegmentField draft) throws IOException;
    }

    static <T> List<T> merge(
            List<String> names,
            Mergers mergers,
            Recoder<T> writer,
            int documentCount,
            Directory directory,
            String owner)
            throws IOException {
        if (names.isEmpty()) {
            return List.of();
        }
        String draftName = owner + ".draft.tmp";
        List<FieldLayout> drafts = new ArrayList<>();
        List<T> fields = new ArrayList<>();
        try (Closeable _ = () -> directory.delete(draftName)) {
            try (FileOutput draft = FileOutput.create(directory, draftName, DRAFT);
                    SpillBuffers spills = new SpillBuffers(directory, owner + ".draft")) {
                FieldMerger merger = mergers.to(draft, spills);
                for (String name : names) {
                    merger.merge(name, false).ifPresent(drafts::add);
                }
                draft.finish();
            }
            try (MappedFile file = MappedFile.open(directory, draftName, DRAFT)) {
                for (FieldLayout draft : drafts) {
                    fields.add(writer.write(new FastField(file, draft, documentCount)));
                }
            }
        }
        return fields;
    }
}
