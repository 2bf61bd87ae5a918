package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.TaggedNames;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What decides the meaning of a query: an index's settings, and which fields hold what.
 *
 * @param schemaJson that of the fields' schema, which is slow to write
 */
public record FieldCatalog(
        Fields fields, String schemaJson, Set<String> texts, Set<String> numbers, Set<String> keywords) {
    /** Gathers the catalog of a whole index. */
    public static final Statistic<FieldCatalog> STATISTIC = new Gather();

    private static final String KINDS = "tnk";

    static FieldCatalog of(Snapshot snapshot) {
        Set<String> numbers = new TreeSet<>();
        Set<String> keywords = new TreeSet<>();
        for (SegmentView view : snapshot.segments()) {
            for (Column column : view.segment().columns()) {
                (column instanceof KeywordColumn ? keywords : numbers).add(column.name());
            }
        }
        Fields fields = snapshot.schema();
        return new FieldCatalog(
                fields, fields.schema().toJson(), new TreeSet<>(snapshot.fieldNames()), numbers, keywords);
    }

    /** Reads the fields that a log of format version 1 lists: {@link TaggedNames} with the tags t, n and k. */
    static FieldCatalog parse(Fields fields, String text) {
        List<Set<String>> kinds = List.of(new TreeSet<>(), new TreeSet<>(), new TreeSet<>());
        try {
            for (TaggedNames.Entry entry : TaggedNames.parse(text)) {
                kinds.get(KINDS.indexOf(entry.tag())).add(entry.name());
            }
        } catch (IndexOutOfBoundsException | NumberFormatException e) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "its list of fields is not one", e);
        }
        return new FieldCatalog(fields, fields.schema().toJson(), kinds.get(0), kinds.get(1), kinds.get(2));
    }

    /** Returns the catalog of a nested field's objects, whose values their documents have too. */
    FieldCatalog within(String path) {
        UnaryOperator<Set<String>> inside = names -> names.stream()
                .filter(name ->
                        name.startsWith(path + '.') || (HiddenFields.isHidden(name) && name.contains(' ' + path + '.')))
                .collect(Collectors.toCollection(TreeSet::new));
        return new FieldCatalog(fields, schemaJson, inside.apply(texts), inside.apply(numbers), inside.apply(keywords));
    }

    public IndexOptions options() {
        return fields.options();
    }

    /** Returns whether every field of the other holds the same kinds of values here, or more. */
    public boolean covers(FieldCatalog other) {
        return texts.containsAll(other.texts)
                && numbers.containsAll(other.numbers)
                && keywords.containsAll(other.keywords);
    }

    /** Returns a snapshot without segments, on which a request asks for every global statistic that it needs. */
    public Snapshot blank(@Nullable GlobalStatistics global) {
        return new Snapshot(
                        List.of(), fields, new Bm25(options().k1(), options().b()))
                .within(global, this);
    }

    public record Gather() implements Statistic<FieldCatalog> {
        @Override
        public FieldCatalog answer(Snapshot shard, Deadline deadline) {
            return shard.catalog();
        }

        /** A declaration reaches the shards one after another, so their schemas may differ for a moment. */
        @Override
        public FieldCatalog merge(FieldCatalog one, FieldCatalog other) {
            if (!one.options().withSchema(other.fields.schema()).equals(other.options())) {
                throw new DunlinException(
                        DunlinException.Kind.BAD_REQUEST,
                        "the shards of the index differ: one has " + one.options() + ", and another "
                                + other.options());
            }
            FieldCatalog larger = other.schemaJson.length() > one.schemaJson.length() ? other : one;
            return larger.covers(one) && larger.covers(other)
                    ? larger
                    : new FieldCatalog(
                            larger.fields,
                            larger.schemaJson,
                            union(one.texts, other.texts),
                            union(one.numbers, other.numbers),
                            union(one.keywords, other.keywords));
        }

        private static Set<String> union(Set<String> one, Set<String> other) {
            Set<String> both = new TreeSet<>(one);
            both.addAll(other);
            return both;
        }

        @Override
        public void packAnswer(FieldCatalog catalog, Packer out) {
            IndexOptions options = catalog.options();
            out.text(catalog.schemaJson).text(options.analyzer());
            out.float32(options.k1()).float32(options.b()).flag(options.store());
            out.texts(catalog.texts).texts(catalog.numbers).texts(catalog.keywords);
        }

        @Override
        public FieldCatalog unpackAnswer(Unpacker in) {
            String json = in.text();
            IndexOptions options = IndexOptions.defaults()
                    .withSchema(Schema.parse(json))
                    .withAnalyzer(in.text())
                    .withK1(in.float32())
                    .withB(in.float32())
                    .withStore(in.flag());
            return new FieldCatalog(
                    new Fields(options),
                    json,
                    new TreeSet<>(in.texts()),
                    new TreeSet<>(in.texts()),
                    new TreeSet<>(in.texts()));
        }
    }
}
