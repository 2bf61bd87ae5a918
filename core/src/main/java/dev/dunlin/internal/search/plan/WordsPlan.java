package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Pool;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.FieldScorer;
import dev.dunlin.internal.search.match.Group;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.NormalizedCount;
import dev.dunlin.internal.search.match.PhraseMatcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Explanation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One word, or a phrase, in one field. {@link WordPlanner} looks its terms up. */
@SuppressWarnings("NullAway.Init") // A pooled object: the planner sets its fields before any use.
final class WordsPlan extends Plan {
    private static final Scratch.Key<FieldScorer> SCORER = new Scratch.Key<>(FieldScorer::new).holding(0);

    /** A word of a phrase, and its list in each segment. */
    static final class Word {
        /** A size of 0 means that the segment lacks the term. */
        TermEntry[] entries = new TermEntry[0];

        /** The list of this word followed by the next, where a segment has one and the phrase is exact. */
        TermEntry[] pairEntries = new TermEntry[0];

        int offset;

        /** The index of an earlier word with the same term, whose entries stand for this one's, or -1. */
        int repeats;

        /** How many documents of the whole index have the term in the field. */
        long frequency;

        float inverseFrequency;

        /** Tells the terms of a field apart: the place of the term's first list, and that list's segment. */
        long identity;

        void makeRoom(int segmentCount) {
            if (entries.length < segmentCount) {
                entries = new TermEntry[segmentCount + 8];
                pairEntries = new TermEntry[entries.length];
                Arrays.setAll(entries, segment -> new TermEntry());
                Arrays.setAll(pairEntries, segment -> new TermEntry());
            }
        }
    }

    final List<Word> words = new ArrayList<>();
    FieldStatistics field;
    Norms norms;
    int slop;

    /** Whether the words may stand anywhere, as the parts of {@code wi-fi} may in a field without positions. */
    boolean unordered;

    /** The part of the weight that is not the boost. */
    float inverseFrequency;

    /** In a term of a {@link SparsePlan}, the query's weight. Its own is then 0, so alone it is a list without scores. */
    double queryWeight;

    /** False in a part of a {@link CombinedWordPlan} that scores its normalized count times its weight. */
    boolean saturates;

    /** Opens the first word's list in the binder's segment, without positions, or returns null if it has none. */
    @Nullable
    Postings list(SegmentBinder in) {
        SegmentField part = field.bySegment[in.index];
        TermEntry entry = entry(0, in.index);
        return part == null || entry.size() == 0 ? null : part.queryPostings(entry, norms, false, in.scratch);
    }

    /** Returns a scorer for the binder's segment, which must have the field. */
    FieldScorer scorer(SegmentBinder in, float scale) {
        return in.scratch.take(SCORER).set(Objects.requireNonNull(field.bySegment[in.index]), norms, scale);
    }

    /** Returns a word's list in a segment. */
    TermEntry entry(int word, int segment) {
        int repeats = words.get(word).repeats;
        return words.get(repeats < 0 ? word : repeats).entries[segment];
    }

    private TermEntry pair(int word, int segment) {
        return words.get(word).pairEntries[segment];
    }

    /** Returns whether both are the same single word of one field. */
    @SuppressWarnings("ReferenceEquality") // A snapshot has one object for each field.
    boolean isSameWordAs(WordsPlan other) {
        return field == other.field
                && words.size() == 1
                && other.words.size() == 1
                && words.getFirst().identity == other.words.getFirst().identity;
    }

    @Override
    boolean absorb(Plan later) {
        boolean same = later instanceof WordsPlan other && isSameWordAs(other);
        weight += same ? later.weight : 0;
        return same;
    }

    @Override
    int touch(int segment) {
        int sum = 0;
        SegmentField part = field.bySegment[segment];
        for (int i = 0; part != null && i < words.size(); i++) {
            TermEntry entry = pair(i, segment).size() > 0 ? pair(i, segment) : entry(i, segment);
            sum += entry.size() > 0 ? part.touch(entry) : 0;
        }
        return sum;
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        int segment = in.index;
        SegmentField part = field.bySegment[segment];
        if (part == null || lacksAWord(segment)) {
            return null;
        }
        boolean hasPairs = hasPairs(segment);
        if (weight == 0 && words.size() == 1) {
            return in.list(part, entry(0, segment), 0, scoring);
        }
        if (unordered) {
            return bindUnordered(in, part, scoring);
        }
        FieldScorer scorer = scorer(in, weight);
        if (scoring && !saturates) {
            return NormalizedCount.of(Objects.requireNonNull(list(in)), scorer, in.factory);
        }
        if (words.size() == (hasPairs ? 2 : 1)) {
            TermEntry only = hasPairs ? pair(0, segment) : entry(0, segment);
            return in.factory.term(part.queryPostings(only, norms, false, in.scratch), scorer);
        }
        PhraseMatcher phrase = in.factory.phrase();
        return addTo(phrase, in) ? phrase.open(scorer, slop) : null;
    }

