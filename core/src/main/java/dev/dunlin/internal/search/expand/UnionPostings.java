package dev.dunlin.internal.search.expand;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.Selection;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Several terms' lists read as one, with their positions merged. It stands for the unfinished last word of a phrase. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
public final class UnionPostings implements Postings {
    private static final Scratch.Key<UnionPostings> KEY = new Scratch.Key<>(UnionPostings::new).holding(12);
    private static final Scratch.Key<Member> MEMBER = new Scratch.Key<>(Member::new);

    /** A list, and the slot of the union's result that each of its own belongs to. */
    private static final class Member {
        final int[] owners = new int[Blocks.BUFFER];
        Postings list;
        int count;

        /** The documents of a short list. Most batches have none of them, and then the list is not asked. */
        @Nullable
        DocumentList few;
    }

    private final List<Member> members = new ArrayList<>();
    private final PositionRuns located = new PositionRuns();

    /** By candidate or slot of the union: its slot, or its index among those asked for; or -1. */
    private final int[] places = new int[Blocks.BUFFER];

    private final int[] memberSlots = new int[Blocks.BUFFER];
    private final int[] memberRuns = new int[Blocks.BUFFER];
    private final int[] numbers = new int[Blocks.BUFFER];

    /** The positions of the runs last located. */
    private int[] positions = new int[Blocks.BUFFER];

    private int[] own = new int[Blocks.BUFFER];
    private Supplier<Selection> opener;
    private @Nullable Selection documents;
    private Deadline deadline;
    private int size;
    private int resultSize;

    private UnionPostings() {}

    /** Takes lists with positions, and what gives their documents should the union have to be read in order. */
    public static Postings open(List<Postings> lists, Supplier<Selection> opener, Scratch scratch, Deadline deadline) {
        UnionPostings union = scratch.take(KEY);
        union.members.clear();
        long size = 0;
        for (Postings list : lists) {
            union.members.add(scratch.take(MEMBER));
            union.members.getLast().list = list;
            union.members.getLast().few = list.size() <= Blocks.BATCH ? union.readAll(list) : null;
            size += list.size();
        }
        union.size = (int) Math.min(size, Integer.MAX_VALUE);
        union.opener = opener;
        union.documents = null;
        union.deadline = deadline;
        return union;
    }

    private DocumentList readAll(Postings list) {
        int[] all = new int[list.size()];
        int filled = 0;
        for (int count; filled < all.length && (count = list.next(0, numbers)) > 0; filled += count) {
            System.arraycopy(numbers, 0, all, filled, count);
        }
        return new DocumentList(Arrays.copyOf(all, filled));
    }

    private int probe(Member member, int[] candidates, int count) {
        if (member.few == null) {
            return member.list.probe(candidates, count, member.owners);
        }
        int matches = member.few.probe(candidates, count, member.owners);
        for (int i = 0; i < matches; i++) {
            memberRuns[i] = candidates[member.owners[i]];
        }
        return matches == 0 ? 0 : member.list.probe(memberRuns, matches, memberSlots);
    }

    /** Counts a document once for each of its terms. */
    @Override
    public int size() {
        return size;
    }

    @Override
    public double maxSaturation() {
        return Saturation.of(Double.POSITIVE_INFINITY);
    }

    @Override
    public int next(double floor, int[] target) {
        documents = documents != null ? documents : opener.get();
        int count = documents.next(target);
        return count == 0 ? 0 : probe(target, count, numbers);
    }

    @Override
    public int probe(int[] candidates, int count, int[] kept) {
        Arrays.fill(places, 0, count, 0);
        for (Member member : members) {
            deadline.step();
            member.count = probe(member, candidates, count);
            for (int i = 0; i < member.count; i++) {
                places[member.owners[i]] = 1;
            }
        }
        resultSize = 0;
        for (int i = 0; i < count; i++) {
            int present = places[i];
            kept[resultSize] = i;
            places[i] = resultSize;
            resultSize += present;
        }
        for (Member member : members) {
            for (int i = 0; i < member.count; i++) {
                member.owners[i] = places[member.owners[i]];
            }
        }
        return resultSize;
    }

    @Override
    public void counts(int[] slots, int count, int[] counts) {
        Arrays.fill(places, 0, resultSize, -1);
        for (int i = 0; i < count; i++) {
            places[slots[i]] = i;
            counts[i] = 0;
        }
        for (Member member : members) {
            int asked = select(member);
            if (asked > 0) {
                member.list.counts(memberSlots, asked, numbers);
            }
            for (int i = 0; i < asked; i++) {
                counts[memberRuns[i]] += member.list.credible(numbers[i]);
            }
        }
    }

    /** Finds a member's slots among those that were asked for, and returns how many. */
    private int select(Member member) {
        int asked = 0;
        for (int slot = 0; slot < member.count; slot++) {
            memberSlots[asked] = slot;
            memberRuns[asked] = places[member.owners[slot]];
            asked += ~memberRuns[asked] >>> 31;
        }
        return asked;
    }

    @Override
    public void locate(int[] slots, int count, PositionRuns runs) {
        counts(slots, count, runs.counts);
        long total = 0;
        for (int run = 0; run < count; run++) {
            runs.places[run] = total;
            total += runs.counts[run];
        }
        if (total > positions.length - Blocks.SIZE) {
            SearchMemory.hold(Integer.BYTES * total);
            positions = new int[Math.toIntExact(total + total / 2 + Blocks.SIZE)];
        }
        for (Member member : members) {
            copyPositions(member, runs);
        }
        for (int run = 0; run < count; run++) {
            int end = (int) runs.places[run];
            runs.places[run] = (long) end - runs.counts[run];
            Arrays.sort(positions, end - runs.counts[run], end);
        }
    }

    /** Appends a member's positions to their runs, whose places move on. */
    private void copyPositions(Member member, PositionRuns runs) {
        int asked = select(member);
        if (asked > 0) {
            member.list.locate(memberSlots, asked, located);
        }
        for (int i = 0; i < asked; i++) {
            if (own.length < located.counts[i] + Blocks.SIZE) {
                own = new int[2 * member.list.credible(located.counts[i]) + Blocks.SIZE];
            }
            // A list may write past the end of its run, where another run's positions lie.
            member.list.positions(located, i, own, 0);
            System.arraycopy(own, 0, positions, (int) runs.places[memberRuns[i]], located.counts[i]);
            runs.places[memberRuns[i]] += located.counts[i];
        }
    }

    @Override
    public void positions(PositionRuns runs, int run, int[] target, int offset) {
        System.arraycopy(positions, (int) runs.places[run], target, offset, runs.counts[run]);
    }

    @Override
    public int keepStarts(PositionRuns runs, int[] pairRuns, int[] starts, int count, int shift) {
        int left = 0;
        for (int i = 0; i < count; i++) {
            int from = (int) runs.places[pairRuns[i]];
            int found = Arrays.binarySearch(positions, from, from + runs.counts[pairRuns[i]], starts[i] + shift);
            pairRuns[left] = pairRuns[i];
            starts[left] = starts[i];
            left += ~found >>> 31;
        }
        return left;
    }
}
