package dev.dunlin.internal.papers;

import java.io.IOException;
import java.util.List;

/** One text's measurements, repeated on a corpus of ours. */
interface Study {
    /** Returns the heading of its table, by whose start {@code --only} picks it. */
    String title();

    /** Returns the same rows, in the same order, for every corpus. */
    List<Figure> measure(Subject subject) throws IOException;

    /** Returns the Markdown under the table: how the figures are taken, and why ours differ from the text's. */
    String remarks();
}
