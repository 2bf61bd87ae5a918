package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The objects of one nested field in a segment, as a segment of their own, in which each object is a document with no id. They
 * are numbered in the order of their <i>parents</i>: the documents that hold them, or the objects of an outer nested field.
 */
public final class NestedObjects implements Segment {
    /** Which objects belong to which parent. Any thread may use it. */
    public interface Parents {
        int objectCount();

        int parentOf(int object);

        /** Returns how many objects the parents before this one have. Any number from 0 on is a parent. */
        int firstOf(int parent);

        /** Returns at least 1, and at least as many objects as any parent has. */
        int mostObjects();

        /** Writes the parent of each of some objects. */
        default void parentsOf(int[] objects, int count, long[] parents) {
            for (int i = 0; i < count; i++) {
                parents[i] = parentOf(objects[i]);
            }
        }

        /** Returns a bitmap of each parent's last object, to be read only, or null if none is kept. */
        default long @Nullable [] lastObjects() {
            return null;
        }

        /** Returns the links from these objects' parents to the objects within them. */
        default Parents through(Parents inner) {
            return new Chain(this, inner);
        }

        /** Returns the objects of deleted parents. */
        default Deletions deletedWith(Deletions parents) {
            Deletions.Editor objects = Deletions.NONE.edit();
            for (int parent = parents.next(0); parent >= 0; parent = parents.next(parent + 1)) {
                for (int object = firstOf(parent), end = firstOf(parent + 1); object < end; object++) {
                    objects.delete(object);
                }
            }
            return objects.build();
        }
    }

    private record Chain(Parents outer, Parents inner) implements Parents {
        @Override
        public int objectCount() {
            return inner.objectCount();
        }

        @Override
        public int parentOf(int object) {
            return outer.parentOf(inner.parentOf(object));
        }

        @Override
        public int firstOf(int parent) {
            return inner.firstOf(outer.firstOf(parent));
        }

        @Override
        public int mostObjects() {
            return Math.clamp((long) outer.mostObjects() * inner.mostObjects(), 1, Limits.MAX_NESTED_OBJECTS);
        }
    }

    private record NoObjects(int objectCount, int mostObjects) implements Parents {
        @Override
        public int parentOf(int object) {
            throw new IndexOutOfBoundsException(object);
        }

        @Override
        public int firstOf(int parent) {
            return 0;
        }
    }

    /** Stands in where a segment has no object of a field. */
    public static final NestedObjects NONE =
            new NestedObjects(new NoObjects(0, 1), List.of(), List.of(), MissingStrings.NONE, Map.of());

    private final Parents parents;
    private final List<SegmentField> fields;
    private final List<Column> columns;
    private final MissingStrings missingStrings;
    private final Map<String, NestedObjects> nested;
    private final Map<String, SegmentField> fieldsByName = new HashMap<>();
    private final Map<String, Column> numbers = new HashMap<>();
    private final Map<String, Column> keywords = new HashMap<>();

    public NestedObjects(
            Parents parents,
            List<? extends SegmentField> fields,
            List<? extends Column> columns,
            MissingStrings missingStrings,
            Map<String, NestedObjects> nested) {
        this.parents = parents;
        this.fields = List.copyOf(fields);
        this.columns = List.copyOf(columns);
        this.missingStrings = missingStrings;
        this.nested = nested;
        fields.forEach(field -> fieldsByName.put(field.name(), field));
        columns.forEach(column -> (column instanceof KeywordColumn ? keywords : numbers).put(column.name(), column));
    }

    /** Returns a segment's objects of one of its outermost nested fields. */
    public static NestedObjects in(Segment segment, String path) {
        return segment.nested().getOrDefault(path, NONE);
    }

    public Parents parents() {
        return parents;
    }

    @Override
    public int documentCount() {
        return parents.objectCount();
    }

    @Override
    public List<SegmentField> fields() {
        return fields;
    }

    @Override
    public @Nullable SegmentField field(String name) {
        return fieldsByName.get(name);
    }

    @Override
    public List<Column> columns() {
        return columns;
    }

    @Override
    public @Nullable Column numbers(String name) {
        return numbers.get(name);
    }

    @Override
    public @Nullable KeywordColumn keywords(String name) {
        return (KeywordColumn) keywords.get(name);
    }

    @Override
    public MissingStrings missingStrings() {
        return missingStrings;
    }

    @Override
    public Map<String, NestedObjects> nested() {
        return nested;
    }

    @Override
    public int find(byte[] id, int offset, int length) {
        return -1;
    }

    @Override
    public void readId(int document, ByteRun out) {
        out.clear();
    }

    @Override
    public boolean storesSource() {
        return false;
    }

    @Override
    public boolean readSource(int document, ByteRun out, Scratch scratch) {
        return false;
    }

    @Override
    public IdKey.Cursor idKeys() {
        return () -> IdKey.END;
    }
}
