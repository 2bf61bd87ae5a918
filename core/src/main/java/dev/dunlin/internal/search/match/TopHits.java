package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.SearchMemory;
import java.util.Objects;

/**
 * The best hits so far, over all segments. A hit is one long, its score's bits above its document's complement, so
 * that a higher number is a better hit and equal scores rank in the order of writing, whatever order they arrive in.
 */
public final class TopHits {
    /** A sum this much under the worst score could still round to it as a float. */
    private static final double ROUNDING = 1 - 2e-7;

    /** A binary heap from index 1, the worst hit on top, once it is full. */
    private long[] heap = new long[16];

    private int limit;
    private int size;
    private long worst;
    private long ceiling;

    public void start(int newLimit) {
        if (heap.length < newLimit + 2 || heap.length > Math.max(1 << 16, 2 * newLimit + 2)) {
            SearchMemory.hold((long) Long.BYTES * newLimit);
            heap = new long[newLimit + 2];
        }
        limit = newLimit;
        size = 0;
        worst = -1;
        ceiling = Long.MAX_VALUE;
    }

    /** Leaves out the hits with a higher score, and those with this one that are before the document. */
    public void startAt(float score, int document) {
        ceiling = pack(score, document);
    }

    /** Returns whether the hits start at the best one, rather than after an earlier page. */
    public boolean startsAtTop() {
        return ceiling == Long.MAX_VALUE;
    }

    private static long pack(double score, int document) {
        return (long) Float.floatToRawIntBits((float) score) << 32 | (Integer.MAX_VALUE - document);
    }

    /** Returns a score under which no document can enter. */
    double floor() {
        return worst < 0 ? 0 : Float.intBitsToFloat((int) (worst >>> 32)) * ROUNDING;
    }

    boolean wouldAccept(double score, int document) {
        return pack(score, document) > worst;
    }

    /** Adds a hit that it would accept. */
    void add(double score, int document) {
        add(pack(score, document));
    }

    private void add(long hit) {
        if (hit > ceiling) {
            return;
        }
        if (size == limit) {
            sink(1, hit, size);
        } else {
            heap[++size] = hit;
            if (size < limit) {
                return;
            }
            heap[size + 1] = Long.MAX_VALUE;
            for (int at = size / 2; at > 0; at--) {
                sink(at, heap[at], size);
            }
        }
        worst = Math.max(worst, heap[1]);
    }

    /** Drops the hits from a document on, which will be offered again. The floor that they have raised stays, and lets them in. */
    public void giveUpFrom(int document) {
        int kept = 0;
        for (int at = 1; at <= size; at++) {
            if (documentOf(heap[at]) < document) {
                heap[++kept] = heap[at];
            }
        }
        worst -= kept < size && worst >= 0 ? 1 : 0;
        size = kept;
    }

    /** Returns empty hits with the same limit, start and floor, for another thread to fill. */
    public TopHits emptyCopy() {
        TopHits copy = new TopHits();
        copy.start(limit);
        copy.worst = worst;
        copy.ceiling = ceiling;
        return copy;
    }

    /** Adds the hits of such a copy, which must be other documents. */
    public void addAll(TopHits other) {
        for (int at = 1; at <= other.size; at++) {
            if (other.heap[at] > worst) {
                add(other.heap[at]);
            }
        }
    }

    private static int documentOf(long hit) {
        return Integer.MAX_VALUE - (int) hit;
    }

    public int size() {
        return size;
    }

    public int limit() {
        return limit;
    }

    /** Turns away hits under a score that enough hits still to come are known to reach. */
    void raiseFloor(double score) {
        if (score > 0 && startsAtTop()) {
            worst = Math.max(worst, pack(score * ROUNDING, Integer.MAX_VALUE) - 1);
        }
    }

    private void sink(int from, long hit, int end) {
        int at = from;
        for (int child = 2 * at; child <= end; child = 2 * at) {
            child += (int) ((heap[child + 1] - heap[child]) >>> 63);
            if (heap[child] >= hit) {
                break;
            }
            heap[at] = heap[child];
            at = child;
        }
        heap[at] = hit;
    }

    /** Puts the hits in order of rank, and returns how many there are. */
    public int finish() {
        heap[size + 1] = Long.MAX_VALUE;
        for (int at = size < limit ? size / 2 : 0; at > 0; at--) {
            sink(at, heap[at], size);
        }
        // The worst hit goes last. Its slot first bounds the heap, as the slot after the end always does.
        for (int end = size; end > 1; end--) {
            long lowest = heap[1];
            long last = heap[end];
            heap[end] = Long.MAX_VALUE;
            sink(1, last, end - 1);
            heap[end] = lowest;
        }
        return size;
    }

    public float score(int rank) {
        return Float.intBitsToFloat((int) (heap[1 + Objects.checkIndex(rank, size)] >>> 32));
    }

    /** Returns a hit's number in the whole index. */
    public int document(int rank) {
        return documentOf(heap[1 + Objects.checkIndex(rank, size)]);
    }
}
