package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.segment.MissingStrings;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ObjLongConsumer;

/**
 * A segment's {@link MissingStrings}. It lies wholly in the table of contents, and is left out if nothing is missing.
 *
 * <pre>
 * entry   all? : u8 | fields : varint | each field's name : string
 * </pre>
 */
public record MissingStringsLayout(MissingStrings missing) implements Section {
    /** Returns the section, if one is needed. */
    public static List<Section> of(MissingStrings missing) {
        return missing.equals(MissingStrings.NONE) ? List.of() : List.of(new MissingStringsLayout(missing));
    }

    /** Returns what some sections say is missing. */
    public static MissingStrings in(List<Section> sections) {
        return sections.stream()
                .map(section ->
                        section instanceof MissingStringsLayout(MissingStrings missing) ? missing : MissingStrings.NONE)
                .reduce(MissingStrings.NONE, MissingStrings::and);
    }

    @Override
    public void write(Output output) throws IOException {
        output.writeByte(missing.all() ? 1 : 0);
        output.writeVarying(missing.prose().size());
        for (String field : new TreeSet<>(missing.prose())) {
            output.writeString(field);
        }
    }

    public static MissingStringsLayout read(Input input) {
        boolean all = input.readByte() != 0;
        Set<String> prose = new HashSet<>();
        for (long left = input.readVarying(); left > 0; left--) {
            prose.add(input.readString());
        }
        return new MissingStringsLayout(new MissingStrings(all, prose));
    }

    @Override
    public void reportSizes(int segmentDocuments, ObjLongConsumer<String> sizes) {
        // Its few bytes count among the "other" ones.
    }

    @Override
    public void check(Context segment) {
        // Any names are possible.
    }
}
