package dev.dunlin.internal.compare;

import java.io.Closeable;
import java.io.IOException;

/** An engine with its index open. One thread owns it. */
public interface Contender extends Closeable {
    Shape shape();

    /** Parses and runs a query. Returns the exact count if the mode asks for it, and else the number of hits. */
    long run(Query query, Mode mode) throws IOException;

    /** Returns the number of hits of the last run. */
    int hitCount();

    float score(int rank);

    String id(int rank) throws IOException;
}
