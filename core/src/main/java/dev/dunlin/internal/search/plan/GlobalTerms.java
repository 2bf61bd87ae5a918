package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one query on one shard takes from the whole index: its fuzzy words' terms, and the figures behind weights. */
final class GlobalTerms {
    /**
     * What weighs one word or phrase.
     *
     * @param frequencies 0 where one is not known
     */
    @SuppressWarnings("ArrayRecordComponent") // Nothing compares or keeps it.
    record Figures(FieldSize.Size size, long[] frequencies, long[] identities) {
        /**
         * Weighs a term, and returns whether any shard has it. One that only others have stays in the plan, so that
         * scores add up in the same order on every shard.
         */
        boolean weigh(int term, long frequencyHere, WordsPlan.Word word) {
            long frequency = Math.max(frequencyHere, frequencies[term]);
            word.identity = identities[term];
            word.frequency = frequency;
            word.inverseFrequency = Bm25.inverseFrequency(frequency, Math.max(frequency, size.documents()));
            return frequency > 0;
        }

        float averageLength() {
            return Bm25.averageLength(size.tokens(), size.documents());
        }
    }

    private final GlobalStatistics global;

    /** Those that came with a fuzzy word's terms, and need no statistic of their own. */
    private final Map<Frequency, Long> fuzzyFrequencies = new HashMap<>();

    /** Tell terms apart, also those that have no list in this shard. */
    private final Map<String, Integer> identities = new HashMap<>();

    GlobalTerms(GlobalStatistics global) {
        this.global = global;
    }

    /** Returns null if the terms are not known. */
    @Nullable
    List<NearTerms.Near> near(FuzzyTerms word) {
        List<FuzzyTerms.Term> terms = global.find(word);
        // A root must ask for this now, or it would take another round once the terms are known.
        global.find(new FieldSize(word.field()));
        if (terms == null) {
            return null;
        }
        terms.forEach(term ->
                fuzzyFrequencies.put(new Frequency(word.field(), term.near().term()), term.frequency()));
        return terms.stream().map(FuzzyTerms.Term::near).toList();
    }

    /** Asks for frequencies only if the clause scores. The shard's own figures stand in where writes have overtaken it. */
    Figures figures(FieldStatistics field, List<String> terms, boolean scores) {
        long[] frequencies = new long[terms.size()];
        long[] numbers = new long[terms.size()];
        for (int i = 0; i < frequencies.length; i++) {
            Frequency statistic = new Frequency(field.name, terms.get(i));
            Long known = fuzzyFrequencies.get(statistic);
            known = known == null && scores ? global.find(statistic) : known;
            frequencies[i] = known == null ? 0 : known;
            identities.putIfAbsent(statistic.term(), identities.size());
            numbers[i] = identities.getOrDefault(statistic.term(), 0);
        }
        // All clauses of a field share its norms, so even one that does not score must set the right ones.
        return new Figures(FieldSize.of(field, global), frequencies, numbers);
    }
}
