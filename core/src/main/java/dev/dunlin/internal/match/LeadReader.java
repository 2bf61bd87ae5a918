package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.simd.WordOperation;
import org.jspecify.annotations.Nullable;

/** Reads a conjunction's first candidates: its lead's documents, or the intersection of the bitmaps that it needs. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class LeadReader {
    /** A ranking intersects bitmaps word by word if that should leave at most this share of the lead's documents. */
    private static final double SCAN_SHARE = 0.25;

    private Clauses clauses;
    private MatcherFactory factory;
    private boolean scoring;
    private @Nullable BitmapScan scan;
    private int nextDocument;

    void open(Clauses positive, boolean withScores, MatcherFactory owner) {
        clauses = positive;
        scoring = withScores;
        factory = owner;
        scan = null;
        nextDocument = 0;
    }

    /** Returns whether the last block came from bitmaps, and so is not the lead's result. */
    boolean isScanning() {
        return scan != null;
    }

    int next(double floor, int[] documents) {
        if (scan == null && clauses.lead().bitmap() != null) {
            considerScan(clauses.neededFor(floor));
        }
        int count = scan != null ? scan.next(documents) : clauses.lead().next(floor - clauses.maxFrom(1), documents);
        nextDocument = count == 0 ? factory.documentCount : documents[count - 1] + 1;
        return count;
    }

    private void considerScan(int needed) {
        double share = 1;
        for (int i = 1; i < needed; i++) {
            share *= clauses.get(i).bitmap() == null ? 1 : clauses.get(i).cost / (double) factory.documentCount;
        }
        if (share < (scoring ? SCAN_SHARE : 1)) {
            scan = factory.scan();
            scan.startAt(nextDocument);
            for (int i = 0; i < needed; i++) {
                Bitmap bitmap = clauses.get(i).bitmap();
                if (bitmap != null) {
                    scan.add(WordOperation.AND, bitmap);
                }
            }
        }
    }
}
