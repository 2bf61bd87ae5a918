package dev.dunlin.internal.compare;

import java.util.List;
import java.util.stream.Stream;

/** One class of queries in one mode: a row of the results. */
record Cell(String queryClass, Mode mode, List<Query> queries) {
    /** The cells of the headline figure. */
    static final List<String> NINE = Stream.of("and", "or", "phrase")
            .flatMap(queryClass -> Stream.of(":count", ":top10", ":top100").map(queryClass::concat))
            .toList();

    String name() {
        return queryClass + ":" + mode.label;
    }
}
