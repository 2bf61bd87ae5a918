package dev.dunlin.internal.compare;

import java.nio.charset.StandardCharsets;

/** A query in the form that each engine takes it: Lucene a string, Dunlin its UTF-8. */
public final class Query {
    public final String text;
    final byte[] utf8;

    Query(String text) {
        this.text = text;
        this.utf8 = text.getBytes(StandardCharsets.UTF_8);
    }

    /** Returns the text on one line and in one column. */
    String printable() {
        return text.replaceAll("\\p{Cc}", " ");
    }
}
