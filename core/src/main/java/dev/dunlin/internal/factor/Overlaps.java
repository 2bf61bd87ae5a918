package dev.dunlin.internal.factor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts one row's postings by the partner that shares them and by their ratio. One thread owns it. */
final class Overlaps {
    private static final int FIRST_CAPACITY = 64;

    private final Cost cost;

    // Equal values are the usual case, and need no hashing.
    private final int[] equalLengths;
    private final long[] equalSavings;
    private final int[] equalPartners;
    private int equalCount;

    // The other groups, in order of arrival, under an open table of their indexes plus one.
    private int[] table = new int[2 * FIRST_CAPACITY];
    private int[] slots = new int[FIRST_CAPACITY];
    private int[] partners = new int[FIRST_CAPACITY];
    private long[] ratios = new long[FIRST_CAPACITY];
    private int[] lengths = new int[FIRST_CAPACITY];
    private long[] savings = new long[FIRST_CAPACITY];
    private int count;

    Overlaps(int partnerCount, Cost cost) {
        this.cost = cost;
        equalLengths = new int[partnerCount];
        equalSavings = new long[partnerCount];
        equalPartners = new int[partnerCount];
    }

    /** Counts a document in which the partner has the left value and the row the right one. */
    void add(int partner, int left, int right) {
        if (left != right) {
            addUnequal(partner, left, right);
            return;
        }
        if (equalLengths[partner]++ == 0) {
            equalPartners[equalCount++] = partner;
        }
        equalSavings[partner] += cost.value(left);
    }

    /** Returns each partner's groups of at least this length, and starts afresh. */
    Map<Integer, List<Group>> drain(int minimumLength) {
        Map<Integer, List<Group>> groups = new HashMap<>();
        for (int i = 0; i < equalCount; i++) {
            int partner = equalPartners[i];
            if (equalLengths[partner] >= minimumLength) {
                groups.computeIfAbsent(partner, _ -> new ArrayList<>())
                        .add(new Group(1, 1, equalLengths[partner], equalSavings[partner]));
            }
            equalLengths[partner] = 0;
            equalSavings[partner] = 0;
        }
        for (int i = 0; i < count; i++) {
            if (lengths[i] >= minimumLength) {
                groups.computeIfAbsent(partners[i], _ -> new ArrayList<>())
                        .add(new Group((int) (ratios[i] >>> 32), (int) ratios[i], lengths[i], savings[i]));
            }
            table[slots[i]] = 0;
        }
        equalCount = 0;
        count = 0;
        return groups;
    }

    private void addUnequal(int partner, int left, int right) {
        if (count == partners.length) {
            grow();
        }
        int common = Group.divisor(left, right);
        long ratio = common == 1 ? (long) left << 32 | right : (long) (left / common) << 32 | (right / common);
        int slot = slotOf(partner, ratio);
        if (table[slot] == 0) {
            slots[count] = slot;
            partners[count] = partner;
            ratios[count] = ratio;
            lengths[count] = 0;
            savings[count] = 0;
            table[slot] = ++count;
        }
        int group = table[slot] - 1;
        lengths[group]++;
        savings[group] += cost.value(left) + cost.value(right) - cost.value(common);
    }

    private int slotOf(int partner, long ratio) {
        long hash = (ratio * 0xC2B2AE3D27D4EB4FL + partner) * 0x9E3779B97F4A7C15L;
        int mask = table.length - 1;
        int slot = (int) (hash >>> Long.numberOfLeadingZeros(mask));
        while (table[slot] != 0 && (ratios[table[slot] - 1] != ratio || partners[table[slot] - 1] != partner)) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private void grow() {
        int capacity = 2 * count;
        table = new int[2 * capacity];
        slots = new int[capacity];
        partners = Arrays.copyOf(partners, capacity);
        ratios = Arrays.copyOf(ratios, capacity);
        lengths = Arrays.copyOf(lengths, capacity);
        savings = Arrays.copyOf(savings, capacity);
        for (int i = 0; i < count; i++) {
            slots[i] = slotOf(partners[i], ratios[i]);
            table[slots[i]] = i + 1;
        }
    }
}
