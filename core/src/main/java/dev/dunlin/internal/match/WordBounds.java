package dev.dunlin.internal.match;

import dev.dunlin.internal.scoring.Saturation;
import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.simd.Kernels;
import dev.dunlin.internal.simd.WeightedBytes;

/** Bounds a score in each run of 64 documents: the stored bounds of some bitmaps, and a constant for all the rest. */
final class WordBounds {
    private static final double TOTAL_WEIGHT = 1 << 22;

    private final WeightedBytes sum = new WeightedBytes();
    private double unitsPerWeight;
    private double constant;

    /** Starts an empty sum. The weights that will be added come to no more than the total. */
    void clear(double totalWeight) {
        sum.clear();
        unitsPerWeight = totalWeight > 0 ? TOTAL_WEIGHT / totalWeight : 0;
        constant = 0;
    }

    void add(Bitmap bitmap, double weight) {
        if (sum.size() == WeightedBytes.CAPACITY) {
            constant += weight * bitmap.maxSaturation();
            return;
        }
        sum.add(bitmap.wordBounds(), bitmap.wordBoundsOffset(), (int) Math.ceil(weight * unitsPerWeight));
        constant += weight * bitmap.boundAllowance();
    }

    void addConstant(double score) {
        constant += score;
    }

    /** Returns a bit for each of 64 words from the first in which a document may reach the floor. */
    long reaching(int firstWord, double floor) {
        int threshold = (int) ((floor - constant) * unitsPerWeight / Saturation.STEP) - 1;
        return floor > constant && threshold > 0 ? Kernels.BEST.reaching(sum, firstWord, threshold) : -1;
    }
}
