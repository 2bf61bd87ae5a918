package dev.dunlin.internal.fast;

import dev.dunlin.internal.io.Input;
import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.terms.DictionaryLayout;
import java.io.IOException;

/**
 * One field of a segment file: its {@link Lengths}, the words' lists and
 * their dictionary, then the pairs' lists and theirs. The lists' score bounds were computed at the average length {@code boundsAverage}.
 */
public record FieldLayout(
        String name,
        int documentCount,
        long tokenCount,
        float boundsAverage,
        long lengthsOffset,
        DictionaryLayout dictionary,
        int pairWordSize,
        DictionaryLayout pairs) {
    void write(Output output) throws IOException {
        output.writeString(name);
        output.writeVarying(documentCount);
        output.writeVarying(tokenCount);
        output.writeFloat(boundsAverage);
        output.writeVarying(lengthsOffset);
        dictionary.write(output);
        output.writeVarying(pairWordSize);
        pairs.write(output);
    }

    static FieldLayout read(Input input) {
        return new FieldLayout(
                input.readString(),
                input.readVaryingInt(),
                input.readVarying(),
                input.readFloat(),
                input.readVarying(),
                DictionaryLayout.read(input),
                input.readVaryingInt(),
                DictionaryLayout.read(input));
    }
}
