package dev.dunlin.internal.search.expand;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.simd.SetBits;
import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.Selection;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Norms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The documents of any number of one field's terms. Short lists are read as they are added. Long ones are read only as
 * far as the union is, so the first ten documents of a frequent prefix cost little more than finding its terms. For a few
 * candidates they are probed instead, until that has cost as much as reading them would. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
public final class TermUnion implements Selection {
    private static final Scratch.Key<TermUnion> UNION = new Scratch.Key<>(TermUnion::new).holding(4);

    /** Lends each short list for only as long as it is read, however many there are. */
    private static final Scratch.Key<Scratch> BRIEF = new Scratch.Key<>(Scratch::new);

    private static final int LONG_LIST = 512;
    private static final int PLACES_PER_DOUBLING = 20;
    private static final int MOST_WAITING = 128;
    private static final int LIST_BYTES = 2400;

    /** In the time of one posting read: what a probe of a list costs, and what each of its candidates adds. */
    private static final int PROBE_COST = 64;

    private static final int CANDIDATE_COST = 8;

    private final PagedBits bits = new PagedBits();
    private final int[] batch = new int[Blocks.BUFFER];
    private final int[] hits = new int[Blocks.BUFFER];
    private final int[] found = new int[Blocks.BUFFER];
    private final List<Postings> waiting = new ArrayList<>();

    /** How far each waiting list has been read: its last document so far. */
    private final int[] reached = new int[MOST_WAITING];

    private SegmentField field;
    private Norms norms;
    private Scratch scratch;
    private Deadline deadline;
    private int documentCount;
    private int wordCount;
    private long postingCount;
    private int completePages;
    private int nextDocument;

    /** The documents of short lists that are in the batch, and not yet in the bits. */
    private int buffered;

    /** What reading the waiting lists would cost, less what probes of them have. */
    private long credit;

    /** The terms that have not been added yet, if there are any. */
    private @Nullable BooleanSupplier more;

    private TermCursor terms;

    /** Returns an empty union, on loan from the scratch. */
    public static TermUnion open(
            SegmentField field, Norms norms, int documentCount, Scratch scratch, Deadline deadline) {
        TermUnion union = scratch.take(UNION);
        union.field = field;
        union.norms = norms;
        union.scratch = scratch;
        union.deadline = deadline;
        union.documentCount = documentCount;
        union.wordCount = (documentCount + 63) >>> 6;
        union.postingCount = 0;
        union.completePages = 0;
        union.nextDocument = 0;
        union.buffered = 0;
        union.credit = 0;
        union.more = null;
        union.waiting.clear();
        union.bits.clear(union.pageCount(), scratch);
        return union;
    }

    private int pageCount() {
        return (wordCount + PagedBits.PAGE_WORDS - 1) >>> PagedBits.WORD_SHIFT;
    }

    private int wordsOf(int page) {
        return Math.min(PagedBits.PAGE_WORDS, wordCount - (page << PagedBits.WORD_SHIFT));
    }

    /**
     * Adds a cursor's term, and those that the supplier moves it to. Once the union is too large to lead, the rest are left
     * until it is first used, which it never is if the other clauses have nothing in common. Returns about how many
     * bytes their lists may then take.
     */
    public long addAll(TermCursor cursor, BooleanSupplier next, long leadCost) {
        terms = cursor;
        do {
            add(cursor.entry());
            more = next.getAsBoolean() ? next : null;
        } while (more != null && postingCount <= leadCost);
        return more == null ? 0 : (long) (MOST_WAITING - waiting.size()) * LIST_BYTES;
    }

    private void addRest() {
        if (more != null) {
            addAll(terms, more, Long.MAX_VALUE);
        }
        flush();
    }

    private void flush() {
        bits.add(batch, buffered);
        buffered = 0;
    }

    public void add(TermEntry entry) {
        postingCount += entry.size();
        // The bar rises as the places fill, so that some are left for the longest lists.
        if (entry.size() > LONG_LIST << (waiting.size() / PLACES_PER_DOUBLING) && waiting.size() < MOST_WAITING) {
            reached[waiting.size()] = -1;
            waiting.add(field.postings(entry, norms, scratch));
            credit += waiting.getLast() instanceof Bitmap ? wordCount / 4 : entry.size();
            return;
        }
        if (buffered + entry.size() > Blocks.BATCH) {
            deadline.step();
            flush();
        }
        if (entry.size() <= Blocks.SIZE && field.readShortList(entry, batch, buffered)) {
            buffered += entry.size();
            return;
        }
        Scratch brief = scratch.shared(BRIEF);
        brief.recycle();
        pour(field.postings(entry, norms, brief), Integer.MAX_VALUE);
    }

    /** Reads a list until it has passed a document, and returns the last one read. */
    private int pour(Postings list, int beyond) {
        for (int count; (count = list.next(0, hits)) > 0; ) {
            deadline.step();
            bits.add(hits, count);
            if (hits[count - 1] > beyond) {
                return hits[count - 1];
            }
        }
        return Integer.MAX_VALUE;
    }

