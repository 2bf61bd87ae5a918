package dev.dunlin.internal.schema.analysis;

import java.util.ArrayList;
import java.util.List;

/** One or more terms that a query looks for together, with their positions, which rise from 0. */
public record Phrase(List<String> terms, List<Integer> positions) {
    static final Phrase EMPTY = new Phrase(List.of(), List.of());

    static Phrase of(String term) {
        return new Phrase(List.of(term), List.of(0));
    }

    /** Returns this phrase and then another, with some dropped words between them. */
    Phrase then(int gap, Phrase next) {
        int start = terms.isEmpty() ? 0 : positions.getLast() + 1 + gap;
        List<String> allTerms = new ArrayList<>(terms);
        List<Integer> allPositions = new ArrayList<>(positions);
        allTerms.addAll(next.terms);
        next.positions.forEach(position -> allPositions.add(start + position));
        return new Phrase(allTerms, allPositions);
    }
}