    private Matcher bindUnordered(SegmentBinder in, SegmentField part, boolean scoring) {
        double sum = 0;
        for (Word word : words) {
            sum += word.repeats < 0 ? word.inverseFrequency : 0;
        }
        Group all = in.factory.group();
        for (Word word : words) {
            if (word.repeats < 0) {
                Postings list = part.queryPostings(word.entries[in.index], norms, false, in.scratch);
                all.required.add(in.factory.term(list, scorer(in, (float) (weight * word.inverseFrequency / sum))));
            }
        }
        return in.factory.combine(all, scoring);
    }

    /** Adds the words' lists to a phrase, or returns false if the binder's segment lacks one. */
    boolean addTo(PhraseMatcher phrase, SegmentBinder in) {
        int segment = in.index;
        SegmentField part = field.bySegment[segment];
        if (part == null || lacksAWord(segment)) {
            return false;
        }
        boolean hasPairs = hasPairs(segment);
        for (int i = 0; i < words.size(); i++) {
            Word word = words.get(i);
            if (pair(i, segment).size() > 0) {
                phrase.add(part.queryPostings(pair(i, segment), norms, true, in.scratch), word.offset);
            } else if (word.repeats >= 0 && !hasPairs) {
                phrase.repeat(word.repeats, word.offset);
            } else if (i == 0 || pair(i - 1, segment).size() == 0) {
                phrase.add(part.queryPostings(entry(i, segment), norms, true, in.scratch), word.offset);
            }
        }
        return true;
    }

    private boolean lacksAWord(int segment) {
        boolean lacks = false;
        for (int i = 0; i < words.size(); i++) {
            lacks |= entry(i, segment).size() == 0;
        }
        return lacks;
    }

    private boolean hasPairs(int segment) {
        boolean any = false;
        for (int i = 0; i < words.size(); i++) {
            any |= pair(i, segment).size() > 0;
        }
        return any;
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        return at.line(
                this,
                match -> weight == 0
                        ? "its boost"
                        : unordered
                                ? "the sum of BM25 for its words, in any order"
                                : "BM25 with boost " + Explainer.brief(weight / inverseFrequency)
                                        + ", idf " + Explainer.brief(inverseFrequency) + ", tf "
                                        + Explainer.brief(match.frequency())
                                        + ", length " + at.lengthIn(field) + ", averageLength "
                                        + Explainer.brief(norms.averageLength()));
    }

    @Override
    boolean scoresNothing() {
        return weight == 0;
    }

    /** Plans one word or phrase in one field: looks its terms up in every segment, and weighs it. */
    static final class WordPlanner {
        private static final Scratch.Key<WordsPlan> PLAN = new Scratch.Key<>(WordsPlan::new).holding(0);

        /** About what a word takes of the heap. */
        private static final int WORD_BYTES = 700;

        private final Scratch scratch;
        private final Planning planning;
        private final Deadline deadline;
        private final Pool<Word> words = new Pool<>(() -> {
            SearchMemory.hold(WORD_BYTES);
            return new Word();
        });
        private final List<Norms> normsByField = new ArrayList<>();

        /** A plan that was left over when a term was missing. */
        private @Nullable WordsPlan spare;

        @SuppressWarnings("UnusedVariable") // Storing what was touched keeps the compiler from dropping the loads.
        private int touched;

        WordPlanner(Scratch scratch, Planning planning) {
            this.scratch = scratch;
            this.planning = planning;
            this.deadline = planning.deadline;
        }

        void startQuery() {
            words.recycle();
            spare = null;
        }

