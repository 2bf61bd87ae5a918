package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.format.column.LongsLayout.LongsWriter;
import dev.dunlin.internal.segment.NestedObjects;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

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
        return new Links(parents.open(file), starts.open(file), 0);
    }

    /** Reads the two arrays of a live segment, whose writer knows the most objects in a parent. */
    public static NestedObjects.Parents link(Longs parents, Longs starts, int mostObjects) {
        return new Links(parents, starts, mostObjects);
    }

    /** A sealed segment's links are read once at first need, for a summary that takes a bit of the heap for each object. */
    private static final class Links implements NestedObjects.Parents {
        @SuppressWarnings("ArrayRecordComponent") // Nothing compares it.
        private record Summary(int mostObjects, long @Nullable [] lastObjects) {}

        private final Longs parents;
        private final Longs starts;

        /** Threads may race to make it, since they make equal ones, and its fields are final. */
        private @Nullable Summary summary;

        Links(Longs parents, Longs starts, int mostObjects) {
            this.parents = parents;
            this.starts = starts;
            summary = mostObjects == 0 ? null : new Summary(mostObjects, null);
        }

        @Override
        public int objectCount() {
            return (int) parents.size();
        }

        @Override
        public int parentOf(int object) {
            return (int) parents.get(object);
        }

        @Override
        public void parentsOf(int[] objects, int count, long[] found) {
            for (int i = 0; i < count; i++) {
                found[i] = objects[i];
            }
            parents.gather(found, count);
        }

        @Override
        public int firstOf(int parent) {
            return (int) (parent < starts.size() ? starts.get(parent) : parents.size());
        }

        @Override
        public int mostObjects() {
            return summary().mostObjects;
        }

        @Override
        public long @Nullable [] lastObjects() {
            return summary().lastObjects;
        }

        private Summary summary() {
            Summary known = summary;
            if (known == null) {
                long[] lasts = new long[Math.ceilDiv(objectCount(), Long.SIZE)];
                int most = 1;
                for (int parent = 0, first = 0, end; parent < starts.size(); parent++, first = end) {
                    end = firstOf(parent + 1);
                    most = Math.max(most, end - first);
                    if (end > first) {
                        lasts[(end - 1) >>> 6] |= 1L << (end - 1);
                    }
                }
                known = new Summary(most, lasts);
                summary = known;
            }
            return known;
        }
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
