package dev.dunlin.internal.search.suggest;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Locators;
import dev.dunlin.internal.search.lexicon.KnownFields;
import dev.dunlin.internal.search.lexicon.TextField;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.suggest.FieldOffers.Offer;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Suggestion;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Completes the word that is being typed, or proposes the next. One thread owns it. */
public final class Suggester {
    private final Locators locators = new Locators();
    private final Deadline deadline = new Deadline();

    /**
     * Returns the best suggestions of one text field, or of all if the name is empty.
     *
     * @param deadlineNs a time on {@link System#nanoTime()}, or {@link Deadline#NONE}
     */
    public List<Suggestion> suggest(Snapshot snapshot, String fieldName, String text, long limit, long deadlineNs) {
        check(text, limit);
        deadline.start(deadlineNs);
        List<Offer> offers = new ArrayList<>();
        for (TextField field : fields(snapshot, fieldName)) {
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

    private List<TextField> fields(Snapshot snapshot, String typed) {
        String name = snapshot.fieldNamed(typed);
        Fields.Declared declared = snapshot.schema().declared(name);
        if (declared != null && declared.type() != FieldType.TEXT) {
            throw refusal("field " + Printable.quote(name) + " is " + declared.type()
                    + ", and only text has suggestions; a facet lists its values");
        }
        if (!name.isEmpty()) {
            KnownFields.require(snapshot, name, "suggest", List.of());
            if (declared == null
                    && snapshot.knows(name)
                    && !snapshot.fieldNames().contains(name)) {
                throw refusal("field " + Printable.quote(name)
                        + " holds no text, and only text has suggestions; a facet lists its values");
            }
        }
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
