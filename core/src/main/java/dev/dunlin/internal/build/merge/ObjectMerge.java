package dev.dunlin.internal.build.merge;

import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.format.column.ParentLayout;
import dev.dunlin.internal.segment.NestedObjects;
import dev.dunlin.internal.segment.SegmentView;
import java.io.IOException;
import java.util.List;
import java.util.function.IntConsumer;

/** One nested field's objects in the sources of a merge. Those of deleted parents count as deleted. */
final class ObjectMerge {
    private final List<NestedObjects> objects;
    private final List<SegmentView> views;

    ObjectMerge(List<SegmentView> sources, String path) {
        objects = sources.stream()
                .map(source -> NestedObjects.in(source.segment(), path))
                .toList();
        views = sources.stream()
                .map(source -> {
                    NestedObjects own = NestedObjects.in(source.segment(), path);
                    return new SegmentView(own, own.parents().deletedWith(source.deletions()));
                })
                .toList();
    }

    /** Returns the outermost nested fields that the sources have objects of, sorted. */
    static List<String> pathsIn(List<SegmentView> sources) {
        return sources.stream()
                .flatMap(source -> source.segment().nested().keySet().stream())
                .distinct()
                .sorted()
                .toList();
    }

    List<SegmentView> views() {
        return views;
    }

    /** Links the kept objects to the new numbers of their parents. */
    ParentLayout writeParents(DocumentMap parents, SpillBuffers spills, Output output, IntConsumer progress)
            throws IOException {
        ParentLayout.Writer writer = new ParentLayout.Writer(spills);
        for (int source = 0; source < objects.size(); source++) {
            NestedObjects.Parents links = objects.get(source).parents();
            for (int object = 0; object < links.objectCount(); object++, progress.accept(1)) {
                int parent = parents.map(source, links.parentOf(object));
                if (parent >= 0) {
                    writer.add(parent);
                }
            }
        }
        return writer.finish(output);
    }
}
