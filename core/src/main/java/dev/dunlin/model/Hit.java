package dev.dunlin.model;

/** A document that matched. Only Dunlin implements it, so later versions may add methods. */
public interface Hit {
    String id();

    float score();

    /** Returns the document. It has no fields if the index stores none, or the request asked for none. */
    Document document();
}
