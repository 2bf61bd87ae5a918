package dev.dunlin.internal.search.expand;

import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.DocumentBits;
import dev.dunlin.internal.segment.Selection;
import java.util.function.ToIntFunction;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * The documents that have any of some keys in a column of numbers. A probe reads the candidates' own keys, and so do the
 * first few batches in order. Only a reader who goes on beyond those has all the documents found.
 */
public final class KeySet implements Selection {
    /** To select one key costs about as much as reading this many documents' keys. */
    private static final int DOCUMENTS_PER_SELECTION = 2048;

    private static final Scratch.Key<Scratch> BRIEF = new Scratch.Key<>(Scratch::new);

    private final Column column;
    private final int documentCount;
    private final Scratch scratch;
    private final Deadline deadline;
    private final LongHashSet wanted = new LongHashSet();

    /** The first and the last key of each range that has several, as a date's may. */
    private final LongArrayList ranges = new LongArrayList();

    private final long[] keys = new long[Blocks.BUFFER];
    private final int[] batch = new int[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];
    private @Nullable Selection all;
    private long bound = -1;
    private int next;
    private boolean found;

    public KeySet(Column column, int documentCount, Scratch scratch, Deadline deadline) {
        this.column = column;
        this.documentCount = documentCount;
        this.scratch = scratch;
        this.deadline = deadline;
    }

    /** Adds the keys from one to another, both included. */
    public void add(long low, long high) {
        if (low == high) {
            wanted.add(low);
        } else {
            ranges.addLong(low);
            ranges.addLong(high);
        }
    }

    private boolean hasFewKeys() {
        return wanted.size() <= 1 + column.documentCount() / DOCUMENTS_PER_SELECTION;
    }

    /** Returns whether no document has two of the keys, and each key's are quick to find. */
    private boolean isPlain() {
        return ranges.isEmpty() && column.valueCount() == column.documentCount();
    }

    private Selection select(long low, long high) {
        deadline.step();
        Scratch brief = scratch.shared(BRIEF);
        brief.recycle();
        return column.select(low, high, brief);
    }

    private long sum(ToIntFunction<Selection> size) {
        long sum = 0;
        for (long key : wanted) {
            sum += size.applyAsInt(select(key, key));
        }
        return sum;
    }

    @Override
    public int sizeBound() {
        if (bound < 0) {
            bound = ranges.isEmpty() && hasFewKeys() ? sum(Selection::sizeBound) : documentCount;
        }
        return (int) Math.min(bound, column.documentCount());
    }

    @Override
    public int size() {
        return all == null && isPlain() && hasFewKeys() ? (int) sum(Selection::size) : all().size();
    }

    @Override
    public int next(int[] documents) {
        // To read a document's key costs a few times less than to select it by the key.
        while (all == null && ranges.isEmpty() && next < Math.min(documentCount, sizeBound())) {
            int count = matchesFrom(next);
            next = Math.min(documentCount, next + Blocks.BATCH);
            if (count > 0) {
                System.arraycopy(batch, 0, documents, 0, count);
                return count;
            }
        }
        return next >= documentCount ? 0 : all().next(documents);
    }

    /** Leaves in the batch those of a batch of documents that have one of the single keys, and returns how many. */
    private int matchesFrom(int first) {
        deadline.step();
        int count = Math.min(Blocks.BATCH, documentCount - first);
        for (int i = 0; i < count; i++) {
            batch[i] = first + i;
        }
        int matches = probeKeys(batch, count, kept);
        Blocks.compact(batch, kept, matches);
        return matches;
    }

    private Selection all() {
        if (all == null) {
            long[] words = DocumentBits.wordsFor(documentCount);
            for (int i = 0; i < ranges.size(); i += 2) {
                addAll(select(ranges.getLong(i), ranges.getLong(i + 1)), words);
            }
            if (hasFewKeys()) {
                wanted.forEachLong(key -> addAll(select(key, key), words));
            } else {
                for (int first = 0; first < documentCount; first += Blocks.BATCH) {
                    addBatch(matchesFrom(first), words);
                }
            }
            all = new DocumentBits(words).select();
            all.moveTo(next);
        }
        return all;
    }

    private void addAll(Selection selection, long[] words) {
        for (int count; (count = selection.next(batch)) > 0; deadline.step()) {
            addBatch(count, words);
        }
    }

    private void addBatch(int count, long[] words) {
        for (int i = 0; i < count; i++) {
            words[batch[i] >>> 6] |= 1L << batch[i];
        }
    }

    @Override
    public void moveTo(int document) {
        next = document;
        if (all != null) {
            all.moveTo(document);
        }
    }

    @Override
    public int probe(int[] candidates, int count, int[] target) {
        return all == null && ranges.isEmpty()
                ? probeKeys(candidates, count, target)
                : all().probe(candidates, count, target);
    }

    private int probeKeys(int[] candidates, int count, int[] target) {
        boolean single = column.valueCount() == column.documentCount();
        int[] one = single ? candidates : new int[Blocks.BUFFER];
        int present = column.keys(candidates, count, false, target, keys, scratch);
        int matches = 0;
        for (int i = 0; i < present; i++) {
            found = wanted.contains(keys[i]);
            if (!single && !found) {
                one[0] = candidates[target[i]];
                column.forEachKey(one, 1, key -> found |= wanted.contains(key), scratch);
            }
            target[matches] = target[i];
            matches += found ? 1 : 0;
        }
        return matches;
    }

    @Override
    public void combine(WordOperation operation, int firstWord, long[] words, int count) {
        all().combine(operation, firstWord, words, count);
    }
}
