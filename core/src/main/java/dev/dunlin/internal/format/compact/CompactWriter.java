package dev.dunlin.internal.format.compact;

import dev.dunlin.internal.base.bits.BitOutput;
import dev.dunlin.internal.base.bits.Counts;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.format.compact.Purpose.Spending;
import dev.dunlin.internal.format.compact.baskets.Basket;
import dev.dunlin.internal.format.compact.baskets.BasketWriter;
import dev.dunlin.internal.format.compact.skips.SkipObserver;
import dev.dunlin.internal.format.terms.DictionaryWriter;
import dev.dunlin.internal.segment.PostingWalk;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.agrona.collections.IntArrayList;

/** Recodes text fields, one after another, in the {@link CompactLayout}. One thread owns it. */
public final class CompactWriter {
    private final Output output;
    private final CompactOptions wanted;
    private final int documentCount;
    private final Bm25 bm25;
    private final IntConsumer progress;
    private final SpillBuffer baskets;
    private final SpillBuffer basketEnds;
    private final SpillBuffer offsets;
    private final SpillBuffer trial;
    private final DictionaryWriter dictionary;
    private long listsOffset;
    private int listCount;
    private long shortWords;

    /** The progress hears of postings done, and may throw to cancel. */
    public CompactWriter(
            Output output,
            SpillBuffers spills,
            CompactOptions options,
            int documentCount,
            Bm25 bm25,
            IntConsumer progress) {
        this.output = output;
        this.wanted = options;
        this.documentCount = documentCount;
        this.bm25 = bm25;
        this.progress = progress;
        baskets = spills.add("baskets");
        basketEnds = spills.add("basket-ends");
        offsets = spills.add("list-offsets");
        trial = spills.add("trial");
        dictionary = new DictionaryWriter(spills);
    }

    /** Writes a field of the fast tier, whose documents keep their numbers. */
    public CompactLayout write(SegmentField field) throws IOException {
        return write(field, SkipObserver.NONE);
    }

    /** Does the same, and tells an observer of the skips that it keeps. */
    public CompactLayout write(SegmentField field, SkipObserver observer) throws IOException {
        Norms norms = new Norms().set(bm25, Bm25.averageLength(field.tokenCount(), field.documentCount()));

        Spending spending = new Spending(observer);
        CompactOptions options = wanted.fitting(field.documentCount(), field.tokenCount());
        long lengthsOffset = output.position();
        long spansOffset;
        try (Arena arena = Arena.ofConfined()) {
            PostingWalk walk = new PostingWalk(norms, progress);
            SourceField source = new SourceField(field, documentCount, options, walk, arena.allocate(documentCount));
            spansOffset = source.writeLengthsAndSpans(output);
            listsOffset = output.position();
            listCount = 0;
            shortWords = 0;
            offsets.writeLong(0);
            writeTerms(source, spending);
        }
        long offsetsOffset = writeBasketsAndOffsets();
        return new CompactLayout(
                field.name(),
                field.documentCount(),
                field.tokenCount(),
                norms.averageLength(),
                options,
                lengthsOffset,
                spansOffset,
                listsOffset,
                listCount,
                shortWords,
                offsetsOffset,
                dictionary.finish(output),
                spending.totals(),
                !field.hasPositions());
    }

    private void writeTerms(SourceField source, Spending spending) throws IOException {
        SegmentField field = source.field();
        int threshold = source.options().basketThreshold();
        ListWriter lists = new ListWriter(output, source, spending);
        BasketFiller filler = new BasketFiller(source, spending);
        SharedLists.Keeper keeper = (row, words) -> {
            lists.write(row, words);
            return endList();
        };
        SharedLists shared = new SharedLists(source, trial, keeper, () -> progress.accept(Blocks.BATCH));
        shared.write(field.terms(), threshold);
        for (TermCursor terms = field.terms(); terms.next(); ) {
            TermEntry entry = terms.entry();
            long start = place();
            if (entry.size() < threshold) {
                filler.add(source.list().open(field, entry), entry.size());
                if (++shortWords > CompactLayout.MAX_SHORT_WORDS) {
                    throw new DunlinException(
                            DunlinException.Kind.LIMIT_EXCEEDED,
                            "field " + field.name() + " has more than the 2^32 words that a compact segment holds");
                }
            } else {
                IntArrayList rowOfW = shared.rowOf(entry);
                if (rowOfW == null) {
                    lists.write(entry);
                } else {
                    lists.write(rowOfW);
                }
                endList();
            }
            dictionary.add(terms.term(), entry.size(), start, place());
        }
        filler.flush();
        spending.charge(Purpose.SKIPS, lists.skipBits());
    }

    private long place() {
        return (long) listCount << CompactLayout.LIST_SHIFT | shortWords;
    }

    /** Returns the list's number. */
    private int endList() throws IOException {
        offsets.writeLong(output.position() - listsOffset);
        return listCount++;
    }

    private long writeBasketsAndOffsets() throws IOException {
        long basketsStart = output.position() - listsOffset;
        baskets.moveTo(output);
        long offsetsOffset = output.position();
        offsets.moveTo(output);
        basketEnds.readBack((bytes, length) -> {
            ByteBuffer ends = ByteBuffer.wrap(bytes, 0, length).order(ByteOrder.LITTLE_ENDIAN);
            while (ends.hasRemaining()) {
                output.writeLong(basketsStart + ends.getLong());
            }
        });
        return offsetsOffset;
    }

    /** Collects short lists, and writes a basket whenever one is full. */
    private final class BasketFiller {

        private final BasketWriter writer = new BasketWriter(documentCount);
        private final SourceField source;
        private final Spending spending;
        private final Basket basket = new Basket();
        private final BitOutput bits = new BitOutput();
        private final BitOutput positions = new BitOutput();
        private final Counts coder = new Counts();
        private int[] counts = new int[0];

        BasketFiller(SourceField source, Spending spending) {
            this.source = source;
            this.spending = spending;
        }

        void add(PostingWalk list, int size) throws IOException {
            int index = basket.size();
            basket.addWord(size);
            if (counts.length < basket.size()) {
                counts = Arrays.copyOf(counts, basket.documents().length);
            }
            for (; list.next(); index++) {
                basket.documents()[index] = list.document();
                counts[index] = list.count();
                source.writePositions(list, positions);
            }
            if (basket.words() == source.options().basketWords()) {
                flush();
            }
        }

        void flush() throws IOException {
            if (basket.words() == 0) {
                return;
            }
            spending.startAt(bits);
            spending.charge(writer.write(basket, bits) ? Purpose.MERGED_BASKETS : Purpose.OTHER_BASKETS, bits);
            coder.write(bits, counts, basket.size());
            spending.charge(Purpose.COUNTS, bits);
            bits.append(positions);
            spending.charge(Purpose.POSITIONS, bits);
            bits.finishTo(baskets);
            basketEnds.writeLong(baskets.position());
            positions.clear();
            basket.clear();
        }
    }
}
