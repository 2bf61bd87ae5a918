package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.schema.analysis.Alternatives;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.query.Query;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Finds the {@link Alternatives} of a query's words and phrases. A synonym of several words may span adjacent leaves. */
final class LeafAlternatives {
    /** Adjacent words of one group, field and role, and by analyzer the alternatives of each. */
    private record Run(List<String> texts, Map<String, List<List<Phrase>>> byAnalyzer) {}

    private record Place(Run run, int index) {}

    private final Planning planning;
    private Map<Query, Place> places = Map.of();

    LeafAlternatives(Planning planning) {
        this.planning = planning;
    }

    void startQuery() {
        places = planning.usesSynonyms() ? new IdentityHashMap<>() : Map.of();
    }

    /** Notes which of a group's children stand side by side. Excluded ones each exclude alone, so they form no run. */
    void findRuns(Query.Group group) {
        Query.Text last = null;
        for (int i = 0; planning.usesSynonyms() && i < group.children.size(); i++) {
            if (!(group.children.get(i) instanceof Query.Text word)
                    || !word.plain
                    || word.role == Query.Role.EXCLUDED) {
                last = null;
                continue;
            }
            Place before =
                    last != null && last.role == word.role && last.field.equals(word.field) ? places.get(last) : null;
            Run run = before != null ? before.run : new Run(new ArrayList<>(), new HashMap<>());
            places.put(word, new Place(run, run.texts.size()));
            run.texts.add(word.text.toString());
            last = word;
        }
    }

    List<Phrase> of(Query.Text leaf, String analyzer) {
        Place place = places.get(leaf);
        return place == null
                ? find(analyzer, List.of(leaf.text.toString())).getFirst()
                : place.run
                        .byAnalyzer
                        .computeIfAbsent(analyzer, _ -> find(analyzer, place.run.texts))
                        .get(place.index);
    }

    private List<List<Phrase>> find(String analyzer, List<String> texts) {
        return planning.alternatives(
                analyzer, texts, rules -> Alternatives.ofTexts(planning.analyzer(analyzer), rules, texts));
    }
}
