package dev.dunlin.internal.build.runs;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.build.merge.DocumentMap;
import dev.dunlin.internal.build.merge.ListPipeline;
import dev.dunlin.internal.format.fast.FieldLayout;
import dev.dunlin.internal.format.fast.bigrams.BigramWriter;
import dev.dunlin.internal.format.fast.bigrams.FrequentWords;
import dev.dunlin.internal.format.postings.Lengths;
import dev.dunlin.internal.format.postings.Occurrences;
import dev.dunlin.internal.format.postings.PostingsWriter;
import dev.dunlin.internal.format.postings.SparseListWriter;
import dev.dunlin.internal.format.terms.DictionaryLayout;
import dev.dunlin.internal.format.terms.DictionaryWriter;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.LengthCode;
import dev.dunlin.internal.segment.scoring.Norms;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;

/** Writes a segment's fields from their runs, one after another: lengths, words, pairs. */
public final class RunMerger {
    /** A field's documents and tokens, with the replaced documents and without. */
    private static final class Totals {
        int documents;
        long tokens;
        int keptDocuments;
        long keptTokens;
    }

    private final DocumentMap map;
    private final boolean renumbers;
    private final Bm25 bm25;
    private final Output output;
    private final Runnable checkpoint;
    private final Executor helpers;
    private final Norms norms = new Norms();
    private final Occurrences batch = new Occurrences(Occurrences.CAPACITY);
    private final SpillBuffer lengthCodes;
    private final PostingsWriter postings;
    private final BigramWriter pairs;
    private final DictionaryWriter dictionary;

    /** The map has one source, the load. The checkpoint runs often, and throws to give up. */
    public RunMerger(
            DocumentMap map, Bm25 bm25, Output output, SpillBuffers spills, Runnable checkpoint, Executor helpers) {
        this.helpers = helpers;
        this.map = map;
        this.renumbers = map.dropsAny();
        this.bm25 = bm25;
        this.output = output;
        this.checkpoint = checkpoint;
        lengthCodes = spills.add("lengths");
        postings = new PostingsWriter(output, spills, map.documentCount());
        pairs = new BigramWriter(output, spills, postings, norms, map.documentCount(), _ -> checkpoint.run(), helpers);
        dictionary = new DictionaryWriter(spills);
    }

    /** Writes a field, unless only replaced documents have it. */
    public Optional<FieldLayout> merge(RunLayout.Field field, boolean withPositions) throws IOException {
        postings.omitPositions(!withPositions);
        Totals lengths = gatherLengths(field.memory(), field.runs());
        try (Arena arena = Arena.ofShared()) {
            return lengths.keptDocuments == 0
                    ? Optional.empty()
                    : Optional.of(write(field, withPositions, lengths, lengthCodes.map(arena)));
        } finally {
            lengthCodes.clear();
        }
    }

    /** Spills a {@link LengthCode} for each document that is kept. */
    private Totals gatherLengths(MemorySegment memory, List<RunLayout> runs) throws IOException {
        Totals totals = new Totals();
        for (RunLayout run : runs) {
            for (long at = run.lengths(); at < run.spans(); at += 2 * Integer.BYTES) {
                int document = map.map(0, Memory.intAt(memory, at));
                int length = Memory.intAt(memory, at + Integer.BYTES);
                totals.documents++;
                totals.tokens += length;
                if (document >= 0) {
                    totals.keptDocuments++;
                    totals.keptTokens += length;
                    lengthCodes.padTo(document);
                    lengthCodes.writeByte(LengthCode.encode(length));
                }
            }
        }
        lengthCodes.padTo(map.documentCount());
        return totals;
    }

