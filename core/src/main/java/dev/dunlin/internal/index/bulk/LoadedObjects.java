package dev.dunlin.internal.index.bulk;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.merge.DocumentMap;
import dev.dunlin.internal.build.runs.RunLayout;
import dev.dunlin.internal.build.runs.RunMerger;
import dev.dunlin.internal.build.runs.TextFeeder;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.column.ParentLayout;
import dev.dunlin.internal.format.sealed.NestedLayout;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.agrona.CloseHelper;

/** The objects of a load's outermost nested fields. They wait on disk as documents do, and the load's own thread does their work. */
final class LoadedObjects implements Closeable {
    private final IndexHandle index;
    private final Fields fields;
    private final String owner;
    private final LongSupplier budgetBytes;
    private final Map<String, Path> paths = new TreeMap<>();

    /** Takes the memory that each nested field may use. */
    LoadedObjects(IndexHandle index, Fields fields, String owner, LongSupplier budgetBytes) {
        this.index = index;
        this.fields = fields;
        this.owner = owner;
        this.budgetBytes = budgetBytes;
    }

    /** Adds the objects of a parent, whose number must be higher than any before. */
    void add(int parent, ParsedDocument parsed) throws IOException {
        for (ParsedDocument.Nested each : parsed.nested()) {
            paths.computeIfAbsent(each.path(), _ -> new Path(owner + ".n" + paths.size()))
                    .add(parent, each.object());
        }
    }

    /** Writes the objects of the parents that the map keeps. */
    List<Section> write(DocumentMap parents, Bm25 bm25, Output output, Arena arena, Runnable checkpoint)
            throws IOException {
        List<Section> sections = new ArrayList<>();
        for (Map.Entry<String, Path> entry : paths.entrySet()) {
            Path path = entry.getValue();
            ParentLayout.Writer links = new ParentLayout.Writer(path.spills);
            DocumentMap objects = path.link(parents, links, arena);
            if (objects.documentCount() > 0) {
                sections.add(new NestedLayout(
                        entry.getKey(), links.finish(output), path.write(objects, bm25, output, arena, checkpoint)));
            }
        }
        return sections;
    }

    @Override
    public void close() {
        CloseHelper.closeAll(paths.values());
    }

    /** The objects of one field. */
    private final class Path implements Closeable {
        private final SpillBuffers spills;

        /** For each object: its parent : i64. */
        private final SpillBuffer parents;

        private final TextFeeder text;
        private final LoadedColumns columns;
        private final LoadedObjects nested;
        private int count;

        Path(String name) {
            spills = new SpillBuffers(index.directory(), name);
            parents = spills.add("loaded-parents");
            text = new TextFeeder(Analyzers.create(fields.analyzer()), spills, budgetBytes, Runnable::run);
            columns = new LoadedColumns(index, name, budgetBytes);
            nested = new LoadedObjects(index, fields, name, budgetBytes);
        }

        void add(int parent, ParsedDocument object) throws IOException {
            parents.writeLong(parent);
            text.add(count, object);
            columns.add(count, object);
            nested.add(count, object);
            count = Math.incrementExact(count);
        }

        /** Gives each kept object its parent's new number, and returns the objects' own. */
        DocumentMap link(DocumentMap kept, ParentLayout.Writer links, Arena arena) throws IOException {
            MemorySegment memory = parents.map(arena);
            Deletions.Editor dropped = Deletions.NONE.edit();
            for (int object = 0; object < count; object++) {
                int parent = kept.map(0, (int) Memory.longAt(memory, (long) object * Long.BYTES));
                if (parent < 0) {
                    dropped.delete(object);
                } else {
                    links.add(parent);
                }
            }
            return new DocumentMap(count, dropped.build());
        }

        List<Section> write(DocumentMap map, Bm25 bm25, Output output, Arena arena, Runnable checkpoint)
                throws IOException {
            List<Section> sections = new ArrayList<>();
            RunMerger merger = new RunMerger(map, bm25, output, spills, checkpoint, Runnable::run);
            for (RunLayout.Field field : text.finish(arena)) {
                merger.merge(field, fields.hasPositions(field.name())).ifPresent(sections::add);
            }
            sections.addAll(columns.write(map, output));
            sections.addAll(nested.write(map, bm25, output, arena, checkpoint));
            return sections;
        }

        @Override
        public void close() throws IOException {
            try (spills;
                    columns;
                    nested) {
                text.close();
            }
        }
    }
}
