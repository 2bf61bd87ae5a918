package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.DocumentBits;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * The documents of those prefixes of a field whose terms cost most to unite. The field alone decides which they are, not
 * the queries. Any thread may call it.
 */
public final class PrefixBitmaps {
    /** They take at most so many bits for each document, and a sixteenth of the heap. */
    private static final int MOST_PREFIXES = 256;

    private static final long MOST_BYTES = Runtime.getRuntime().maxMemory() / 16;

    /** The bytes of the longest prefix. */
    private static final int LONGEST = 8;

    /** Finding a term and opening its list cost as much as reading so many postings. */
    private static final int TERM_COST = 24;

    /** A union that costs less takes about as long as the rest of a search. */
    private static final int LEAST_COST = 16_384;

    private final SegmentField field;
    private final int documentCount;
    private final Derived<Map<String, DocumentBits>> bitmaps;

    @SuppressWarnings("ArrayRecordComponent") // They are never compared for equality.
    private record Prefix(byte[] bytes, long cost) {}

    public PrefixBitmaps(SegmentField field, int documentCount) {
        this.field = field;
        this.documentCount = documentCount;
        bitmaps = new Derived<>(this::make);
    }

    /** Returns null if the prefix's lists must be read. */
    public @Nullable DocumentBits get(String prefix) {
        Map<String, DocumentBits> made = field.tokenCount() < LEAST_COST ? null : bitmaps.get();
        return made == null ? null : made.get(prefix);
    }

    private Map<String, DocumentBits> make() {
        Union union = new Union(costliest().iterator());
        while (union.next != null) {
            var _ = union.uniteNext();
        }
        return union.made;
    }

    /** Returns them in the dictionary's order. A prefix of one term is left out, as it has that term's list. */
    private List<Prefix> costliest() {
        long most = Math.min(MOST_PREFIXES, MOST_BYTES * Byte.SIZE / documentCount);
        PriorityQueue<Prefix> best = new PriorityQueue<>(Comparator.comparingLong(Prefix::cost));
        // By length: the cost and the number of all terms before the current prefix.
        long[] costsBefore = new long[LONGEST + 1];
        long[] termsBefore = new long[LONGEST + 1];
        byte[] previous = new byte[LONGEST + 1];
        int previousLength = 0;
        long cost = 0;
        TermCursor terms = field.terms();
        for (long termCount = 0; ; termCount++) {
            boolean more = terms.next();
            byte[] term = terms.term().array();
            int length = more ? Math.min(terms.term().length(), LONGEST + 1) : 0;
            int mismatch = Arrays.mismatch(previous, 0, previousLength, term, 0, length);
            for (int end = mismatch < 0 ? LONGEST + 1 : mismatch + 1; end <= LONGEST; end++) {
                boolean isText = end == previousLength || (end < previousLength && (previous[end] & 0xC0) != 0x80);
                if (isText && termCount - termsBefore[end] > 1 && cost - costsBefore[end] >= LEAST_COST) {
                    best.add(new Prefix(Arrays.copyOf(previous, end), cost - costsBefore[end]));
                }
                costsBefore[end] = cost;
                termsBefore[end] = termCount;
            }
            while (best.size() > most) {
                best.remove();
            }
            if (!more) {
                return best.stream()
                        .sorted(Comparator.comparing(Prefix::bytes, Arrays::compareUnsigned))
                        .toList();
            }
            System.arraycopy(term, 0, previous, 0, length);
            previousLength = length;
            // A longer list is a bitmap, and is united by words.
            cost += TERM_COST + Math.min(terms.entry().size(), documentCount / 32 + 1);
        }
    }

    /** Reads each list once: a prefix takes over the documents of the longer ones within it. */
    private final class Union {
        final Map<String, DocumentBits> made = new HashMap<>();

        @Nullable
        Prefix next;

        private final Iterator<Prefix> prefixes;
        private final TermCursor terms = field.terms();
        private final Norms norms = new Norms().set(Bm25.DEFAULT, 1);
        private final Scratch scratch = new Scratch();
        private final int[] documents = new int[Blocks.BUFFER];
        private boolean more;

        Union(Iterator<Prefix> prefixes) {
            this.prefixes = prefixes;
            advance();
        }

        private void advance() {
            next = prefixes.hasNext() ? prefixes.next() : null;
        }

        /** Leaves the cursor on the first term past the prefix. */
        long[] uniteNext() {
            byte[] prefix = Objects.requireNonNull(next).bytes;
            advance();
            long[] words = DocumentBits.wordsFor(documentCount);
            more = terms.seek(prefix, 0, prefix.length);
            while (more && startsWith(prefix)) {
                if (next != null && startsWith(next.bytes)) {
                    long[] inner = uniteNext();
                    Arrays.setAll(words, i -> words[i] | inner[i]);
                } else {
                    addList(words);
                    more = terms.next();
                }
            }
            made.put(new String(prefix, StandardCharsets.UTF_8), new DocumentBits(words));
            return words;
        }

        private boolean startsWith(byte[] prefix) {
            return terms.term().startsWith(prefix, 0, prefix.length);
        }

        private void addList(long[] words) {
            scratch.recycle();
            Postings list = field.postings(terms.entry(), norms, scratch);
            for (int count; (count = list.next(0, documents)) > 0; ) {
                for (int i = 0; i < count; i++) {
                    words[documents[i] >>> 6] |= 1L << documents[i];
                }
            }
        }
    }
}
