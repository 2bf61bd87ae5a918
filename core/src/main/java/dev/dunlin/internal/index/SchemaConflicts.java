package dev.dunlin.internal.index;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.document.SubFields;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.plan.LiveFields;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.Selection;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Finds the documents that were indexed without a declaration, and that it would have indexed in another way. */
public final class SchemaConflicts {
    private final List<SegmentView> views;
    private final Scratch scratch = new Scratch();
    private final int[] documents = new int[Blocks.BUFFER];
    private final LiveFields live = new LiveFields();
    private final int[] one = new int[1];
    private final Value value = new Value();
    private boolean misfit;

    private SchemaConflicts(List<SegmentView> views) {
        this.views = views;
    }

    /**
     * Returns, for the first new declaration that a live document of the segments contradicts, the field and why.
     *
     * @param subFields false for a cluster's declaration, which has been checked: a topic may hold one from before sub-fields
     */
    public static Optional<String> find(Fields before, Fields after, List<SegmentView> views, boolean subFields) {
        // A new definition may take the name of a built-in part, or be the default.
        if (!before.analyzer().equals(after.analyzer())
                || before.schema().fields().keySet().stream()
                        .anyMatch(name -> !before.analyzerOf(name).equals(after.analyzerOf(name)))) {
            return Optional.of("the new definitions would change an analyzer that is in use");
        }
        SchemaConflicts conflicts = new SchemaConflicts(views);
        for (Map.Entry<String, FieldOptions> field : after.schema().fields().entrySet()) {
            String name = field.getKey();
            String problem = before.declared(name) == null ? conflicts.find(name, field.getValue(), after) : null;
            String parent =
                    subFields && SubFields.parentOf(before, name) == null ? SubFields.parentOf(after, name) : null;
            problem = problem != null || parent == null ? problem : conflicts.findParentValue(parent);
            if (problem != null) {
                return Optional.of(
                        "field " + Printable.quote(name) + " cannot be " + field.getValue() + ": " + problem);
            }
        }
        return Optional.empty();
    }

    /** Throws {@code BAD_REQUEST} if there is a conflict. */
    public static void refuse(Fields before, Fields after, List<SegmentView> views) {
        refuse(before, after, views, true);
    }

    /** Does the same, with the choice that {@link #find} has. */
    public static void refuse(Fields before, Fields after, List<SegmentView> views, boolean subFields) {
        Optional<String> conflict = find(before, after, views, subFields);
        if (conflict.isPresent()) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    conflict.get()
                            + ". To index the documents again, use 'dunlin rebuild', or POST to the index's /rebuild");
        }
    }

    /** Returns whether declarations alone, and no rebuild, lead from one set of options to the other. */
    public static boolean onlyGrew(IndexOptions before, IndexOptions after) {
        try {
            return indexAlike(before.withSchema(before.schema().with(after.schema())), after);
        } catch (DunlinException _) {
            return false;
        }
    }

    /** Returns whether two sets of options differ at most in their synonyms, which only searches use. */
    public static boolean indexAlike(IndexOptions one, IndexOptions other) {
        return one.withSchema(one.schema().withSynonyms(List.of()))
                .equals(other.withSchema(other.schema().withSynonyms(List.of())));
    }

    /** Returns the target of a rebuild, if there is one, with the fields that are declared meanwhile. */
    public static @Nullable IndexOptions grow(@Nullable IndexOptions target, Schema added) {
        try {
            return target == null
                    ? null
                    : new Fields(target.withSchema(target.schema().with(added))).options();
        } catch (DunlinException e) {
            throw new DunlinException(
                    e.kind(), "the index is being rebuilt, and in its new schema " + e.getMessage(), e);
        }
    }

    /** A new sub-field would lack the values that its parent has already. */
    private @Nullable String findParentValue(String parent) {
        for (SegmentView view : views) {
            Segment segment = view.segment();
            int document = live.firstWithText(view, segment.field(parent));
            document = document >= 0 ? document : firstMisfit(view, segment.keywords(parent), FieldType.SPARSE);
            document = document >= 0 ? document : firstMisfit(view, segment.numbers(parent), FieldType.SPARSE);
            if (document >= 0) {
                return describe(view, document, "its value of " + Printable.quote(parent) + " not copied");
            }
        }
        return null;
    }

    private @Nullable String find(String name, FieldOptions options, Fields after) {
        FieldType type = options.type();
        boolean sameText = type == FieldType.TEXT
                && options.pairs() == 0
                && after.analyzerOf(name).equals(after.analyzer());
        for (SegmentView view : views) {
            String within = type == FieldType.SPARSE || type == FieldType.NESTED ? findWithin(view, name + ".") : null;
            if (within != null) {
                return within;
            }
            int document =
                    sameText ? -1 : live.firstWithText(view, view.segment().field(name));
            if (document >= 0) {
                return describe(view, document, type == FieldType.TEXT ? "text without those options" : "text");
            }
            // Without a declaration, only booleans are keywords.
            boolean takesBooleans = type == FieldType.BOOLEAN || type == FieldType.KEYWORD;
            document = takesBooleans ? -1 : firstMisfit(view, view.segment().keywords(name), type);
            document =
                    document >= 0 ? document : firstMisfit(view, view.segment().numbers(name), type);
            if (document >= 0) {
                return describe(
                        view, document, (value.form() == Value.Form.KEYWORD ? "the boolean " : "the number ") + value);
            }
        }
        return null;
    }

    /** Without a declaration, each key of an object became a field of its own. */
    private @Nullable String findWithin(SegmentView view, String prefix) {
        for (Column column : view.segment().columns()) {
            int document = column.name().startsWith(prefix) ? firstMisfit(view, column, FieldType.SPARSE) : -1;
            if (document >= 0) {
                return describe(view, document, "the field " + Printable.quote(column.name()));
            }
        }
        for (SegmentField field : view.segment().fields()) {
            int document = field.name().startsWith(prefix) ? live.firstWithText(view, field) : -1;
            if (document >= 0) {
                return describe(view, document, "the field " + Printable.quote(field.name()));
            }
        }
        return null;
    }

    /** Returns the first document with a value that is no number of the type, and leaves that value read. */
    private int firstMisfit(SegmentView view, @Nullable Column column, FieldType type) {
        if (column == null) {
            return -1;
        }
        LongConsumer test = key -> {
            if (!misfit) {
                column.read(key, value, scratch);
                misfit = !fits(type);
            }
        };
        scratch.recycle();
        Selection all = column.select(Long.MIN_VALUE, Long.MAX_VALUE, scratch);
        for (int count; (count = all.next(documents)) > 0; ) {
            for (int i = 0, left = view.deletions().removeFrom(documents, count); i < left; i++) {
                one[0] = documents[i];
                column.forEachKey(one, 1, test, scratch);
                if (misfit) {
                    return documents[i];
                }
            }
        }
        return -1;
    }

    private boolean fits(FieldType type) {
        return switch (type) {
            case INTEGER, DATE -> value.form() == Value.Form.INTEGER;
            case FLOAT -> value.form() != Value.Form.KEYWORD && value.fitsDouble();
            default -> false;
        };
    }

    private static String describe(SegmentView view, int document, String held) {
        ByteRun id = new ByteRun();
        view.segment().readId(document, id);
        return "document " + Printable.quote(id.toString()) + " was indexed with " + held + " there";
    }
}
