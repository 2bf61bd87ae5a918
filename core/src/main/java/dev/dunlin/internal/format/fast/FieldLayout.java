package dev.dunlin.internal.format.fast;

import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.format.FieldCheck;
import dev.dunlin.internal.format.MappedField;
import dev.dunlin.internal.format.postings.Lengths;
import dev.dunlin.internal.format.terms.DictionaryLayout;
import java.io.IOException;
import java.util.function.ObjLongConsumer;

/**
 * One field of the fast tier: its {@link Lengths}, the words' lists and their dictionary, then the bigrams' lists and
 * theirs.
 */
public record FieldLayout(
        String name,
        int documentCount,
        long tokenCount,
        float boundsAverage,
        long lengthsOffset,
        DictionaryLayout dictionary,
        int pairWordSize,
        DictionaryLayout pairs,
        boolean omitsPositions)
        implements MappedField.Layout {
    @Override
    public FastField open(Context segment) {
        return new FastField(segment.file(), this, segment.documentCount());
    }

    @Override
    public void check(Context segment) {
        FastField field = open(segment);
        FieldCheck check = new FieldCheck(field, segment.bm25(), true);
        check.checkBigrams(field.pairs());
        check.checkWords();
    }

    @Override
    public void reportSizes(int segmentDocuments, ObjLongConsumer<String> sizes) {
        long lengths = Lengths.bytes(documentCount, segmentDocuments);
        sizes.accept("postings", dictionary.blocksOffset() - lengthsOffset - lengths);
        sizes.accept("terms", dictionary.end() - dictionary.blocksOffset());
        sizes.accept("pairs", pairs.end() - dictionary.end());
        sizes.accept("lengths", lengths);
    }

    @Override
    public void write(Output output) throws IOException {
        output.writeString(name);
        output.writeVarints(documentCount, tokenCount);
        output.writeFloat(boundsAverage);
        output.writeVarying(lengthsOffset);
        dictionary.write(output);
        output.writeVarying(pairWordSize);
        pairs.write(output);
    }

    public static FieldLayout read(Input input, boolean omitsPositions) {
        return new FieldLayout(
                input.readString(),
                input.readVaryingInt(),
                input.readVarying(),
                input.readFloat(),
                input.readVarying(),
                DictionaryLayout.read(input),
                input.readVaryingInt(),
                DictionaryLayout.read(input),
                omitsPositions);
    }
}
