package dev.dunlin.internal.build.merge;

import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.fast.FieldLayout;
import dev.dunlin.internal.format.fast.bigrams.BigramSource;
import dev.dunlin.internal.format.fast.bigrams.BigramWriter;
import dev.dunlin.internal.format.fast.bigrams.FrequentWords;
import dev.dunlin.internal.format.fast.bigrams.WindowScan;
import dev.dunlin.internal.format.postings.Lengths;
import dev.dunlin.internal.format.postings.PostingsWriter;
import dev.dunlin.internal.format.postings.SparseListWriter;
import dev.dunlin.internal.format.terms.DictionaryLayout;
import dev.dunlin.internal.format.terms.DictionaryWriter;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.PostingWalk;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Writes the merged fields one after another: lengths, words, pairs. */
final class FieldMerger {
    private final List<SegmentView> views;
    private final DocumentMap map;
    private final Bm25 bm25;
    private final Output output;
    private final IntConsumer progress;
    private final Executor helpers;
    private final Norms norms = new Norms();
    private final PostingsWriter postings;
    private final PostingWalk walk;
    private final ListCopier copier;
    private final Scratch scratch = new Scratch();
    private final BigramWriter pairs;
    private final DictionaryWriter dictionary;
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] codes = new int[Blocks.BUFFER];
    private final int[] counts = new int[Blocks.BUFFER];
    /** The sum of the counts in the field's lists so far. */
    private long tokenCount;

    FieldMerger(
            List<SegmentView> views,
            DocumentMap map,
            Bm25 bm25,
            Output output,
            SpillBuffers spills,
            IntConsumer progress,
            Executor helpers) {
        this.helpers = helpers;
        this.views = views;
        this.bm25 = bm25;
        this.output = output;
        this.progress = progress;
        this.map = map;
        postings = new PostingsWriter(output, spills, map.documentCount());
        walk = new PostingWalk(norms, progress);
        copier = new ListCopier(map, norms, progress);
        pairs = new BigramWriter(output, spills, postings, norms, map.documentCount(), progress, helpers);
        dictionary = new DictionaryWriter(spills);
    }

    /** Merges a field, unless only deleted documents have it. It has positions if they are wanted, and all sources have them. */
    Optional<FieldLayout> merge(String name, boolean positionsWanted, boolean withPairs) throws IOException {
        boolean omitsPositions = !positionsWanted;
        int documentCount = 0;
        long sourceDocuments = 0;
        long sourceTokens = 0;
        for (SegmentView view : views) {
            SegmentField field = view.segment().field(name);
            if (field != null) {
                documentCount += field.documentCount() - deletedWith(field, view.deletions());
                sourceDocuments += field.documentCount();
                sourceTokens += field.tokenCount();
                omitsPositions |= !field.hasPositions() && !field.kind().isSparse();
            }
        }
        if (documentCount == 0) {
            return Optional.empty();
        }
        // The exact average is known only after the lists. Any average gives sound bounds, and this one is close.
        norms.set(bm25, Bm25.averageLength(sourceTokens, sourceDocuments));
        long lengthsOffset = output.position();
        Lengths.Writer lengths = new Lengths.Writer(output, documentCount, map.documentCount());
        for (SegmentView view : views) {
            writeLengths(view, view.segment().field(name), lengths);
        }

        tokenCount = 0;
        postings.omitPositions(omitsPositions);
        long listsOffset = output.position();
        FrequentWords frequent = mergeTerms(name, sourceTokens);

        DictionaryLayout words = dictionary.finish(output);
        if (withPairs && !omitsPositions) {
            WindowScan text = new WindowScan(pairSources(name), norms, progress);
            pairs.write(text, frequent, words.blocksOffset() - listsOffset, dictionary);
        }
        return Optional.of(new FieldLayout(
                name,
                documentCount,
                tokenCount,
                norms.averageLength(),
                lengthsOffset,
                words,
                frequent.lowestSize(),
                dictionary.finish(output),
                omitsPositions));
    }

    private List<BigramSource> pairSources(String name) {
        List<BigramSource> sources = new ArrayList<>();
        for (int index = 0; index < views.size(); index++) {
            Segment segment = views.get(index).segment();
            SegmentField field = segment.field(name);
            if (field != null) {
                sources.add(new BigramSource(field, segment.documentCount(), map.of(index)));
            }
        }
        return sources;
    }

    private int deletedWith(SegmentField field, Deletions deletions) {
        int deleted = 0;
        for (int document = deletions.next(0); document >= 0; document = deletions.next(document + 1)) {
            documents[0] = document;
            field.lengthCodes(documents, 1, codes);
            deleted += Math.min(codes[0], 1);
        }
        return deleted;
    }

    private void writeLengths(SegmentView view, @Nullable SegmentField field, Lengths.Writer lengths)
            throws IOException {
        for (int document = 0; document < view.segment().documentCount(); ) {
            int count = 0;
            for (; count < Blocks.SIZE && document < view.segment().documentCount(); document++) {
                documents[count] = document;
                count += view.deletions().contains(document) ? 0 : 1;
            }
            if (field != null) {
                field.lengthCodes(documents, count, codes);
            }
            for (int i = 0; i < count; i++) {
                lengths.add(field == null ? 0 : codes[i]);
            }
            progress.accept(1);
        }
    }

    private FrequentWords mergeTerms(String name, long sourceTokens) throws IOException {
        FrequentWords frequent = new FrequentWords();
        ListPipeline.Listener listener = (term, size, start, end) -> {
            dictionary.add(term, size, start, end);
            frequent.offer(term, size);
        };
        FieldKind kind = FieldKind.of(name);
        if (kind.isSparse()) {
            SparseListWriter sparse = new SparseListWriter(output, postings, kind);
            forEachTerm(name, (term, holders) -> {
                long start = output.position();
                int size = mergeLists(holders, sparse);
                if (size > 0) {
                    listener.written(term, size, start, output.position());
                }
            });
            return frequent;
        }
        try (ListPipeline lists = new ListPipeline(postings, output, sourceTokens, helpers, listener)) {
            forEachTerm(name, (term, holders) -> mergeLists(term, holders, lists));
            lists.finish();
        }
        return frequent;
    }

    @FunctionalInterface
    private interface TermVisitor {
        void visit(ByteRun term, List<Source> holders) throws IOException;
    }

    private void forEachTerm(String name, TermVisitor visitor) throws IOException {
        PriorityQueue<Source> queue = new PriorityQueue<>();
        List<Source> holders = new ArrayList<>();
        for (int index = 0; index < views.size(); index++) {
            SegmentField field = views.get(index).segment().field(name);
            if (field != null) {
                holders.add(new Source(index, field, views.get(index).deletions(), field.terms()));
            }
        }
        while (true) {
            for (Source holder : holders) {
                if (holder.terms().next()) {
                    queue.add(holder);
                }
            }
            if (queue.isEmpty()) {
                return;
            }
            holders.clear();
            ByteRun term = queue.element().terms().term();
            do {
                holders.add(queue.remove());
            } while (!queue.isEmpty() && queue.element().terms().term().compareBytes(term) == 0);
            visitor.visit(term, holders);
        }
    }

    /** Passes on the occurrences of the term at which the sources stand. */
    private void mergeLists(ByteRun term, List<Source> sources, ListPipeline lists) throws IOException {
        long size = 0;
        for (Source source : sources) {
            size += source.terms().entry().size();
        }
        if (postings.isDense(size)) {
            for (Source source : sources) {
                size -= deletedIn(source);
            }
        }
        lists.start(term, size);
        for (Source source : sources) {
            tokenCount += copier.copy(source.index(), source.field(), open(source), lists);
        }
    }

    /** Writes the list of a sparse field's term, and returns its size. */
    private int mergeLists(List<Source> sources, SparseListWriter sparse) throws IOException {

        for (Source source : sources) {
            survey(source, sparse);
        }
        sparse.start();
        for (Source source : sources) {
            for (walk.open(source.field(), source.terms().entry(), false); walk.next(); ) {
                int document = map.map(source.index(), walk.document());
                if (document >= 0) {
                    sparse.add(document, walk.count(), walk.inverseNorm());
                }
            }
        }
        tokenCount = sparse.total();
        return sparse.finish();
    }

    private void survey(Source source, SparseListWriter sparse) {
        Postings list = open(source);
        for (int count; (count = list.next(0, documents)) > 0; ) {
            list.counts(Blocks.ALL_SLOTS, count, counts);
            for (int i = 0; i < count; i++) {
                if (!source.deletions().contains(documents[i])) {
                    sparse.survey(counts[i]);
                }
            }
        }
    }

    private Postings open(Source source) {
        scratch.recycle();
        return source.field().postings(source.terms().entry(), norms, scratch);
    }

    private int deletedIn(Source source) {
        int deleted = 0;
        if (source.deletions().count() > 0) {
            Postings list = open(source);
            for (int count; (count = list.next(0, documents)) > 0; ) {
                deleted += count - source.deletions().removeFrom(documents, count);
            }
        }
        return deleted;
    }

    /** One source segment's part of the field being merged. */
    private record Source(int index, SegmentField field, Deletions deletions, TermCursor terms)
            implements Comparable<Source> {
        /** Orders by current term, then by segment, which is the order of the merged documents. */
        @Override
        public int compareTo(Source other) {
            int order = terms.term().compareBytes(other.terms.term());
            return order != 0 ? order : Integer.compare(index, other.index);
        }
    }
}
