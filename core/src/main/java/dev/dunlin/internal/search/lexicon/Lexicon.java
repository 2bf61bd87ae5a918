package dev.dunlin.internal.search.lexicon;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.nearby.NearbyKeys;
import dev.dunlin.internal.search.lexicon.TermWalk.PostingSink;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The terms of one field, hidden or not, in all the segments of a snapshot. On a shard, its counts are those of the whole
 * index, and its walks are the shard's own. One thread owns it.
 */
public final class Lexicon {
    private final List<Part> parts = new ArrayList<>();
    private final String field;
    private final @Nullable GlobalStatistics global;
    private final Deadline deadline;
    private final TermEntry entry = new TermEntry();

    public Lexicon(Snapshot snapshot, String field, Deadline deadline) {
        this(snapshot, field, segment -> segment.field(field), deadline);
    }

    /** Returns the values of a column of keywords, in a snapshot that is an index of its own. */
    public static Lexicon ofKeywords(Snapshot snapshot, String column, Deadline deadline) {
        return new Lexicon(
                snapshot,
                column,
                segment -> {
                    KeywordColumn values = segment.keywords(column);
                    return values == null ? null : values.terms();
                },
                deadline);
    }

    private Lexicon(
            Snapshot snapshot, String field, Function<Segment, @Nullable SegmentField> termsOf, Deadline deadline) {
        this.field = field;
        this.global = snapshot.global();
        this.deadline = deadline;
        Part.Buffers buffers = new Part.Buffers();
        int base = 0;
        for (SegmentView view : snapshot.segments()) {
            SegmentField held = termsOf.apply(view.segment());
            if (held != null) {
                parts.add(new Part(held, view.deletions(), base, buffers, deadline));
            }
            base += view.segment().documentCount();
        }
    }

    /** Returns how many documents hold a term and are not deleted. */
    public long documents(String term) {
        return count(term, false).documents();
    }

    /** Counts a term's documents, and if asked its occurrences, which takes a pass over its list. */
    public TermCount count(String term, boolean withOccurrences) {
        TermCount known = global == null ? null : global.find(new LiveCount(field, term, withOccurrences));
        if (known != null) {
            return known;
        }
        byte[] bytes = term.getBytes(UTF_8);
        long documents = 0;
        long occurrences = 0;
        for (Part part : parts) {
            if (part.find(bytes, entry)) {
                documents += part.liveDocuments(entry);
                occurrences += withOccurrences ? part.liveOccurrences(entry) : 0;
            }
        }
        return new TermCount(term, documents, occurrences);
    }

    /** Returns the index-wide numbers of the oldest documents that hold a term and are not deleted. */
    public List<Integer> firstDocuments(String term, int limit) {
        byte[] bytes = term.getBytes(UTF_8);
        List<Integer> found = new ArrayList<>();
        for (Part part : parts) {
            if (found.size() < limit && part.find(bytes, entry)) {
                part.forEachLive(entry, document -> found.add(document) && found.size() < limit);
            }
        }
        return found;
    }

    /** Walks the terms that start with a prefix, in byte order. */
    public TermWalk walk(String prefix) {
        byte[] bytes = prefix.getBytes(UTF_8);
        return new TermWalk(parts, bytes, bytes, deadline);
    }

    /** Walks all the terms from one on. */
    TermWalk walkFrom(String first) {
        return new TermWalk(parts, first.getBytes(UTF_8), new byte[0], deadline);
    }

    /**
     * Returns the terms with a prefix that most documents hold, the commonest first. None has only deleted ones.
     *
     * @param rest if it is not empty, the terms are sequels, and their rest must start so
     */
    public List<TermCount> commonest(String prefix, int limit, String rest) {
        if (global != null) {
            return TopTerms.of(global, field, prefix, rest, limit);
        }
        PriorityQueue<TermCount> best = new PriorityQueue<>(TermCount.COMMONEST_FIRST.reversed());
        for (TermWalk walk = walk(prefix); walk.next(); ) {
            long needed = best.size() < limit ? 1 : best.element().documents();
            if (walk.postings() < needed
                    || !(rest.isEmpty() || NearbyKeys.restOfSequel(walk.term()).startsWith(rest))) {
                continue;
            }
            int documents = walk.documents();
            if (documents >= needed) {
                best.add(new TermCount(walk.term(), documents, walk.occurrences()));
                if (best.size() > limit) {
                    best.remove();
                }
            }
        }
        return best.stream().sorted(TermCount.COMMONEST_FIRST).toList();
    }

    /** One segment's share of a {@link Lexicon}: reads its lists without the deleted documents. */
    record Part(SegmentField field, Deletions deletions, int base, Buffers buffers, Deadline deadline) {
        /** What the parts of one lexicon share. */
        static final class Buffers {
            final Scratch scratch = new Scratch();

            /** Opening a list needs norms, but only for bounds on scores, which nothing here reads. */
            final Norms norms = new Norms().set(Bm25.DEFAULT, 1);

            final int[] documents = new int[Blocks.BUFFER];
            final int[] slots = new int[Blocks.BUFFER];
            final int[] counts = new int[Blocks.BUFFER];
        }

        boolean find(byte[] term, TermEntry entry) {
            deadline.step();
            return field.find(term, 0, term.length, entry, buffers.scratch);
        }

        int liveDocuments(TermEntry entry) {
            if (deletions.count() == 0) {
                return entry.size();
            }
            Postings list = open(entry);
            int live = 0;
            for (int count; (count = next(list)) > 0; ) {
                live += deletions.removeFrom(buffers.documents, count);
            }
            return live;
        }

        long liveOccurrences(TermEntry entry) {
            Postings list = open(entry);
            long occurrences = 0;
            for (int count; (count = next(list)) > 0; ) {
                int live = 0;
                for (int slot = 0; slot < count; slot++) {
                    buffers.slots[live] = slot;
                    live += deletions.contains(buffers.documents[slot]) ? 0 : 1;
                }
                if (live > 0) {
                    list.counts(buffers.slots, live, buffers.counts);
                }
                for (int i = 0; i < live; i++) {
                    occurrences += buffers.counts[i];
                }
            }
            return occurrences;
        }

        /** Passes on index-wide numbers for as long as the action returns true. */
        void forEachLive(TermEntry entry, IntPredicate action) {
            Postings list = open(entry);
            for (int count; (count = next(list)) > 0; ) {
                int live = deletions.removeFrom(buffers.documents, count);
                for (int i = 0; i < live; i++) {
                    if (!action.test(base + buffers.documents[i])) {
                        return;
                    }
                }
            }
        }

        void forEachPosting(TermEntry entry, PostingSink sink) throws IOException {
            Postings list = open(entry);
            for (int count; (count = next(list)) > 0; ) {
                list.counts(Blocks.ALL_SLOTS, count, buffers.counts);
                for (int i = 0; i < count; i++) {
                    if (!deletions.contains(buffers.documents[i])) {
                        sink.posting(base + buffers.documents[i], buffers.counts[i]);
                    }
                }
            }
        }

        private Postings open(TermEntry entry) {
            buffers.scratch.recycle();
            return field.postings(entry, buffers.norms, buffers.scratch);
        }

        private int next(Postings list) {
            deadline.step();
            return list.next(0, buffers.documents);
        }
    }
}