        /**
         * Plans some terms, or returns null if a term is nowhere in the field.
         *
         * @param fieldIndex tells the fields of one query apart
         */
        @Nullable
        WordsPlan plan(QueryTerms terms, FieldStatistics field, int fieldIndex, int slop, float boost) {
            WordsPlan plan = spare != null ? spare : planning.take(PLAN, 0);
            spare = null;
            plan.words.clear();
            int mark = words.mark();
            double inverseFrequencies = 0;
            // An inner product needs nothing from other shards.
            GlobalTerms global =
                    planning.global == null || FieldKind.of(field.name) == FieldKind.WEIGHTS ? null : planning.global;
            GlobalTerms.Figures figures = global == null ? null : global.figures(field, terms.texts(), planning.wanted);
            lookUp(terms, field, plan);
            for (int i = 0; i < terms.count(); i++) {
                Word word = plan.words.get(i);
                if (word.repeats < 0 && !weigh(i, field, word, figures)) {
                    words.recycleSince(mark);
                    spare = plan;
                    return null;
                }
                inverseFrequencies += (word.repeats < 0 ? word : plan.words.get(word.repeats)).inverseFrequency;
            }
            if (words.mark() > Limits.MAX_QUERY_LISTS && !planning.isAccepted()) {
                throw new DunlinException(
                        DunlinException.Kind.LIMIT_EXCEEDED,
                        "the query's words, times the fields that hold them, pass the limit of "
                                + Limits.MAX_QUERY_LISTS);
            }
            plan.slop = slop;
            plan.unordered = terms.count() > 1 && !planning.snapshot.schema().hasPositions(field.name);
            plan.saturates = true;
            for (int i = 0; i < terms.count(); i++) {
                lookUpPair(plan, terms, i, field);
            }
            plan.field = field;
            // Each segment would otherwise wait for its lists in its turn.
            for (int segment = 1; segment < field.bySegment.length; segment++) {
                touched += plan.touch(segment);
            }
            plan.inverseFrequency = (float) inverseFrequencies;
            plan.weight = boost * plan.inverseFrequency;
            plan.norms = normsOf(fieldIndex)
                    .set(
                            planning.snapshot.bm25(),
                            figures == null
                                    ? Bm25.averageLength(field.tokenCount, field.documentCount)
                                    : figures.averageLength());
            return plan;
        }

        /** Gives the plan its words, and looks them up in all segments together. */
        private void lookUp(QueryTerms terms, FieldStatistics field, WordsPlan plan) {
            Lookups lookups = Lookups.start(scratch);
            for (int i = 0; i < terms.count(); i++) {
                Word word = words.take();
                word.makeRoom(field.bySegment.length);
                word.offset = terms.position(i);
                word.repeats = terms.earlierEqual(i);
                plan.words.add(word);
                for (int segment = 0; word.repeats < 0 && segment < field.bySegment.length; segment++) {
                    deadline.step();
                    SegmentField part = field.bySegment[segment];
                    if (part == null) {
                        word.entries[segment].set(0, 0, 0);
                    } else {
                        terms.findLater(i, part, word.entries[segment], lookups);
                    }
                }
            }
            lookups.finish();
        }

        /** Returns false if the term is nowhere in the field. */
        private boolean weigh(int term, FieldStatistics field, Word word, GlobalTerms.@Nullable Figures figures) {
            long frequency = 0;
            for (int segment = 0; segment < field.bySegment.length; segment++) {
                TermEntry entry = word.entries[segment];
                if (frequency == 0 && entry.size() > 0) {
                    word.identity = (long) segment << 48 | entry.start();
                }
                frequency += entry.size();
            }
            if (figures != null) {
                return figures.weigh(term, frequency, word);
            }
            word.frequency = frequency;
            word.inverseFrequency = Bm25.inverseFrequency(frequency, field.documentCount);
            return frequency > 0;
        }

        private void lookUpPair(WordsPlan plan, QueryTerms terms, int first, FieldStatistics field) {
            boolean adjacent = plan.slop == 0
                    && !plan.unordered
                    && first + 1 < terms.count()
                    && terms.position(first + 1) == terms.position(first) + 1
                    && planning.hasAllPairs(field.name);
            ByteRun key = adjacent ? terms.pairKey(first) : null;
            Lookups lookups = Lookups.start(scratch);
            for (int segment = 0; segment < field.bySegment.length; segment++) {
                SegmentField part = field.bySegment[segment];
                TermEntry entry = plan.words.get(first).pairEntries[segment];
                if (key == null
                        || part == null
                        || plan.entry(first, segment).size() < part.pairWordSize()
                        || plan.entry(first + 1, segment).size() < part.pairWordSize()) {
                    entry.set(0, 0, 0);
                } else {
                    part.findPairLater(key, entry, lookups);
                }
            }
            lookups.finish();
        }

        private Norms normsOf(int field) {
            while (normsByField.size() <= field) {
                normsByField.add(new Norms());
            }
            return normsByField.get(field);
        }
    }
}
