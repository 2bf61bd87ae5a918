package dev.dunlin.internal.search.gather;

import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.search.plan.FieldCatalog;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Suggestion;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What the fields mean in each of several indexes that are searched as one. Indexes with equal settings share a catalog, as
 * shards do. An index keeps its own meaning for a field that it has. A field that only others have is known to it as it is
 * to them, and is empty.
 *
 * @param catalogs one for each of the different settings
 * @param places for each index, the place of its catalog
 */
public record JointCatalogs(List<FieldCatalog> catalogs, List<Integer> places) {
    /** Takes each index's own catalog. */
    public static JointCatalogs of(List<FieldCatalog> own) {
        List<FieldCatalog> distinct = new ArrayList<>();
        List<Integer> places = new ArrayList<>();
        for (FieldCatalog catalog : own) {
            int place = 0;
            while (place < distinct.size() && !distinct.get(place).options().equals(catalog.options())) {
                place++;
            }
            if (place == distinct.size()) {
                distinct.add(catalog);
            } else {
                distinct.set(place, FieldCatalog.STATISTIC.merge(distinct.get(place), catalog));
            }
            places.add(place);
        }
        return new JointCatalogs(
                distinct.size() == 1
                        ? distinct
                        : distinct.stream().map(one -> widen(one, distinct)).toList(),
                places);
    }

    private static FieldCatalog widen(FieldCatalog own, List<FieldCatalog> all) {
        Snapshot held = own.blank(null);
        Fields fields = own.fields();
        for (FieldCatalog other : all) {
            fields = adopt(fields, other.fields(), held);
        }
        Map<String, FieldOptions> declared = fields.schema().fields();
        Set<String> texts = new TreeSet<>();
        Set<String> numbers = new TreeSet<>();
        Set<String> keywords = new TreeSet<>();
        for (FieldCatalog other : all) {
            Predicate<String> alike = name -> Objects.equals(
                    declared.get(name), other.fields().schema().fields().get(name));
            other.texts().stream().filter(alike).forEach(texts::add);
            other.numbers().stream().filter(alike).forEach(numbers::add);
            other.keywords().stream().filter(alike).forEach(keywords::add);
        }
        return new FieldCatalog(fields, fields.schema().toJson(), texts, numbers, keywords);
    }

    /** Adds another index's declarations of the fields that this one neither declares nor has. */
    private static Fields adopt(Fields own, Fields other, Snapshot held) {
        Schema schema = own.schema();
        for (Map.Entry<String, FieldOptions> field : other.schema().fields().entrySet()) {
            if (!schema.fields().containsKey(field.getKey())
                    && !has(held, field.getKey(), field.getValue().type())) {
                // The other index's custom analyzers are not known here, and an empty field needs none.
                boolean custom = field.getValue().type() == FieldType.TEXT
                        && other.schema().analysis().isPresent();
                schema = schema.with(field.getKey(), custom ? FieldOptions.of(FieldType.TEXT) : field.getValue());
            }
        }
        return schema.equals(own.schema()) ? own : new Fields(own.options().withSchema(schema));
    }

    /** The values of a nested or a sparse field are objects, whose members an index without the declaration has as fields. */
    private static boolean has(Snapshot index, String name, FieldType type) {
        return index.knowsValues(name)
                || ((type == FieldType.NESTED || type == FieldType.SPARSE)
                        && !index.knownFields()
                                .subSet(name + ".", name + (char) ('.' + 1))
                                .isEmpty());
    }

    /** Returns the documents of an index, or of one of its shards, as a part of the whole. */
    public Snapshot view(int index, Snapshot own, GlobalStatistics whole) {
        FieldCatalog catalog = catalogs.get(places.get(index));
        Fields fields = catalogs.size() == 1 ? own.schema() : adopt(own.schema(), catalog.fields(), own);
        Bm25 bm25 = new Bm25(fields.options().k1(), fields.options().b());
        Snapshot part =
                fields.schema().equals(own.schema().schema()) ? own : new Snapshot(own.segments(), fields, bm25);
        return part.within(whole, catalog);
    }

    /** Runs the work on a snapshot without segments for each catalog. Where they differ, a refusal names an index. */
    public <T> List<T> onEach(List<String> indexes, GlobalStatistics whole, Function<Snapshot, T> work) {
        List<T> results = new ArrayList<>();
        for (FieldCatalog catalog : catalogs) {
            try {
                results.add(work.apply(catalog.blank(whole)));
            } catch (DunlinException refusal) {
                if (catalogs.size() == 1) {
                    throw refusal;
                }
                String index = indexes.get(places.indexOf(results.size()));
                throw new DunlinException(refusal.kind(), "index \"" + index + "\": " + refusal.getMessage(), refusal);
            }
        }
        return results;
    }

    /** Returns whether any of the indexes stores its documents. */
    public boolean anyStores() {
        return catalogs.stream().anyMatch(catalog -> catalog.options().store());
    }

    /** Returns the fields that any of the indexes declares, each as the first of those does. */
    public static Schema jointSchema(List<Schema> schemas) {
        Schema joint = schemas.isEmpty() ? Schema.empty() : schemas.getFirst();
        for (Schema schema : schemas) {
            for (Map.Entry<String, FieldOptions> field : schema.fields().entrySet()) {
                joint = joint.fields().containsKey(field.getKey())
                        ? joint
                        : joint.with(field.getKey(), field.getValue());
            }
        }
        return joint;
    }

    /** Merges the suggestions that {@link #onEach} found. Each was counted in all the indexes. */
    public static List<Suggestion> bestOf(List<List<Suggestion>> lists, long limit) {
        Map<String, Suggestion> byText = new LinkedHashMap<>();
        for (int rank = 0; rank < limit; rank++) {
            for (List<Suggestion> list : lists) {
                if (rank < list.size()) {
                    byText.putIfAbsent(list.get(rank).text(), list.get(rank));
                }
            }
        }
        return byText.values().stream().limit(limit).toList();
    }
}
