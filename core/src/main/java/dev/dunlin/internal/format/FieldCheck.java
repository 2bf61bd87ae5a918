package dev.dunlin.internal.format;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import java.util.Arrays;

/** Verifies one field: its terms' order, each list both scanned and probed, the score bounds and the statistics. */
public final class FieldCheck extends StructureCheck {
    private final MappedField<?> field;
    private final Norms norms;

    /** Whether entries are offsets, and bounds come in {@link Blocks#PART}s. */
    private final boolean fast;

    private final Scratch scratch = new Scratch();
    private final PositionRuns runs = new PositionRuns();
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] skipping = new int[Blocks.BUFFER];
    private final int[] values = new int[Blocks.BUFFER];
    private final double[] bounds = new double[Blocks.BUFFER];
    private final int[] codes = new int[Blocks.BUFFER];
    /** The saturation that the list promises at each rank that is a power of two, and how many postings reach it. */
    private final double[] promised = new double[16];

    private final int[] reaching = new int[promised.length];
    private int[] positions = new int[Blocks.BUFFER];

    private long tokens;

    /** The bound on the weights of the list at hand, or 0 if BM25 scores it. */
    private int highestWeight;

    public FieldCheck(MappedField<?> field, Bm25 bm25, boolean fast) {
        super(field.file, field.layout.lengthsOffset(), "in field " + field.name() + ", ");
        this.field = field;
        this.fast = fast;
        norms = new Norms().set(bm25, field.layout.boundsAverage());
    }

    public void checkBigrams(TermCursor bigrams) {
        guard("a structure lies out of bounds", () -> checkTerms(bigrams, true));
    }

    public void checkWords() {
        guard("a structure lies out of bounds", () -> {
            tokens = 0;
            checkTerms(field.terms(), false);
            place = field.layout.lengthsOffset();
            require(tokens == field.tokenCount(), "the lists do not add up to the count of tokens");
            require(documentsWithLength() == field.documentCount(), "the lengths disagree with the count of documents");
        });
    }

    private void checkTerms(TermCursor terms, boolean pairs) {
        ByteRun previous = new ByteRun();
        TermEntry found = new TermEntry();
        while (terms.next()) {
            ByteRun term = terms.term();
            place = fast ? terms.entry().start() : place;
            require(previous.compareBytes(term) < 0, "terms are out of order");
            boolean isFound = pairs
                    ? field.findPair(term, found, scratch)
                    : field.find(term.array(), 0, term.length(), found, scratch);
            require(isFound && found.start() == terms.entry().start(), "the dictionary does not lead to this list");
            previous.set(term.array(), 0, term.length());
            checkList(terms.entry());
            scratch.recycle();
        }
    }

    private void checkList(TermEntry entry) {
        Postings scanned = field.postings(entry, norms, scratch);
        Postings probed = field.postings(entry, norms, scratch);
        Postings bounded = field.postings(entry, norms, scratch);
        Arrays.setAll(promised, doublings -> scanned.saturationAtRank(1L << doublings));
        Arrays.fill(reaching, 0);
        highestWeight = field.kind() == FieldKind.WEIGHTS ? field.highestWeight(entry) : 0;
        int previous = -1;
        long size = 0;
        for (int count; (count = scanned.next(0, documents)) > 0; size += count) {
            for (int i = 0; i < count; i++) {
                require(documents[i] > previous && documents[i] < field.segmentDocuments, "documents are out of order");
                previous = documents[i];
            }
            if (!field.hasPositions()) {
                scanned.counts(Blocks.ALL_SLOTS, count, runs.counts);
                checkWeights(count);
            } else {
                scanned.locate(Blocks.ALL_SLOTS, count, runs);
                checkPositions(scanned, count);
            }
            require(probed.probe(documents, count, values) == count, "a probe misses a document of the list");
            probed.counts(Blocks.ALL_SLOTS, count, values);
            require(Arrays.equals(values, 0, count, runs.counts, 0, count), "a probe finds other counts than a scan");
            checkBounds(scanned, bounded, count);
            checkProbedBounds(probed, count);
        }
        for (int doublings = 0; doublings < promised.length; doublings++) {
            require(promised[doublings] <= 0 || reaching[doublings] >= 1 << doublings, "a starting score is too high");
        }
        require(size > 0 && size == entry.size(), "the list's size differs from the dictionary's");
    }

    /** Checks the bounds of the parts, and that a floor which every part reaches skips nothing. */
    private void checkBounds(Postings scanned, Postings bounded, int count) {
        field.lengthCodes(documents, count, codes);
        Arrays.fill(bounds, 0, count, 0);
        scanned.addSaturations(count, 1, bounds);
        float lowestPart = 1;
        int part = fast ? Blocks.PART : 1;
        for (int from = 0; from < count; from += part) {
            float highest = 0;
            for (int i = from; i < Math.min(count, from + part); i++) {
                require(codes[i] != 0, "a document of the list has no length");
                float saturation = saturation(i);
                highest = Math.max(highest, saturation);
                for (int rank = 0; rank < reaching.length; rank++) {
                    reaching[rank] += saturation >= promised[rank] ? 1 : 0;
                }
            }
            require(highest <= Math.min(bounds[from], scanned.maxSaturation()), "a score bound is too low");
            lowestPart = Math.min(lowestPart, highest);
        }
        require(bounded.next(lowestPart, skipping) == count && skipping[0] == documents[0], "a score bound is too low");
    }

    /** A probe of a bitmap finds other bounds than a scan: those of its words. */
    private void checkProbedBounds(Postings probed, int count) {
        Arrays.fill(bounds, 0, count, 0);
        probed.addSaturations(count, 1, bounds);
        for (int i = 0; i < count; i++) {
            require(saturation(i) <= bounds[i], "a score bound is too low");
        }
    }

    private float saturation(int slot) {
        return highestWeight > 0
                ? runs.counts[slot] / (float) highestWeight
                : Bm25.score(1, runs.counts[slot], norms.inverses()[codes[slot]]);
    }

    private void checkWeights(int count) {
        int limit = switch (field.kind()) {
            case WEIGHTS -> highestWeight;
            case COUNTS -> Limits.MAX_STORED_WEIGHT;
            case TEXT -> Limits.MAX_DOCUMENT_BYTES;
        };
        for (int i = 0; i < count; i++) {
            require(runs.counts[i] > 0 && runs.counts[i] <= limit, "a weight is out of range");
            tokens += runs.counts[i];
        }
    }

    private void checkPositions(Postings postings, int count) {
        for (int run = 0; run < count; run++) {
            int length = runs.counts[run];
            require(length > 0 && length <= Limits.MAX_DOCUMENT_BYTES, "a count is out of range");
            if (positions.length < length) {
                positions = new int[postings.credible(length)];
            }
            postings.positions(runs, run, positions, 0);
            for (int i = 0; i < length; i++) {
                require(positions[i] > (i == 0 ? -1 : positions[i - 1]), "positions are out of order");
            }
            tokens += length;
        }
    }

    private int documentsWithLength() {
        int withLength = 0;
        for (int document = 0; document < field.segmentDocuments; document++) {
            documents[0] = document;
            field.lengthCodes(documents, 1, codes);
            withLength += Math.min(codes[0], 1);
        }
        return withLength;
    }
}
