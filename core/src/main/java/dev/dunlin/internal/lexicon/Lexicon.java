package dev.dunlin.internal.lexicon;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Predicate;

/** The terms of one field, hidden or not, in all the segments of a snapshot. One thread owns it. */
public final class Lexicon {
    private final List<Part> parts = new ArrayList<>();
    private final Deadline deadline;
    private final TermEntry entry = new TermEntry();

    public Lexicon(Snapshot snapshot, String field, Deadline deadline) {
        this.deadline = deadline;
        Part.Buffers buffers = new Part.Buffers();
        int base = 0;
        for (SegmentView view : snapshot.segments()) {
            SegmentField held = view.segment().field(field);
            if (held != null) {
                parts.add(new Part(held, view.deletions(), base, buffers, deadline));
            }
            base += view.segment().documentCount();
        }
    }

    /** Returns how many documents hold a term and are not deleted. */
    public int documents(String term) {
        byte[] bytes = term.getBytes(UTF_8);
        int documents = 0;
        for (Part part : parts) {
            documents += part.find(bytes, entry) ? part.liveDocuments(entry) : 0;
        }
        return documents;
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
        return new TermWalk(parts, prefix.getBytes(UTF_8), deadline);
    }

    /** Returns the terms with a prefix that most documents hold, the commonest first. None has only deleted ones. */
    public List<TermCount> commonest(String prefix, int limit, Predicate<String> wanted) {
        PriorityQueue<TermCount> best = new PriorityQueue<>(TermCount.COMMONEST_FIRST.reversed());
        for (TermWalk walk = walk(prefix); walk.next(); ) {
            int needed = best.size() < limit ? 1 : best.element().documents();
            if (walk.postings() < needed || !wanted.test(walk.term())) {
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
}
