package dev.dunlin.internal.sort;

import java.util.Arrays;

/** A heap of numbers by priority, the lowest first, and then by number. One thread owns it. */
final class NodeQueue {
    private long[] priorities = new long[256];
    private int[] nodes = new int[256];
    private int size;

    void clear() {
        size = 0;
    }

    boolean isEmpty() {
        return size == 0;
    }

    void add(long priority, int node) {
        if (size == nodes.length) {
            priorities = Arrays.copyOf(priorities, 2 * size);
            nodes = Arrays.copyOf(nodes, 2 * size);
        }
        int at = size++;
        for (; at > 0 && !precedes((at - 1) / 2, priority, node); at = (at - 1) / 2) {
            put(at, priorities[(at - 1) / 2], nodes[(at - 1) / 2]);
        }
        put(at, priority, node);
    }

    int remove() {
        int first = nodes[0];
        long priority = priorities[--size];
        int node = nodes[size];
        int at = 0;
        for (int child = 1; child < size; at = child, child = 2 * at + 1) {
            child += child + 1 < size && precedes(child + 1, priorities[child], nodes[child]) ? 1 : 0;
            if (!precedes(child, priority, node)) {
                break;
            }
            put(at, priorities[child], nodes[child]);
        }
        put(at, priority, node);
        return first;
    }

    private boolean precedes(int index, long priority, int node) {
        return priorities[index] < priority || (priorities[index] == priority && nodes[index] < node);
    }

    private void put(int index, long priority, int node) {
        priorities[index] = priority;
        nodes[index] = node;
    }
}
