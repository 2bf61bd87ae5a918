package dev.dunlin.internal.cli.command;

import dev.dunlin.model.SearchRequest;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a search makes of the fields that have word pairs. */
final class PairOptions {
    @Option(
            names = "--pair-bonus",
            description = "Raise hits that have the words near each other. Needs a field with \"pairs\".")
    boolean bonus;

    @Option(
            names = "--pair-weight",
            paramLabel = "X",
            description = "The same, with a weight other than " + SearchRequest.USUAL_PAIR_BONUS + ".")
    @Nullable
    Float weight;

    @Option(
            names = "--expand",
            paramLabel = "N",
            description = "Add up to N words that often stand near the query's. Needs a field with \"pairs\".")
    int expansion;

    SearchRequest apply(SearchRequest request) {
        float usual = bonus ? SearchRequest.USUAL_PAIR_BONUS : 0;
        return request.withPairBonus(weight == null ? usual : weight).withExpansion(expansion);
    }
}
