package dev.dunlin.internal.build.merge;

import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** The new number of each document of a merge's sources: their order is kept, and deleted ones drop out. */
public final class DocumentMap {
    private final Deletions[] deletions;
    private final int[] bases;

    /** For a source with deletions: how many lie before each 64 documents. */
    private final int[][] deletedBefore;

    DocumentMap(List<SegmentView> sources) {
        this(
                sources.stream()
                        .mapToInt(view -> view.segment().documentCount())
                        .toArray(),
                sources.stream().map(SegmentView::deletions).toArray(Deletions[]::new));
    }

    /** Maps the documents of a single source, which is number 0. */
    public DocumentMap(int documentCount, Deletions dropped) {
        this(new int[] {documentCount}, new Deletions[] {dropped});
    }

    private DocumentMap(int[] documentCounts, Deletions[] deletions) {
        this.deletions = deletions;
        bases = new int[deletions.length + 1];
        deletedBefore = new int[deletions.length][];
        for (int source = 0; source < deletions.length; source++) {
            Deletions dropped = deletions[source];
            bases[source + 1] = Math.addExact(bases[source], documentCounts[source] - dropped.count());
            int[] before = new int[dropped.count() == 0 ? 0 : documentCounts[source] / 64 + 1];
            for (int word = 1; word < before.length; word++) {
                before[word] = before[word - 1] + Long.bitCount(dropped.word(word - 1));
            }
            deletedBefore[source] = before;
        }
    }

    public boolean dropsAny() {
        return Arrays.stream(deletions).anyMatch(dropped -> dropped.count() > 0);
    }

    /** Returns the number of documents in the merged segment. */
    public int documentCount() {
        return bases[bases.length - 1];
    }

    /** Returns a document's new number, or -1 if it was dropped. */
    public int map(int source, int document) {
        int[] before = deletedBefore[source];
        if (before.length == 0) {
            return bases[source] + document;
        }
        long word = deletions[source].word(document >>> 6);
        int number = bases[source] + document - before[document >>> 6] - Long.bitCount(word & ~(-1L << document));
        return number | -((int) (word >>> document) & 1);
    }

    /** Replaces each of a source's documents by its new number, or by -1. */
    void renumber(int source, int[] documents, int count) {
        for (int i = 0; i < count; i++) {
            documents[i] = map(source, documents[i]);
        }
    }

    /** Returns {@link #map} for one source. */
    public IntUnaryOperator of(int source) {
        return document -> map(source, document);
    }
}
