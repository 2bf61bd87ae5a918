package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Bitmap;
import org.jspecify.annotations.Nullable;

/** Reads a conjunction's first candidates: its lead's documents, or the intersection of the bitmaps that it needs. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class LeadReader {
    private Clauses clauses;
    private @Nullable BitmapReader bitmaps;

    /** How many of the first clauses have been offered to the intersection. */
    private int intersected;

    void open(Clauses positive, boolean scoring, MatcherFactory factory) {
        clauses = positive;
        intersected = 0;
        bitmaps = clauses.lead().bitmap() == null || clauses.size() == 1 ? null : factory.bitmapReader();
        if (bitmaps != null && scoring) {
            sumBounds(bitmaps.bounds);
        }
    }

    private void sumBounds(WordBounds bounds) {
        double totalWeight = 0;
        for (int i = 0; i < clauses.size(); i++) {
            totalWeight += clauses.get(i).weight();
        }
        bounds.clear(totalWeight);
        for (int i = 0; i < clauses.size(); i++) {
            Bitmap bitmap = clauses.get(i).bitmap();
            if (bitmap != null) {
                bounds.add(bitmap, clauses.get(i).weight());
            } else {
                bounds.addConstant(clauses.get(i).maxScore);
            }
        }
    }

    /** Returns whether the blocks come from bitmaps, and so are not the lead's result. */
    boolean isScanning() {
        return bitmaps != null;
    }

    int next(double floor, int[] documents) {
        if (bitmaps == null) {
            return clauses.lead().next(floor - clauses.maxFrom(1), documents);
        }
        for (int needed = clauses.neededFor(floor); intersected < needed; intersected++) {
            Bitmap bitmap = clauses.get(intersected).bitmap();
            if (bitmap != null) {
                bitmaps.add(bitmap);
            }
        }
        return bitmaps.next(floor, documents);
    }
}
