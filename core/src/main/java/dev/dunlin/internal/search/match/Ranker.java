package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.ConstantScore.FlatScore;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.segment.Deletions;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds a group's best matches in one segment. One thread owns it.
 *
 * <p>Alternatives, which are the optional clauses and the members of required unions, are taken in turn, strongest first.
 * A turn ranks the documents that have its clause and no earlier one. The best documents tend to come in the first turn,
 * so the floor rises early, and the turns of frequent words are mostly skipped whole. A clause can be read only once, so
 * it gets a turn only if it is rare enough to lead it. One last pass ranks what the turns have left.
 */
public final class Ranker {
    /** Beyond this many alternatives, probing each against the others costs more than one pass through all. */
    private static final int FEW_CLAUSES = 16;

    /** A union that is made to lead claims to have one document in so many. */
    private static final int UNION_SHARE = 4;

    /** An intersection is counted while it is ranked if its lead has at most one document in so many. */
    private static final int SPARSE_LEAD = 32;

    /** To score so many matches costs less than a second pass. */
    private static final int FEW_MATCHES = 2048;

    /** To probe for a document costs as much as to read so many of a bitmap. */
    private static final int SPLIT_SHARE = 10;

    private static final int OPTIONAL = -1;
    private static final int NONE = -2;

    private final MatcherFactory factory;
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] slots = new int[Blocks.BUFFER];
    private final double[] scores = new double[Blocks.BUFFER];

    private int reached;

    public Ranker(MatcherFactory factory) {
        this.factory = factory;
    }

    /** Offers the matches to the top hits, numbered from the base. It uses the group up. */
    public void rank(Group group, Deletions deletions, int base, TopHits top) {
        if (group.required.size() > 0 && rankInOwnTurns(group, deletions, base, top)) {
            return;
        }
        seedFloor(group, deletions, top);
        for (int i = 0; group.required.size() > 1 && i < group.required.size(); i++) {
            if (group.required.get(i) instanceof SparseMatcher sparse) {
                letLead(sparse);
            }
        }
        for (int owner; (owner = nextTurn(group)) != NONE; ) {
            Matchers alternatives = Objects.requireNonNull(alternativesOf(group, owner));
            if (!splitWords(group, alternatives.get(alternatives.strongest()), deletions, base, top)
                    && !collect(factory.combine(takeTurn(group, owner), true), deletions, base, top)) {
                return;
            }
        }
        if (group.required.size() > 0) {
            splitWords(group, group.required.cheapest(), deletions, base, top);
        }
        if (group.optional.size() == 0 && group.required.count(clause -> !isFilter(clause)) == 1) {
            for (int i = 0; i < group.required.size(); i++) {
                if (group.required.get(i) instanceof Disjunction union && !isFilter(union)) {
                    letLead(union);
                }
            }
        }
        if (!group.matchesNothing()) {
            collect(factory.combine(group, true), deletions, base, top);
        }
    }

    /** Ranks a group that the counter has just counted without scores. */
    public void rankCounted(Group group, Counter counter, Deletions deletions, int base, TopHits top) {
        if (counter.known.isWhole()) {
            for (int i = group.required.size() - 1; i >= 0; i--) {
                if (group.required.get(i).maxScore == 0) {
                    group.required.remove(i);
                }
            }
            group.required.add(counter.known);
            group.excluded.clear();
            collect(factory.combine(group, true), Deletions.NONE, base, top);
        } else {
            rank(group, deletions, base, top);
        }
    }

    /** Returns whether a group takes long to match at all, as phrases do, and rare intersections with a phrase, a prefix or a range. */
    public boolean countsWhileRanking(Group group) {
        return isAllPhrases(group)
                || (group.required.size() > 1
                        && group.required.count(Ranker::isCostly) > 0
                        && group.required.lowestCost() <= factory.documentCount / SPARSE_LEAD);
    }

    /** Ranks such a group, and returns the number of its matches, or -1 if they are so many that it is better found apart. */
    public long rankAndCount(Group group, Deletions deletions, int base, TopHits top) {
        boolean phrases = isAllPhrases(group);
        Matcher matcher = factory.combine(group, true);
        long matches = 0;
        reached = 0;
        for (int count; reached < factory.to && (count = matcher.next(0, documents)) > 0; ) {
            offer(matcher, count, deletions, base, top);
            for (int i = deletions.removeFrom(documents, count) - 1; i >= 0; i--) {
                matches += isWanted(documents[i]) ? 1 : 0;
            }
            if (!phrases && matches > FEW_MATCHES) {
                collect(matcher, deletions, base, top);
                return -1;
            }
        }
        return matches;
    }

    /** Typed text has turns of its own. They need it to lead, since the other clauses can be read only once. */
    private boolean rankInOwnTurns(Group group, Deletions deletions, int base, TopHits top) {
        for (int i = 0; i < group.required.size(); i++) {
            if (group.required.get(i) instanceof TypedMatcher typed && typed.cost == group.required.lowestCost()) {
                typed.cost = -1;
                for (boolean more = true; more && typed.nextTurn(); ) {
                    more = collect(factory.combine(group, true), deletions, base, top);
                }
                return true;
            }
        }
        return false;
    }

    private static boolean isPhrase(Matcher clause) {
        return clause instanceof PhraseMatcher || (clause instanceof BestOf best && best.clauses.all(Ranker::isPhrase));
    }

    /**
     * Bitmaps are intersected and bounded 64 documents at a time, but only as plain lists. So before a frequent word leads, the
     * documents that have a frequent word outside its main field are ranked, and left out from then on. Returns whether any were.
     */
    private boolean splitWords(Group group, Matcher lead, Deletions deletions, int base, TopHits top) {
        boolean alone = group.required.size() + group.optional.size() == 1
                && group.required.count(clause -> clause instanceof Disjunction) == 0;
        if (!(lead instanceof CombinedWord word && word.hasPlainBitmap())
                || alone
                || !top.wouldAccept(group.required.totalScore() + group.optional.totalScore(), base)) {
            return false;
        }
        int excluded = group.excluded.size();
        long mostOutside = Math.min(lead.cost, group.required.lowestCost()) / SPLIT_SHARE;
        split(group, group.optional, mostOutside, deletions, base, top);
        split(group, group.required, mostOutside, deletions, base, top);
        for (int i = 0; i < group.required.size(); i++) {
            if (group.required.get(i) instanceof Disjunction union) {
                split(group, union.clauses, mostOutside, deletions, base, top);
                union.open(union.clauses, true, factory);
            }
        }
        return group.excluded.size() > excluded;
    }

    private void split(Group group, Matchers clauses, long mostOutside, Deletions deletions, int base, TopHits top) {
        for (int i = 0; i < clauses.size(); i++) {
            if (clauses.get(i) instanceof CombinedWord word
                    && word.hasPlainBitmap()
                    && word.others.cost <= mostOutside) {
                Group part = factory.group().addAll(group);
                part.required.add(FlatScore.of(word.others, 0, factory));
                collect(factory.combine(part, true), deletions, base, top);
                clauses.set(i, word.mainAlone());
                group.excluded.add(word.others);
            }
        }
    }

    /** Returns whether opening the group once more would repeat real work. */
    public boolean hasCostly(Group group) {
        return group.required.count(Ranker::isCostly) + group.optional.count(Ranker::isCostly) > 0;
    }

    private static boolean isAllPhrases(Group group) {
        return (group.required.size() > 0 ? group.required : group.optional).all(Ranker::isPhrase);
    }

    private static boolean isCostly(Matcher clause) {
        return isPhrase(clause)
                || clause instanceof ConstantScore.SelectionMatcher
                || (clause instanceof Disjunction union && union.clauses.count(Ranker::isCostly) > 0);
    }

    private static boolean isFilter(Matcher clause) {
        return clause instanceof ConstantScore
                || clause.maxScore == 0
                || (clause instanceof Disjunction union && union.clauses.all(Ranker::isFilter));
    }

    /** As the lead, a union soon stops reading its frequent words, while a filter would have them all probed. */
    private void letLead(Matcher union) {
        union.cost = Math.min(union.cost, factory.documentCount / UNION_SHARE);
    }

    /** Where every document of a list is a match, the list's own best postings give a floor to start from. */
    private static void seedFloor(Group group, Deletions deletions, TopHits top) {
        if (group.excluded.size() == 0 && group.required.size() <= 1) {
            Matchers sufficient = group.required.size() == 1 ? group.required : group.optional;
            for (int i = 0; i < sufficient.size(); i++) {
                top.raiseFloor(sufficient.get(i).scoreAtRank((long) top.limit() + deletions.count()));
            }
        }
    }

    private static @Nullable Matchers alternativesOf(Group group, int owner) {
        return owner == OPTIONAL
                ? group.optional
                : group.required.get(owner) instanceof Disjunction union && !isFilter(union) ? union.clauses : null;
    }

    /** Returns the index of the required union whose strongest member has the next turn, or OPTIONAL, or NONE. */
    private static int nextTurn(Group group) {
        int chosen = NONE;
        double highest = -1;
        for (int owner = OPTIONAL; owner < group.required.size(); owner++) {
            Matchers alternatives = alternativesOf(group, owner);
            if (alternatives == null || alternatives.size() == 0 || alternatives.size() > FEW_CLAUSES) {
                continue;
            }
            Matcher strongest = alternatives.get(alternatives.strongest());
            boolean leads = strongest.maxScore > highest;
            for (int other = 0; leads && other < group.required.size(); other++) {
                leads = other == owner || strongest.cost < group.required.get(other).cost;
            }
            if (leads) {
                chosen = owner;
                highest = strongest.maxScore;
            }
        }
        return chosen;
    }

    /** Returns the part of a group that has an alternative, and leaves in the group the part that lacks it. */
    private Group takeTurn(Group group, int owner) {
        Matchers alternatives = Objects.requireNonNull(alternativesOf(group, owner));
        Matcher lead = alternatives.remove(alternatives.strongest());
        Group part = factory.group();
        part.required.add(lead);
        part.optional.addAll(group.optional);
        part.excluded.addAll(group.excluded);
        group.excluded.add(lead);
        if (owner == OPTIONAL) {
            part.required.addAll(group.required);
            return part;
        }
        Disjunction union = (Disjunction) group.required.remove(owner);
        part.required.addAll(group.required);
        part.optional.addAll(alternatives);
        group.required.add(alternatives.size() == 1 ? alternatives.get(0) : union.open(alternatives, true, factory));
        return part;
    }

    /** Returns false if the matcher could not compete at all, in which case no later turn can. */
    private boolean collect(Matcher matcher, Deletions deletions, int base, TopHits top) {
        if (!top.wouldAccept(matcher.maxScore, base)) {
            return false;
        }
        reached = 0;
        int count;
        while (reached < factory.to && (count = matcher.next(top.floor(), documents)) > 0) {
            offer(matcher, count, deletions, base, top);
            if (!top.wouldAccept(matcher.maxScore, base + documents[count - 1])) {
                break;
            }
        }
        return true;
    }

    private boolean isWanted(int document) {
        return document >= factory.from && document < factory.to;
    }

    /** Returns the first document that the pass at hand has neither offered nor counted. */
    public int reached() {
        return Math.max(reached, factory.from);
    }

    private void offer(Matcher matcher, int count, Deletions deletions, int base, TopHits top) {
        Arrays.fill(scores, 0, count, 0);
        matcher.addScores(Blocks.ALL_SLOTS, documents, count, scores);
        reached = documents[count - 1] + 1;
        int competitive = Kernels.BEST.selectAtLeast(scores, count, top.floor(), slots);
        for (int i = 0; i < competitive; i++) {
            int document = documents[slots[i]];
            if (top.wouldAccept(scores[slots[i]], base + document)
                    && isWanted(document)
                    && !deletions.contains(document)) {
                top.add(scores[slots[i]], base + document);
            }
        }
    }
}
