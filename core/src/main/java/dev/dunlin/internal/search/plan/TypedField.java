package dev.dunlin.internal.search.plan;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * A text field that typed text is looked for in.
 *
 * @param number its index among the snapshot's text fields
 * @param weight what multiplies the counts of its words
 * @param importance from 0 to 1: what it is worth that this one field has all the words
 * @param isShort whether its values are names rather than prose, so that it matters how much of one the words are
 */
record TypedField(
        String name, int number, String analyzer, long documents, float weight, float importance, boolean isShort) {
    /** The most important first, in the same order on every shard. */
    static final Comparator<TypedField> BY_IMPORTANCE =
            Comparator.<TypedField>comparingDouble(field -> -field.importance).thenComparing(TypedField::name);

    private static final Set<String> TITLES = Set.of("title", "name", "subject", "headline", "heading");
    private static final float TITLE_WEIGHT = 3;
    private static final int SHORT_WORDS = 20;

    /** Returns the fields of the search at hand. Unless it gives weights, a title weighs more than the others. */
    static List<TypedField> all(Planning planning) {
        List<FieldStatistics> texts = planning.snapshot.fields();
        SearchFields searched = planning.searchFields;
        float[] weights = new float[texts.size()];
        float heaviest = 0;
        long mostDocuments = 1;
        for (int i = 0; i < weights.length; i++) {
            String name = texts.get(i).name;
            weights[i] = !searched.areNamed() && isTitle(name) ? TITLE_WEIGHT : searched.weightOf(name);
            heaviest = Math.max(heaviest, weights[i]);
            mostDocuments = Math.max(
                    mostDocuments,
                    FieldSize.of(texts.get(i), planning.snapshot.global()).documents());
        }
        List<TypedField> fields = new ArrayList<>();
        for (int i = 0; i < weights.length; i++) {
            String name = texts.get(i).name;
            FieldSize.Size size = FieldSize.of(texts.get(i), planning.snapshot.global());
            // What only some documents have, such as a source or an alias, is seldom what names them.
            float presence =
                    searched.areNamed() || isTitle(name) ? 1 : 0.25f + 0.75f * size.documents() / mostDocuments;
            if (weights[i] > 0) {
                fields.add(new TypedField(
                        name,
                        i,
                        planning.snapshot.schema().searchAnalyzerOf(name),
                        size.documents(),
                        weights[i],
                        presence * weights[i] / heaviest,
                        isTitle(name) || size.tokens() <= SHORT_WORDS * size.documents()));
            }
        }
        return fields;
    }

    private static boolean isTitle(String field) {
        return TITLES.contains(field.toLowerCase(Locale.ROOT));
    }
}
