package dev.dunlin.model;

import java.util.List;

/**
 * The different words, or word pairs, of one text field. Deleted documents do not count. A term's <i>list</i> has one
 * <i>posting</i> for each document that holds it.
 *
 * @param window that of the pairs, or 0 if these are the field's words
 * @param listLengths how many lists have 1 posting, 2 or 3, 4 to 7, and so on
 * @param growth how many terms the first 1, 2, 4 ... documents of the index hold, and last all of them
 */
public record Vocabulary(
        String field, int window, long terms, long postings, List<Long> listLengths, List<Growth> growth) {
    /** The number of different terms in the oldest documents. */
    public record Growth(long documents, long terms) {}

    public Vocabulary {
        listLengths = List.copyOf(listLengths);
        growth = List.copyOf(growth);
    }
}