    private FieldLayout write(RunLayout.Field field, boolean withPositions, Totals lengths, MemorySegment codes)
            throws IOException {
        norms.set(bm25, Bm25.averageLength(lengths.tokens, lengths.documents));
        long lengthsOffset = output.position();
        lengthCodes.readBack(new Lengths.Writer(output, lengths.keptDocuments, map.documentCount())::add);
        long listsOffset = output.position();
        FrequentWords frequent = new FrequentWords();
        FieldKind kind = FieldKind.of(field.name());
        SparseListWriter sparse = new SparseListWriter(output, postings, kind);
        ListPipeline.Listener listener = (term, size, start, end) -> {
            dictionary.add(term, size, start, end);
            frequent.offer(term, size);
        };
        MergedTerms terms = new MergedTerms(field.memory(), field.runs());
        try (ListPipeline lists =
                new ListPipeline(postings, output, kind.isSparse() ? 0 : lengths.tokens, helpers, listener)) {
            while (terms.next()) {
                if (kind.isSparse()) {
                    writeList(terms, codes, sparse, listener);
                } else {
                    writeList(terms, codes, lists);
                }
            }
            lists.finish();
        }
        DictionaryLayout words = dictionary.finish(output);
        RunText text = new RunText(field, map, codes, lengths.tokens, checkpoint);
        if (withPositions && !HiddenFields.isHidden(field.name())) {
            pairs.write(text, frequent, words.blocksOffset() - listsOffset, dictionary);
        }
        return new FieldLayout(
                field.name(),
                lengths.keptDocuments,
                kind.isSparse() ? sparse.total() : lengths.keptTokens,
                norms.averageLength(),
                lengthsOffset,
                words,
                frequent.lowestSize(),
                dictionary.finish(output),
                !withPositions);
    }

    private void writeList(MergedTerms terms, MemorySegment codes, ListPipeline lists) throws IOException {
        lists.start(
                terms.term, postings.isDense(terms.occurrenceCount) ? countUntilDense(terms) : terms.occurrenceCount);
        while (terms.hasUnread()) {
            Occurrences target = lists.occurrences();
            int first = target.count;
            append(terms, target);
            readNorms(codes, target, first);
        }
    }

    private void writeList(
            MergedTerms terms, MemorySegment codes, SparseListWriter sparse, ListPipeline.Listener listener)
            throws IOException {
        long start = output.position();
        while (read(terms)) {
            for (int i = 0; i < batch.count; i++) {
                sparse.survey(batch.positions[i]);
            }
        }
        sparse.start();
        terms.rewind();
        while (read(terms)) {
            readNorms(codes, batch, 0);
            for (int i = 0; i < batch.count; i++) {
                sparse.add(batch.documents[i], batch.positions[i], batch.inverseNorms[i]);
            }
        }
        int size = sparse.finish();
        if (size > 0) {
            listener.written(terms.term, size, start, output.position());
        }
    }

    private int countUntilDense(MergedTerms terms) {
        int size = 0;
        for (int last = -1; !postings.isDense(size) && read(terms); ) {
            for (int i = 0; i < batch.count; i++) {
                size += 1 - Blocks.oneIfEqual(last, batch.documents[i]);
                last = batch.documents[i];
            }
        }
        terms.rewind();
        return size;
    }

    private boolean read(MergedTerms terms) {
        boolean more = terms.hasUnread();
        batch.count = 0;
        append(terms, batch);
        return more;
    }

    /** Appends the next occurrences of the documents that are kept, under their new numbers. */
    private void append(MergedTerms terms, Occurrences target) {
        checkpoint.run();
        int kept = target.count;
        terms.read(target);
        if (renumbers) {
            for (int i = kept; i < target.count; i++) {
                target.documents[kept] = map.map(0, target.documents[i]);
                target.positions[kept] = target.positions[i];
                kept += ~target.documents[kept] >>> 31;
            }
            target.count = kept;
        }
    }

    private void readNorms(MemorySegment codes, Occurrences target, int first) {
        float[] inverses = norms.inverses();
        for (int i = first; i < target.count; i++) {
            target.inverseNorms[i] = inverses[Memory.unsignedByte(codes, target.documents[i])];
        }
    }
}
