package dev.dunlin.internal.search.match;

import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** BM25 for one term or phrase in one segment's field. It is reused, and one thread owns it. */
public final class FieldScorer {
    private @Nullable SegmentField field;
    private float[] inverses = new float[0];
    private float weight;

    public FieldScorer set(SegmentField newField, Norms norms, float newWeight) {
        field = newField;
        inverses = norms.inverses();
        weight = newWeight;
        return this;
    }

    FieldScorer weigh(float newWeight) {
        weight = newWeight;
        return this;
    }

    float weight() {
        return weight;
    }

    /** Returns the saturation that a score needs. */
    double saturationFor(double score) {
        return score > 0 ? score / weight : 0;
    }

    /** Reads the documents' length codes, and returns the inverse norm of each code. */
    float[] inverses(int[] documents, int count, int[] codes) {
        Objects.requireNonNull(field).lengthCodes(documents, count, codes);
        return inverses;
    }

    /** Adds the documents' scores. The array of codes is only room to work in. */
    void addScores(int[] documents, int[] counts, int count, int[] codes, double[] scores) {
        Objects.requireNonNull(field).lengthCodes(documents, count, codes);
        for (int i = 0; i < count; i++) {
            scores[i] += Bm25.score(weight, counts[i], inverses[codes[i]]);
        }
    }

    /** Scores by counts that may be fractions, as those of a phrase with slop are. */
    void addScores(int[] documents, float[] counts, int count, int[] codes, double[] scores) {
        Objects.requireNonNull(field).lengthCodes(documents, count, codes);
        for (int i = 0; i < count; i++) {
            scores[i] += Bm25.score(weight, counts[i], inverses[codes[i]]);
        }
    }
}
