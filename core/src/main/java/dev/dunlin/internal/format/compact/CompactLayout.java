package dev.dunlin.internal.format.compact;

import dev.dunlin.internal.base.bits.BitInput;
import dev.dunlin.internal.base.bits.Counts;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.FieldCheck;
import dev.dunlin.internal.format.MappedField;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.compact.CompactList.CompactBuffers;
import dev.dunlin.internal.format.compact.CompactList.Positions;
import dev.dunlin.internal.format.compact.baskets.Basket;
import dev.dunlin.internal.format.compact.cache.CachedField;
import dev.dunlin.internal.format.compact.skips.SkipShape;
import dev.dunlin.internal.format.postings.Lengths;
import dev.dunlin.internal.format.terms.DictionaryLayout;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Norms;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.ObjLongConsumer;
import java.util.stream.Stream;

/**
 * Where a compact field lies.
 *
 * <pre>
 * field    {@link Lengths} | spans, if they differ | lists | baskets | offsets | dictionary
 * spans    like the lengths, for each document's last position plus one
 * lists    those that words share, then one for each long word; each on a byte boundary: {@link ListHeader}
 * baskets  each on a byte boundary: a {@link Basket} | all its {@link Counts} | all its {@link Positions}
 * offsets  where each list and each basket starts, and where the last one ends : i64
 * </pre>
 *
 * In the dictionary a term's place is no offset, but the number of lists before it, above the number of short words
 * before it in 32 bits. Both grow by one at a time, so they cost what lengths of lists would.
 *
 * @param spansOffset the same as {@code lengthsOffset} if no position passes its document's length
 * @param spentBits what the lists and baskets hold, by the ordinal of each {@link Purpose}
 */
public record CompactLayout(
        String name,
        int documentCount,
        long tokenCount,
        float boundsAverage,
        CompactOptions options,
        long lengthsOffset,
        long spansOffset,
        long listsOffset,
        int listCount,
        long shortWords,
        long offsetsOffset,
        DictionaryLayout dictionary,
        List<Long> spentBits,
        boolean omitsPositions)
        implements MappedField.Layout {
    static final int LIST_SHIFT = 32;
    static final long MAX_SHORT_WORDS = (1L << LIST_SHIFT) - 1;

    public long bitsFor(Purpose purpose) {
        return spentBits.get(purpose.index());
    }

    @Override
    public CompactField open(Context segment) {
        return new CompactField(segment, this);
    }

    @Override
    public void check(Context segment) {
        new FieldCheck(open(segment), segment.bm25(), false).checkWords();
    }

    /** What fills up bytes, and the offsets, count as headers. */
    @Override
    public void reportSizes(int segmentDocuments, ObjLongConsumer<String> sizes) {
        long headers = dictionary.blocksOffset() - listsOffset;
        for (Purpose purpose : Purpose.values()) {
            long bytes = bitsFor(purpose) / Byte.SIZE;
            sizes.accept(purpose.section, bytes);
            headers -= bytes;
        }
        sizes.accept("list headers", headers);
        sizes.accept("lengths", listsOffset - lengthsOffset);
        sizes.accept("terms", dictionary.end() - dictionary.blocksOffset());
    }

    @Override
    public void write(Output output) throws IOException {
        output.writeString(name);
        output.writeVarints(documentCount, tokenCount);
        output.writeFloat(boundsAverage);
        options.write(output);
        output.writeVarints(lengthsOffset, spansOffset, listsOffset, listCount, shortWords, offsetsOffset);
        dictionary.write(output);
        for (long bits : spentBits) {
            output.writeVarying(bits);
        }
    }

    public static CompactLayout read(Input input, boolean omitsPositions) {
        return new CompactLayout(
                input.readString(),
                input.readVaryingInt(),
                input.readVarying(),
                input.readFloat(),
                CompactOptions.read(input),
                input.readVarying(),
                input.readVarying(),
                input.readVarying(),
                input.readVaryingInt(),
                input.readVarying(),
                input.readVarying(),
                DictionaryLayout.read(input),
                Stream.generate(input::readVarying)
                        .limit(Purpose.values().length)
                        .toList(),
                omitsPositions);
    }

    /** Reads a {@link CompactLayout}. Any thread may use it. */
    public static final class CompactField extends MappedField<CompactLayout> {
        final Object identity = new Object();

        final SkipShape skips;

        final Lengths spans;

        private final CachedField cached;

        CompactField(Section.Context segment, CompactLayout layout) {
            super(segment.file(), layout, segment.documentCount());
            skips = layout.options().skips();
            spans = new Lengths(file, layout.spansOffset(), layout.documentCount(), segmentDocuments);
            cached = new CachedField(segment.cache(), this, segmentDocuments, segment.bm25(), layout.boundsAverage());
        }

        private boolean isShort(TermEntry entry) {
            return entry.size() < layout.options().basketThreshold();
        }

        @Override
        public Postings queryPostings(TermEntry entry, Norms norms, boolean positions, Scratch scratch) {
            Postings held = isShort(entry) ? null : cached.open(entry, norms, positions, scratch);
            return held != null ? held : postings(entry, norms, scratch);
        }

        @Override
        public Postings postings(TermEntry entry, Norms norms, Scratch scratch) {
            if (isShort(entry)) {
                return scratch.take(BasketList.KEY).open(this, entry.start() & CompactLayout.MAX_SHORT_WORDS, norms);
            }
            double drift = Saturation.drift(layout.boundsAverage(), norms.averageLength());
            BitInput input =
                    moveToRecord(entry.start() >>> CompactLayout.LIST_SHIFT, scratch.shared(CompactBuffers.KEY).input);
            int lanes = Math.toIntExact(input.readGamma());
            if (lanes > 0) {
                return scratch.take(SkipList.KEY).open(this, input, lanes, 0, drift);
            }
            VirtualList list = scratch.take(VirtualList.KEY).open(this);
            for (long left = Objects.checkIndex(input.readGamma(), SharedLists.LISTS_PER_WORD); left >= 0; left--) {
                long number = input.readDelta();
                int lane = Math.toIntExact(input.readGamma());
                long resume = input.position();
                lanes = Math.toIntExact(moveToRecord(number, input).readGamma());
                list.add(scratch.take(SkipList.KEY).open(this, input, lanes, lane, drift), scratch);
                input.moveTo(resume);
            }
            return list;
        }

        /** Verifies the list or basket that has so many before it, and moves the input to its start. */
        BitInput moveToRecord(long number, BitInput input) {
            long slot = layout.offsetsOffset() + number * Long.BYTES;
            file.verify(slot, slot + 2 * Long.BYTES);
            long start = layout.listsOffset() + Memory.longAt(memory, slot);
            file.verify(start, layout.listsOffset() + Memory.longAt(memory, slot + Long.BYTES));
            return input.moveTo(memory, start * Byte.SIZE);
        }

        /** Drops the field's lists from the cache. Call it before the file is unmapped. */
        public void close() {
            cached.close();
        }
    }
}
