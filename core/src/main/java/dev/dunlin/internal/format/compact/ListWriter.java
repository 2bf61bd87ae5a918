package dev.dunlin.internal.format.compact;

import dev.dunlin.internal.base.bits.BitOutput;
import dev.dunlin.internal.base.bits.Codes;
import dev.dunlin.internal.base.bits.Counts;
import dev.dunlin.internal.base.bits.Gaps;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.format.compact.Purpose.Spending;
import dev.dunlin.internal.format.compact.factor.Row;
import dev.dunlin.internal.format.compact.skips.SkipShape;
import dev.dunlin.internal.format.compact.skips.SkipWriter;
import dev.dunlin.internal.segment.PostingWalk;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.BestRanks;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.agrona.collections.IntArrayList;

/** Writes lists as {@link ListHeader} draws them. It holds one block of a list at a time. One thread owns it. */
final class ListWriter {
    private static final int DRAIN_BITS = 1 << 18;

    private final Output output;
    private final int documentCount;
    private final SourceField from;
    private final Spending spending;
    private final SkipWriter skips;
    private final BitOutput bits = new BitOutput();
    private final ListHeader header = new ListHeader();
    private final BestRanks best = new BestRanks();
    private final Counts coder = new Counts();
    private final List<PostingWalk> sources = new ArrayList<>();
    private final List<BitOutput> lanes = new ArrayList<>();
    private final int[] documents;
    private final int[] counts;
    private Purpose purpose = Purpose.LISTS;
    private int held;
    private int bound;

    ListWriter(Output output, SourceField from, Spending spending) {
        this.output = output;
        this.from = from;
        documentCount = from.documentCount();
        SkipShape shape = from.options().skips();
        this.spending = spending;
        skips = new SkipWriter(shape, documentCount, spending.observer);
        documents = new int[shape.quantum()];
        counts = new int[shape.quantum()];
        sources.add(from.list());
        lanes.add(new BitOutput());
    }

    /** Writes a word's whole list. */
    void write(TermEntry entry) throws IOException {
        PostingWalk source = sources.getFirst();
        for (source.open(from.field(), entry); source.next(); ) {
            best.add(source.saturation());
        }
        start(new int[] {1}, entry.size(), Purpose.LISTS);
        for (source.open(from.field(), entry); source.next(); ) {
            add(source.document(), source.count());
        }
        finish();
    }

    /** Writes a row of H, with the positions that each of its words has in its documents. */
    void write(Row row, List<TermEntry> words) throws IOException {
        open(words);
        for (int document : row.documents()) {
            best.add(moveTo(document, words.size()));
        }
        start(row.coefficients(), row.length(), row.isRemainder() ? Purpose.LISTS : Purpose.SHARED_LISTS);
        open(words);
        for (int i = 0; i < row.length(); i++) {
            moveTo(row.documents()[i], words.size());
            add(row.documents()[i], row.values()[i]);
        }
        finish();
    }

    /** Writes a row of W: for each list, its number and the word's lane. */
    void write(IntArrayList numbersAndLanes) throws IOException {
        bits.writeGamma(0);
        bits.writeGamma(numbersAndLanes.size() / 2 - 1);
        for (int i = 0; i < numbersAndLanes.size(); i += 2) {
            bits.writeDelta(numbersAndLanes.getInt(i));
            bits.writeGamma(numbersAndLanes.getInt(i + 1));
        }
        bits.finishTo(output);
    }

    /** Returns what the skips of all its lists have taken. */
    long skipBits() {
        return skips.spentBits();
    }

    private void open(List<TermEntry> words) {
        while (sources.size() < words.size()) {
            sources.add(sources.getFirst().another());
            lanes.add(new BitOutput());
        }
        for (int lane = 0; lane < words.size(); lane++) {
            sources.get(lane).open(from.field(), words.get(lane));
        }
    }

    /** Returns the highest saturation of any lane. */
    private int moveTo(int document, int laneCount) {
        int highest = 0;
        for (int lane = 0; lane < laneCount; lane++) {
            sources.get(lane).moveTo(document);
            highest = Math.max(highest, sources.get(lane).saturation());
        }
        return highest;
    }

    private void start(int[] coefficients, int size, Purpose documentsPurpose) {
        purpose = documentsPurpose;
        header.coefficients = coefficients;
        header.lanes = coefficients.length;
        header.size = size;
        best.finish(header.ranks);
        header.write(bits);
        skips.start(size);
    }

    private void add(int document, int count) throws IOException {
        if (held == documents.length) {
            endQuantum(document);
        }
        documents[held] = document;
        counts[held++] = count;
        for (int lane = 0; lane < header.lanes; lane++) {
            PostingWalk source = sources.get(lane);
            bound = Math.max(bound, source.saturation());
            from.writePositions(source, lanes.get(lane));
        }
    }

    private void finish() throws IOException {
        endQuantum(documentCount);
        bits.finishTo(output);
    }

    private void endQuantum(int limit) throws IOException {
        BitOutput postings = skips.postings();
        spending.startAt(postings);
        postings.writeGolomb((header.highestBound() - bound) / ListHeader.BOUND_STEP, ListHeader.BOUND_MODULUS);
        spending.charge(Purpose.BOUNDS, postings);
        int modulus = Codes.modulus(limit - documents[0], held);
        Gaps.write(postings, documents, 1, held, documents[0], modulus);
        spending.charge(purpose, postings);
        if (limit < documentCount) {
            spending.observer.omittedGap(limit - documents[held - 1] - 1, modulus);
        }
        coder.write(postings, counts, held);
        spending.charge(Purpose.COUNTS, postings);
        for (int lane = 0; lane < header.lanes - 1; lane++) {
            postings.writeDelta(lanes.get(lane).length());
        }
        for (int lane = 0; lane < header.lanes; lane++) {
            postings.append(lanes.get(lane));
            lanes.get(lane).clear();
        }
        spending.charge(Purpose.POSITIONS, postings);
        skips.endQuantum(documents[0], limit, bits);
        if (bits.length() >= DRAIN_BITS) {
            bits.drainTo(output);
        }
        held = 0;
        bound = 0;
    }
}
