package dev.dunlin.internal.compare;

import java.util.Locale;

/**
 * What an engine searches.
 *
 * @param documents those that a search can find
 * @param deleted those that are deleted, but that no merge has dropped
 * @param fresh those in Dunlin's live tier, or in the segments that Lucene has not committed
 */
public record Shape(int segments, long documents, long deleted, long fresh) {
    String describe() {
        String whole = String.format(
                Locale.ROOT, "%,d documents in %d segment%s", documents, segments, segments == 1 ? "" : "s");
        return deleted + fresh == 0
                ? whole
                : whole + String.format(Locale.ROOT, ", %,d of them fresh, beside %,d deleted ones", fresh, deleted);
    }
}
