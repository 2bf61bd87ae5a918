package dev.dunlin.internal.merge;

import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import java.util.List;

/** The new number of each document of a merge's sources: their order is kept, and deleted ones drop out. */
public final class DocumentMap {
    private final Deletions[] deletions;
    private final int[] bases;

    /** For a source with deletions: how many lie before each 64 documents. */
    private final int[][] deletedBefore;

    DocumentMap(List<SegmentView> sources) {
        deletions = new Deletions[sources.size()];
        bases = new int[sources.size() + 1];
        deletedBefore = new int[sources.size()][];
        for (int source = 0; source < sources.size(); source++) {
            SegmentView view = sources.get(source);
            deletions[source] = view.deletions();
            bases[source + 1] = Math.addExact(bases[source], view.liveCount());
            int[] before =
                    new int[view.deletions().count() == 0 ? 0 : view.segment().documentCount() / 64 + 1];
            for (int word = 1; word < before.length; word++) {
                before[word] = before[word - 1] + Long.bitCount(view.deletions().word(word - 1));
            }
            deletedBefore[source] = before;
        }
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
        return (word >>> document & 1) != 0
                ? -1
                : bases[source] + document - before[document >>> 6] - Long.bitCount(word & ~(-1L << document));
    }
}
