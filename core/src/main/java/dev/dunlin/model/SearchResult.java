package dev.dunlin.model;

import java.util.List;
import java.util.OptionalLong;

/** The answer to a search. Only Dunlin implements it, so later versions may add methods. */
public interface SearchResult {
    /** Returns the exact number of matches, unless the request turned counting off. */
    OptionalLong total();

    /** Returns the hits, best first. Equal scores come in the order in which the documents were written. */
    List<Hit> hits();
}
