package dev.dunlin.internal.search.gather;

import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import java.util.List;
import java.util.Optional;

/**
 * A place among the hits of several indexes. Ties go by the index's name, and then by the order of writing, so a place
 * keeps its meaning when indexes come and go. Its text is the name, a tilde, and the cursor within that index.
 */
public record IndexCursor(String index, Cursor within) {
    private static final char SEPARATOR = '~';

    /** Above every serial, with room to count on. */
    private static final long AFTER_ALL = Long.MAX_VALUE / 2;

    /** Reads a request's cursor, if it has one. With only one index, it need not name that. */
    public static Optional<IndexCursor> of(SearchRequest request, List<String> indexes) {
        return request.after().map(text -> {
            int end = text.indexOf(SEPARATOR);
            if (end < 0 && indexes.size() > 1) {
                throw new DunlinException(
                        DunlinException.Kind.BAD_REQUEST,
                        "the cursor is damaged, or comes from a search of a single index");
            }
            Cursor within = Cursor.decode(text.substring(end + 1), keysOf(request));
            return new IndexCursor(end < 0 ? indexes.getFirst() : text.substring(0, end), within);
        });
    }

    public static List<SortKey> keysOf(SearchRequest request) {
        return request.sort().isEmpty() ? List.of(SortKey.BEST) : request.sort();
    }

    /** Returns the cursor with which an index goes on from this place. */
    public Cursor on(String other) {
        int order = other.compareTo(index);
        return order == 0 ? within : new Cursor(within.values(), order < 0 ? AFTER_ALL : -1);
    }

    static String encode(String index, String within) {
        return index + SEPARATOR + within;
    }
}
