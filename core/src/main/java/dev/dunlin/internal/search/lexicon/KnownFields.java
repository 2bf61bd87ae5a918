package dev.dunlin.internal.search.lexicon;

import dev.dunlin.internal.schema.UnknownField;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.model.DunlinException;
import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;

/** Checks the fields that a request's options name. */
public final class KnownFields {
    private KnownFields() {}

    /**
     * Refuses a field that is not declared and that no shard's document has, unless the index is empty.
     *
     * @param option names what asked for the field
     * @param others names that the option takes beside those of fields
     */
    public static void require(Snapshot snapshot, String name, String option, Collection<String> others) {
        if (others.contains(name) || snapshot.knowsValues(snapshot.fieldNamed(name))) {
            return;
        }
        if (LiveUpTo.documentsOf(snapshot) > 0) {
            Set<String> known = new TreeSet<>(snapshot.knownFields());
            known.addAll(others);
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST, option + ": " + UnknownField.message(name, known));
        }
    }
}
