package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.plan.RandomClauses.Case;
import dev.dunlin.model.ScoreFunction;
import dev.dunlin.model.StructuredQuery;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** The functions and modes of one random {@code function_score}, with the formulas that OpenSearch's manual gives. */
final class RandomFunctions {
    private record Part(ScoreFunction function, IntToDoubleFunction value, double weight, Case filter) {}

    private final RandomValues values;
    private final List<Part> parts = new ArrayList<>();
    private final String scoreMode;
    private final String boostMode;
    private final double maxBoost;

    RandomFunctions(Random random, RandomValues values, Supplier<Case> filters) {
        this.values = values;
        scoreMode = List.of("multiply", "sum", "avg", "first", "max", "min").get(random.nextInt(6));
        boostMode = List.of("multiply", "replace", "sum", "avg", "max", "min").get(random.nextInt(9) % 6);
        maxBoost = random.nextInt(4) == 0 ? 1.5 : 1e9;
        for (int left = 1 + random.nextInt(3) / (1 + random.nextInt(2)); left > 0; left--) {
            Part plain = source(random.nextInt(6));
            double weight = random.nextInt(6) * 0.5;
            Case filter = random.nextInt(3) == 0 ? filters.get() : null;
            ScoreFunction function = plain.function.withWeight(weight);
            parts.add(new Part(
                    filter == null ? function : function.withFilter(filter.query()), plain.value, weight, filter));
        }
    }

    private Part source(int kind) {
        return switch (kind) {
            case 0 -> part(ScoreFunction.weight(1), _ -> 1);
            case 1 ->
                part(
                        ScoreFunction.fieldValue("year").with("factor", 0.5).with("modifier", "log1p"),
                        document ->
                                Math.log10(1 + 0.5 * numbers(document, "year").sum()));
            case 2 ->
                part(
                        ScoreFunction.fieldValue("price")
                                .with("modifier", "square")
                                .with("missing", 3),
                        document -> Math.pow(numbers(document, "price").min().orElse(3), 2));
            case 3 ->
                part(
                        ScoreFunction.gauss("any.number", 10, 20).with("offset", 2),
                        document -> Math.pow(0.5, Math.pow(distance(document, "any.number", 10, 2) / 20, 2)));
            case 4 ->
                part(
                        ScoreFunction.exp("when", Instant.ofEpochMilli(400_000), "10m")
                                .with("decay", 0.3),
                        document -> Math.pow(0.3, distance(document, "when", 400_000, 0) / 600_000));
            default ->
                part(
                        ScoreFunction.linear("price", 50, 30),
                        document -> Math.max(0, 1 - distance(document, "price", 50, 0) / 60));
        };
    }

    private static Part part(ScoreFunction function, IntToDoubleFunction value) {
        return new Part(function, value, 1, null);
    }

    private DoubleStream numbers(int document, String field) {
        return values.of(document, field).stream()
                .mapToDouble(
                        value -> value instanceof Instant date ? date.toEpochMilli() : ((Number) value).doubleValue());
    }

    private double distance(int document, String field, double origin, double offset) {
        return numbers(document, field)
                .map(number -> Math.max(0, Math.abs(number - origin) - offset))
                .min()
                .orElse(0);
    }

    StructuredQuery around(StructuredQuery query) {
        return StructuredQuery.functionScore(
                        query, parts.stream().map(Part::function).toArray(ScoreFunction[]::new))
                .with("score_mode", scoreMode)
                .with("boost_mode", boostMode)
                .with("max_boost", maxBoost);
    }

    double score(int document, double ofQuery) {
        double factor = Math.min(maxBoost, factor(document));
        return switch (boostMode) {
            case "multiply" -> ofQuery * factor;
            case "sum" -> ofQuery + factor;
            case "avg" -> (ofQuery + factor) / 2;
            case "max" -> Math.max(ofQuery, factor);
            case "min" -> Math.min(ofQuery, factor);
            default -> factor;
        };
    }

    private double factor(int document) {
        List<Part> applying = parts.stream()
                .filter(part -> part.filter == null || !Double.isNaN(part.filter.scores()[document]))
                .toList();
        DoubleStream results = applying.stream().mapToDouble(part -> part.weight * part.value.applyAsDouble(document));
        double weights = applying.stream().mapToDouble(Part::weight).sum();
        return switch (parts.size() == 1 && parts.getFirst().filter == null ? "first" : scoreMode) {
            case "multiply" -> results.reduce(1, (one, other) -> one * other);
            case "sum" -> weights == 0 ? 1 : results.sum();
            case "avg" -> weights == 0 ? 1 : results.sum() / weights;
            case "max" -> results.max().orElse(1);
            case "min" -> results.min().orElse(1);
            default -> results.findFirst().orElse(1);
        };
    }
}