    /** Completes every page up to the one that has this word. */
    private void completeTo(int word) {
        addRest();
        for (; completePages <= word >>> PagedBits.WORD_SHIFT; completePages++) {
            int firstWord = completePages << PagedBits.WORD_SHIFT;
            int words = wordsOf(completePages);
            int last = ((firstWord + words) << 6) - 1;
            for (int i = 0; i < waiting.size(); i++) {
                if (waiting.get(i) instanceof Bitmap bitmap) {
                    deadline.step();
                    bitmap.combine(WordOperation.OR, firstWord, bits.pageToChange(completePages), words);
                } else if (reached[i] < last) {
                    reached[i] = pour(waiting.get(i), last);
                }
            }
        }
    }

    @Override
    public int sizeBound() {
        return more != null ? documentCount : (int) Math.min(postingCount, documentCount);
    }

    @Override
    public int size() {
        completeTo(wordCount - 1);
        int size = 0;
        for (int page = 0; page < pageCount(); page++) {
            size += bits.isUntouched(page) ? 0 : Kernels.BEST.bitCount(bits.page(page), wordsOf(page));
        }
        return size;
    }

    /** Stops at the end of a page, so that a reader who has enough does not pay for the next. */
    @Override
    public int next(int[] documents) {
        int count = 0;
        while (count == 0 && nextDocument < documentCount) {
            int word = nextDocument >>> 6;
            completeTo(word);
            int page = word >>> PagedBits.WORD_SHIFT;
            int end = Math.min(wordCount, (page + 1) << PagedBits.WORD_SHIFT);
            word = bits.isUntouched(page) ? end : word;
            for (long mask = -1L << nextDocument; word < end && count <= Blocks.SIZE; word++, mask = -1) {
                long set = bits.word(word) & mask;
                count = set == 0 ? count : SetBits.append(set, word << 6, documents, count);
            }
            nextDocument = word << 6;
        }
        return count;
    }

    @Override
    public void moveTo(int document) {
        nextDocument = document;
    }

    @Override
    public int probe(int[] candidates, int count, int[] kept) {
        addRest();
        int lastWord = candidates[count - 1] >>> 6;
        credit -= waiting.size() * (PROBE_COST + (long) CANDIDATE_COST * count);
        if (credit < 0) {
            completeTo(lastWord);
        }
        for (int i = 0; i < count; i++) {
            found[i] = (int) (bits.word(candidates[i] >>> 6) >>> candidates[i]) & 1;
        }
        for (int list = 0; completePages <= lastWord >>> PagedBits.WORD_SHIFT && list < waiting.size(); list++) {
            deadline.step();
            for (int hit = waiting.get(list).probe(candidates, count, hits) - 1; hit >= 0; hit--) {
                found[hits[hit]] = 1;
            }
        }
        int matches = 0;
        for (int i = 0; i < count; i++) {
            kept[matches] = i;
            matches += found[i];
        }
        return matches;
    }

    @Override
    public void combine(WordOperation operation, int firstWord, long[] words, int count) {
        completeTo(firstWord + count - 1);
        for (int at = 0, length; at < count; at += length) {
            int within = (firstWord + at) & (PagedBits.PAGE_WORDS - 1);
            length = Math.min(count - at, PagedBits.PAGE_WORDS - within);
            operation.apply(bits.page((firstWord + at) >>> PagedBits.WORD_SHIFT), within, words, at, length);
        }
    }

    /** A set of one segment's documents, as bits in pages that are borrowed at first need. */
    @SuppressWarnings("NullAway.Init") // A pooled object: clear() sets every field before any use.
    private static final class PagedBits {
        static final int PAGE_SHIFT = 15;
        static final int WORD_SHIFT = PAGE_SHIFT - 6;
        static final int PAGE_WORDS = 1 << WORD_SHIFT;

        /** Kernels write whole vectors, so a page has room past its words. */
        private static final Scratch.Key<long[]> PAGE = new Scratch.Key<>(() -> new long[PAGE_WORDS + 16]);

        private static final long[] EMPTY = new long[PAGE_WORDS + 16];

        private long[][] pages = new long[0][];
        private int untouched;
        private Scratch scratch;

        void clear(int pageCount, Scratch lender) {
            scratch = lender;
            untouched = pageCount;
            if (pages.length < pageCount) {
                pages = new long[pageCount][];
            }
            Arrays.fill(pages, EMPTY);
        }

        /** Returns a page that must not be changed. */
        long[] page(int index) {
            return pages[index];
        }

        @SuppressWarnings("ReferenceEquality") // All untouched pages are the one array.
        boolean isUntouched(int index) {
            return pages[index] == EMPTY;
        }

        long[] pageToChange(int index) {
            if (isUntouched(index)) {
                untouched--;
                pages[index] = scratch.take(PAGE);
                Arrays.fill(pages[index], 0);
            }
            return pages[index];
        }

        void add(int[] documents, int count) {
            for (int i = 0; untouched > 0 && i < count; i++) {
                var _ = pageToChange(documents[i] >>> PAGE_SHIFT);
            }
            long[][] all = pages;
            for (int i = 0; i < count; i++) {
                int document = documents[i];
                all[document >>> PAGE_SHIFT][(document >>> 6) & (PAGE_WORDS - 1)] |= 1L << document;
            }
        }

        long word(int index) {
            return pages[index >>> WORD_SHIFT][index & (PAGE_WORDS - 1)];
        }
    }
}
