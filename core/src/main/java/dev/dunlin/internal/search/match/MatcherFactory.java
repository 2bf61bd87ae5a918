package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import org.jspecify.annotations.Nullable;

/** Lends the matchers for one segment, until {@link #start} is called for the next. One thread owns it. */
public final class MatcherFactory {
    private static final Scratch.Key<Group> GROUP = new Scratch.Key<>(Group::new).holding(0);
    private static final Scratch.Key<TermMatcher> TERM = new Scratch.Key<>(TermMatcher::new).holding(0);
    private static final Scratch.Key<PhraseMatcher> PHRASE = new Scratch.Key<>(PhraseMatcher::new).holding(8);
    private static final Scratch.Key<ConstantMatcher> CONSTANT = new Scratch.Key<>(ConstantMatcher::new);
    private static final Scratch.Key<Conjunction> CONJUNCTION = new Scratch.Key<>(Conjunction::new).holding(9);
    private static final Scratch.Key<Disjunction> DISJUNCTION = new Scratch.Key<>(Disjunction::new).holding(10);
    private static final Scratch.Key<Feed> FEED = new Scratch.Key<>(Feed::new).holding(3);
    private static final Scratch.Key<BitmapScan> SCAN = new Scratch.Key<>(BitmapScan::new);
    private static final Scratch.Key<BitmapReader> READER = new Scratch.Key<>(BitmapReader::new);

    final Deadline deadline;
    int documentCount;

    /** The wanted documents. See {@link #narrow}. */
    int from;

    int to;

    /** Room for the counts and length codes of a batch, while it is being scored. */
    final int[] counts = new int[Blocks.BUFFER];

    final int[] lengthCodes = new int[Blocks.BUFFER];

    private final Scratch scratch;

    public MatcherFactory(Scratch scratch, Deadline deadline) {
        this.scratch = scratch;
        this.deadline = deadline;
    }

    /** Takes back all that the scratch has lent, lists included, and turns to a segment of this size. */
    public void start(int segmentDocuments) {
        scratch.recycle();
        documentCount = segmentDocuments;
        narrow(0, segmentDocuments);
    }

    /**
     * Says that only the documents from one up to another are wanted. Matchers may then leave out any others, or give them
     * wrong scores. While they are being read, the end may still fall.
     */
    public void narrow(int first, int end) {
        from = first;
        to = end;
    }

    /** Reads a list's next batch that has a wanted document, or returns 0 if it has no more. */
    int read(Postings list, double floor, int[] documents) {
        if (from > 0) {
            list.skipTo(from);
        }
        int count;
        do {
            deadline.step();
            count = list.next(floor, documents);
        } while (count > 0 && documents[count - 1] < from);
        return count > 0 && documents[0] < to ? count : 0;
    }

    Scratch scratch() {
        return scratch;
    }

    public Group group() {
        Group group = scratch.take(GROUP);
        group.clear();
        return group;
    }

    public Matcher term(Postings postings, FieldScorer scorer) {
        return scratch.take(TERM).open(postings, scorer, this);
    }

    /** Returns a phrase without words. */
    public PhraseMatcher phrase() {
        return scratch.take(PHRASE).clear(this);
    }

    /** Matches the documents from one number up to another: all of them, or those that have the field. */
    public Matcher constant(int from, int to, @Nullable SegmentField field, float score) {
        return scratch.take(CONSTANT).open(from, to, field, score, deadline);
    }

    /** Returns one matcher for a group that can match. Unless it is scoring, it must not be asked for scores. */
    public Matcher combine(Group group, boolean scoring) {
        if (group.required.size() > 0) {
            return group.required.size() + group.optional.size() + group.excluded.size() == 1
                    ? group.required.get(0)
                    : scratch.take(CONJUNCTION).open(group, scoring, this);
        }
        Group outer = group();
        outer.required.add(
                group.optional.size() == 1
                        ? group.optional.get(0)
                        : scratch.take(DISJUNCTION).open(group.optional, scoring, this));
        outer.excluded.addAll(group.excluded);
        return combine(outer, scoring);
    }

    Feed feed(Matcher clause, boolean scoring) {
        return scratch.take(FEED).open(clause, scoring);
    }

    /** Returns a scan without bitmaps. */
    BitmapScan scan() {
        return scratch.take(SCAN).clear(this);
    }

    /** Returns a reader without bitmaps. */
    BitmapReader bitmapReader() {
        return scratch.take(READER).clear(this);
    }
}
