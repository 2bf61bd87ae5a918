package dev.dunlin.internal.search.suggest;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Locators;
import dev.dunlin.internal.search.lexicon.KnownFields;
import dev.dunlin.internal.search.lexicon.TextField;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.Filtered;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.internal.search.suggest.FieldOffers.Offer;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Suggestion;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Completes the word that is being typed, or proposes the next. One thread owns it. */
public final class Suggester {
    private final Locators locators = new Locators();
    private final Deadline deadline = new Deadline();

    /**
     * Returns the best suggestions of one field, or of all text fields if the name is empty.
     *
     * @param filters queries that the documents behind a suggestion must match
     * @param deadlineNs a time on {@link System#nanoTime()}, or {@link Deadline#NONE}
     */
    public List<Suggestion> suggest(
            Snapshot whole, String fieldName, String text, long limit, List<String> filters, long deadlineNs) {
        check(text, limit);
        if (filters.size() > Limits.MAX_FILTERS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    filters.size() + " filters are past the limit of " + Limits.MAX_FILTERS);
        }
        deadline.start(deadlineNs);
        String name = fieldName.isEmpty() ? "" : whole.fieldNamed(fieldName);
        String column = columnOf(whole, name);
        Snapshot snapshot = Filtered.view(whole, filters, deadlineNs);
        if (column != null) {
            return ValueCompletions.of(snapshot, column, text, (int) limit, deadline).stream()
                    .map(value -> new Suggestion(value.term(), value.documents()))
                    .toList();
        }
        List<Offer> offers = new ArrayList<>();
        for (TextField field : fields(snapshot, name)) {
            offers.addAll(new FieldOffers(field, locators.of(field.analyzer()), text, (int) limit).find());
        }
        offers.sort(Offer.BEST_FIRST);
        Set<String> seen = new HashSet<>();
        offers.removeIf(offer -> !seen.add(offer.text()));
        return offers.stream()
                .limit(limit)
                .map(offer -> new Suggestion(offer.text(), offer.documents()))
                .toList();
    }

    private static void check(String text, long limit) {
        if (limit < 1) {
            throw refusal("the number of suggestions must be at least 1, not " + limit);
        }
        if (limit > Limits.MAX_SUGGESTIONS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    limit + " suggestions are past the limit of " + Limits.MAX_SUGGESTIONS);
        }
        if (text.length() > Limits.MAX_TYPED_CHARS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the text has " + text.length() + " characters; the limit is " + Limits.MAX_TYPED_CHARS);
        }
    }

    /** Returns the column whose whole values a field suggests, or null if it suggests words. It refuses one with neither. */
    private static @Nullable String columnOf(Snapshot snapshot, String name) {
        if (name.isEmpty()) {
            return null;
        }
        KnownFields.require(snapshot, name, "suggest", List.of());
        Fields.Declared declared = snapshot.schema().declared(name);
        if (declared != null
                ? declared.type() == FieldType.TEXT
                : snapshot.fieldNames().contains(name) || !snapshot.knowsValues(name)) {
            return null;
        }
        List<String> columns =
                ValueField.counted(snapshot, name, "suggested from").keywords();
        if (columns.isEmpty()) {
            throw refusal("field " + Printable.quote(name)
                    + " holds no text or keywords, which alone have suggestions; a facet lists its values");
        }
        return columns.getLast();
    }

    private List<TextField> fields(Snapshot snapshot, String name) {
        List<TextField> named = (name.isEmpty() ? snapshot.fieldNames() : List.of(name))
                .stream()
                        .filter(snapshot.fieldNames()::contains)
                        .map(field -> TextField.of(snapshot, field, deadline))
                        .toList();
        boolean stored = snapshot.schema().options().store();
        List<TextField> spelled = named.stream()
                .filter(field -> stored
                        || field.window() > 0
                        || !locators.of(field.analyzer()).stems())
                .toList();
        if (spelled.isEmpty() && !named.isEmpty()) {
            throw refusal(
                    "field " + Printable.quote(named.getFirst().name())
                            + " holds only stems; to suggest words, the index must store text, or the field must have \"pairs\"");
        }
        return spelled;
    }

    private static DunlinException refusal(String problem) {
        return new DunlinException(DunlinException.Kind.BAD_REQUEST, problem);
    }
}
