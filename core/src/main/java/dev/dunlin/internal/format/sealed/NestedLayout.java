package dev.dunlin.internal.format.sealed;

import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.format.MappedField;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.column.ColumnLayout;
import dev.dunlin.internal.format.column.MissingStringsLayout;
import dev.dunlin.internal.format.column.ParentLayout;
import dev.dunlin.internal.segment.NestedObjects;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.ObjLongConsumer;
import java.util.stream.Collectors;

/**
 * The objects of one nested field. They have fields, columns and nested fields of their own, in which a document's number is
 * an object's.
 *
 * <pre>
 * entry   the field's name : string | {@link ParentLayout} | its sections, as a {@link SegmentLayout} lists them
 * </pre>
 */
public record NestedLayout(String path, ParentLayout parents, List<Section> sections) implements Section {
    /** Opens the nested fields among some sections. */
    static Map<String, NestedObjects> openAll(List<Section> sections, Context outer) {
        return SegmentLayout.all(sections, NestedLayout.class).stream()
                .collect(Collectors.toUnmodifiableMap(
                        NestedLayout::path, nested -> nested.open(outer), (first, _) -> first));
    }

    private NestedObjects open(Context outer) {
        Context context = within(outer);
        return new NestedObjects(
                parents.open(context.file()),
                SegmentLayout.all(sections, MappedField.Layout.class).stream()
                        .map(field -> field.open(context))
                        .toList(),
                SegmentLayout.all(sections, ColumnLayout.class).stream()
                        .map(column -> column.open(context.file(), context.documentCount()))
                        .toList(),
                MissingStringsLayout.in(sections),
                openAll(sections, context));
    }

    private Context within(Context outer) {
        return new Context(outer.file(), parents.objectCount(), outer.tier(), outer.bm25(), outer.cache());
    }

    @Override
    public void check(Context segment) {
        parents.check(segment.file(), segment.documentCount());
        sections.forEach(section -> section.check(within(segment)));
    }

    @Override
    public void reportSizes(int segmentDocuments, ObjLongConsumer<String> sizes) {
        sizes.accept("nested objects", parents.bytes());
        sections.forEach(section ->
                section.reportSizes(parents.objectCount(), (_, bytes) -> sizes.accept("nested objects", bytes)));
    }

    @Override
    public void write(Output output) throws IOException {
        output.writeString(path);
        parents.write(output);
        SegmentLayout.writeTagged(sections, output);
    }

    /** Reads the entry up to its sections. */
    static NestedLayout readStart(Input input) {
        NestedLayout start = new NestedLayout(input.readString(), ParentLayout.read(input), List.of());
        if (start.parents.objectCount() <= 0) {
            throw new IllegalArgumentException("a nested field has no objects");
        }
        return start;
    }
}
