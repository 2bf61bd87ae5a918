package dev.dunlin.internal.format.sealed;

import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.format.MappedField;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.column.ColumnLayout;
import dev.dunlin.internal.format.column.MissingStringsLayout;
import dev.dunlin.internal.format.column.SerialLayout;
import dev.dunlin.internal.format.compact.CompactLayout;
import dev.dunlin.internal.format.compact.weighted.WeightedLayout;
import dev.dunlin.internal.format.fast.FieldLayout;
import dev.dunlin.internal.format.ids.IdLayout;
import dev.dunlin.internal.format.store.BlockStore;
import dev.dunlin.internal.format.store.SymbolStore;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The table of contents of a segment file.
 *
 * <pre>
 * each section | this table | where the table starts : i64
 *
 * table   tier : string | k1 : f32 | b : f32 | sections : varint | for each {@link Section}: its tag : string | its entry
 * </pre>
 *
 * Format version 1 has no tags. It lists the kinds in a fixed order, each but the ids and the serials after its count.
 */
public record SegmentLayout(Tier tier, Bm25 bm25, List<Section> sections) {
    /** The tag and format version of a segment. */
    public static final FileKind KIND = new FileKind("SGMT", 2);

    /** A kind of section. A new structure, or a new form of one, takes a new tag, which an older version refuses by name. */
    private record Kind(
            String tag, Class<? extends Section> type, boolean omitsPositions, Function<Input, Section> reader) {
        Kind(String tag, Class<? extends Section> type, Function<Input, Section> reader) {
            this(tag, type, false, reader);
        }

        boolean covers(Section section) {
            return type.isInstance(section)
                    && omitsPositions == (section instanceof MappedField.Layout field && field.omitsPositions());
        }
    }

    private static final List<Kind> KINDS = List.of(
            new Kind("ids", IdLayout.class, input -> IdLayout.read(input, false)),
            new Kind("stored-symbols", SymbolStore.class, SymbolStore::read),
            new Kind("stored-blocks", BlockStore.class, BlockStore::read),
            new Kind("fast-field", FieldLayout.class, input -> FieldLayout.read(input, false)),
            new Kind("fast-counts", FieldLayout.class, true, input -> FieldLayout.read(input, true)),
            new Kind("compact-field", CompactLayout.class, input -> CompactLayout.read(input, false)),
            new Kind("compact-counts", CompactLayout.class, true, input -> CompactLayout.read(input, true)),
            new Kind("weighted-field", WeightedLayout.class, WeightedLayout::read),
            new Kind("column", ColumnLayout.class, ColumnLayout::read),
            new Kind("missing-strings", MissingStringsLayout.class, MissingStringsLayout::read),
            new Kind("nested", NestedLayout.class, NestedLayout::readStart),
            new Kind("serials", SerialLayout.class, SerialLayout::read));

    /** Returns the sections of one kind, in order. */
    <T> List<T> all(Class<T> type) {
        return all(sections, type);
    }

    static <T> List<T> all(List<Section> sections, Class<T> type) {
        return sections.stream().filter(type::isInstance).map(type::cast).toList();
    }

    /** Writes the table, which ends the file's body. */
    public void write(Output output) throws IOException {
        long start = output.position();
        output.writeString(tier.toString());
        output.writeFloat(bm25.k1());
        output.writeFloat(bm25.b());
        writeTagged(sections, output);
        output.writeLong(start);
    }

    static void writeTagged(List<Section> sections, Output output) throws IOException {
        output.writeVarying(sections.size());
        for (Kind kind : KINDS) {
            for (Section section : sections.stream().filter(kind::covers).toList()) {
                output.writeString(kind.tag);
                section.write(output);
            }
        }
    }

    static SegmentLayout read(MappedFile file) {
        long pointer = file.bodyEnd() - Long.BYTES;
        file.verify(pointer, file.bodyEnd());
        long start = Memory.longAt(file.memory(), pointer);
        file.verify(start, pointer);
        try {
            Input input = new Input().moveTo(file.memory(), start);
            Tier tier = tier(input.readString(), file);
            Bm25 bm25 = new Bm25(input.readFloat(), input.readFloat());
            SegmentLayout layout = new SegmentLayout(
                    tier, bm25, file.version() == 1 ? readVersion1(input) : readTagged(input, file, 0));
            if (layout.all(IdLayout.class).size() != 1
                    || layout.all(SerialLayout.class).size() != 1) {
                throw new IllegalArgumentException("it must list the ids and the serials once each");
            }
            return layout;
        } catch (IndexOutOfBoundsException | ArithmeticException | IllegalArgumentException | DunlinException e) {
            if (e instanceof DunlinException known && known.kind() == DunlinException.Kind.UNSUPPORTED_FORMAT) {
                throw known;
            }
            throw file.corrupt(start, "the table of contents cannot be read: " + e.getMessage());
        }
    }

    private static List<Section> readVersion1(Input input) {
        List<Section> sections = new ArrayList<>(List.of(IdLayout.read(input, true)));
        List<Function<Input, Section>> counted = List.of(
                BlockStore::read,
                in -> FieldLayout.read(in, false),
                in -> CompactLayout.read(in, false),
                WeightedLayout::read,
                ColumnLayout::read);
        for (Function<Input, Section> reader : counted) {
            for (long left = input.readVarying(); left > 0; left--) {
                sections.add(reader.apply(input));
            }
        }
        sections.add(SerialLayout.read(input));
        return sections;
    }

    private static List<Section> readTagged(Input input, MappedFile file, int depth) {
        if (depth > Limits.MAX_NESTED_FIELDS) {
            throw new IllegalArgumentException("its nested fields lie too deep");
        }
        List<Section> sections = new ArrayList<>();
        for (long left = input.readVarying(); left > 0; left--) {
            Section section = kind(input.readString(), file).reader.apply(input);
            sections.add(
                    section instanceof NestedLayout start
                            ? new NestedLayout(start.path(), start.parents(), readTagged(input, file, depth + 1))
                            : section);
        }
        return sections;
    }

    private static Kind kind(String tag, MappedFile file) {
        for (Kind kind : KINDS) {
            if (kind.tag.equals(tag)) {
                return kind;
            }
        }
        throw unknown("section", tag, file);
    }

    private static Tier tier(String name, MappedFile file) {
        try {
            return Tier.of(name);
        } catch (DunlinException _) {
            throw unknown("tier", name, file);
        }
    }

    /** A name has passed its checksum, so an unknown one is no damage, and a repair must not drop the file. */
    private static RuntimeException unknown(String what, String name, MappedFile file) {
        return name.matches("[a-z0-9-]{1,64}")
                ? file.unsupported("the " + what + " " + name)
                : new IllegalArgumentException("it does not name a " + what);
    }
}
