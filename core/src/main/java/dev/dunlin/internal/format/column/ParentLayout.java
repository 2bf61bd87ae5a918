package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.format.column.LongsLayout.LongsWriter;
import dev.dunlin.internal.segment.NestedObjects;
import java.io.IOException;

/**
 * The links between the objects of a nested field and their parents. One object in each parent needs no bytes.
 *
 * <pre>
 * parents   each object's parent
 * starts    each parent's first object, up to the last parent that has one
 * </pre>
 */
public record ParentLayout(LongsLayout parents, LongsLayout starts) {
    /** Takes each object's parent in order, then writes both arrays. */
    public static final class Writer {
        private final LongsWriter parents;
        private final LongsWriter starts;

        public Writer(SpillBuffers spills) {
            parents = new LongsWriter(spills, "parents");
            starts = new LongsWriter(spills, "first-objects");
        }

        public void add(int parent) throws IOException {
            while (starts.size() <= parent) {
                starts.add(parents.size());
            }
            parents.add(parent);
        }

        public ParentLayout finish(Output output) throws IOException {
            return new ParentLayout(parents.finish(output), starts.finish(output));
        }
    }

    public int objectCount() {
        return Math.toIntExact(parents.size());
    }

    public long bytes() {
        return parents.bytes() + starts.bytes();
    }

    public NestedObjects.Parents open(MappedFile file) {
        return link(parents.open(file), starts.open(file));
    }

    /** Reads the two arrays, of any tier. */
    public static NestedObjects.Parents link(Longs parents, Longs starts) {
        return NestedObjects.Parents.of(
                (int) parents.size(), object -> (int) parents.get(object), (int) starts.size(), parent ->
                        (int) starts.get(parent));
    }

    /** Verifies that each array says what the other does, of so many parents. */
    public void check(MappedFile file, int parentCount) {
        NestedObjects.Parents links = open(file);
        boolean sound = starts.size() <= parentCount && links.firstOf(0) == 0;
        for (int parent = 0; sound && parent < starts.size(); parent++) {
            int end = links.firstOf(parent + 1);
            sound = links.firstOf(parent) <= end && end <= objectCount();
            for (int object = links.firstOf(parent); sound && object < end; object++) {
                sound = links.parentOf(object) == parent;
            }
        }
        if (!sound) {
            throw file.corrupt(parents.offset(), "the nested objects and their parents do not agree");
        }
    }

    public void write(Output output) throws IOException {
        parents.write(output);
        starts.write(output);
    }

    public static ParentLayout read(Input input) {
        return new ParentLayout(LongsLayout.read(input), LongsLayout.read(input));
    }
}
