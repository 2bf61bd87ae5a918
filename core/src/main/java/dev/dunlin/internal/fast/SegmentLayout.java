package dev.dunlin.internal.fast;

import dev.dunlin.internal.column.ColumnLayout;
import dev.dunlin.internal.column.SerialLayout;
import dev.dunlin.internal.ids.IdLayout;
import dev.dunlin.internal.io.FileKind;
import dev.dunlin.internal.io.Input;
import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.scoring.Bm25;
import dev.dunlin.internal.store.StoreLayout;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The table of contents of a segment file.
 *
 * <pre>
 * stored text, if kept | ids | each field | each column | gaps in the serials | this table | where the table starts : i64
 *
 * table   k1 : f32 | b : f32 | ids | text kept? : u8 | store, if so | number of fields : varying | each field
 *         | only if there is a column or a gap: number of columns : varying | each column | gaps
 * </pre>
 */
public record SegmentLayout(
        Bm25 bm25,
        IdLayout ids,
        @Nullable StoreLayout store,
        List<FieldLayout> fields,
        List<ColumnLayout> columns,
        SerialLayout serials) {
    /** The tag and format version of a fast segment. */
    public static final FileKind KIND = new FileKind("FAST", 1);

    /** Writes the table, which ends the file's body. */
    public void write(Output output) throws IOException {
        long start = output.position();
        output.writeFloat(bm25.k1());
        output.writeFloat(bm25.b());
        ids.write(output);
        output.writeByte(store == null ? 0 : 1);
        if (store != null) {
            store.write(output);
        }
        output.writeVarying(fields.size());
        for (FieldLayout field : fields) {
            field.write(output);
        }
        if (!columns.isEmpty() || serials.dropped() > 0) {
            output.writeVarying(columns.size());
            for (ColumnLayout column : columns) {
                column.write(output);
            }
            serials.write(output);
        }
        output.writeLong(start);
    }

    static SegmentLayout read(MappedFile file) {
        long pointer = file.bodyEnd() - Long.BYTES;
        file.verify(pointer, file.bodyEnd());
        long start = Memory.longAt(file.memory(), pointer);
        file.verify(start, pointer);
        try {
            Input input = new Input().moveTo(file.memory(), start);
            Bm25 bm25 = new Bm25(input.readFloat(), input.readFloat());
            IdLayout ids = IdLayout.read(input);
            StoreLayout store = input.readByte() == 0 ? null : StoreLayout.read(input);
            List<FieldLayout> fields = new ArrayList<>();
            for (long left = input.readVarying(); left > 0; left--) {
                fields.add(FieldLayout.read(input));
            }
            List<ColumnLayout> columns = new ArrayList<>();
            SerialLayout serials = SerialLayout.NO_GAPS;
            if (input.position() < pointer) {
                for (long left = input.readVarying(); left > 0; left--) {
                    columns.add(ColumnLayout.read(input));
                }
                serials = SerialLayout.read(input);
            }
            return new SegmentLayout(bm25, ids, store, List.copyOf(fields), List.copyOf(columns), serials);
        } catch (IndexOutOfBoundsException | ArithmeticException | DunlinException e) {
            throw file.corrupt(start, "the table of contents cannot be read: " + e.getMessage());
        }
    }
}
