package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.plan.QueryTree.Typed;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Typed values for a corpus, and clauses on them. The fields cover what shapes a column: few values or many, narrow or
 * wide, rising or random, always there or rarely, one to a document or several, declared or not.
 */
final class RandomValues {
    static final Schema SCHEMA = Schema.empty()
            .with("year", FieldType.INTEGER)
            .with("wide", FieldType.INTEGER)
            .with("price", FieldType.FLOAT)
            .with("when", FieldOptions.of(FieldType.DATE).withFormat("epoch_millis"))
            .with("kind", FieldType.KEYWORD)
            .with("labels", FieldType.KEYWORD)
            .with("rare", FieldType.KEYWORD)
            .with("flag", FieldType.BOOLEAN);

    static final List<String> FIELDS =
            List.of("year", "wide", "price", "when", "kind", "labels", "rare", "flag", "any.number", "any.truth");

    private static final List<String> LETTERS = List.of("a", "B", ":", " ", "я", "ｚ", "𐐨");
    private static final List<Long> EXTREMES = List.of(Long.MIN_VALUE, Long.MAX_VALUE, (1L << 53) + 1, 1L << 53, -1L);

    private final Random random;
    private final int size;
    private final List<Map<String, List<Object>>> documents = new ArrayList<>();

    RandomValues(Random random, int size) {
        this.random = random;
        this.size = size;
        for (int document = 0; document < size; document++) {
            Map<String, List<Object>> values = new LinkedHashMap<>();
            for (String field : FIELDS) {
                int number = document;
                values.put(
                        field,
                        Stream.generate(() -> value(field, number))
                                .limit(valueCount(field, document))
                                .toList());
            }
            documents.add(values);
        }
    }

    private int valueCount(String field, int document) {
        return switch (field) {
            case "year", "when", "kind" -> 1;
            case "labels", "any.number" -> random.nextInt(4);
            case "rare" -> document > size / 2 && random.nextInt(40) == 0 ? 1 : 0;
            default -> random.nextInt(5) == 0 ? 0 : 1;
        };
    }

    private Object value(String field, int document) {
        return switch (field) {
            case "year" -> Long.valueOf(1990 + random.nextInt(30));
            case "wide" -> Long.valueOf(random.nextInt(20) == 0 ? EXTREMES.get(random.nextInt(5)) : random.nextLong());
            case "price" -> Double.valueOf((random.nextInt(20_000) - 2_000) / 100.0);
            case "when" -> Instant.ofEpochMilli(1000L * (document - 100 + random.nextInt(300)));
            case "kind" -> "k" + (int) Math.pow(12, random.nextDouble());
            case "labels", "rare" ->
                Stream.generate(() -> LETTERS.get(random.nextInt(LETTERS.size())))
                        .limit(1 + random.nextInt(4))
                        .collect(Collectors.joining());
            case "any.number" -> anyNumber(document);
            default -> Boolean.valueOf(random.nextInt(3) == 0);
        };
    }

    /** Integers at first, then fractions too, and at last integers that no double holds. */
    private Object anyNumber(int document) {
        if (document > size * 0.9 && random.nextInt(10) == 0) {
            return EXTREMES.get(random.nextInt(5));
        }
        if (document > size / 2 && random.nextBoolean()) {
            return random.nextInt(-50, 50) + 0.5;
        }
        return random.nextLong(-50, 50);
    }

    List<Object> of(int document, String field) {
        return documents.get(document).getOrDefault(field, List.of());
    }

    /** Returns a corpus's documents by id, with their typed values added. */
    List<Map.Entry<String, String>> addTo(RandomCorpus corpus) {
        return IntStream.range(0, size)
                .mapToObj(i -> Map.entry(
                        Integer.toString(i), addTo(corpus.documents().get(i).json(), i)))
                .toList();
    }

    /** Returns a document's JSON with its typed values added. */
    String addTo(String json, int document) {
        String members = FIELDS.stream()
                .map(field -> of(document, field).stream()
                        .map(value -> value instanceof Number || value instanceof Boolean
                                ? value.toString()
                                : "\"" + value + '"')
                        .collect(Collectors.joining(",", '"' + field + "\":[", "]")))
                .collect(Collectors.joining(","));
        return "{" + members + (json.equals("{}") ? "" : ",") + json.substring(1);
    }

    static int compare(Object first, Object second) {
        return switch (first) {
            case Long integer when second instanceof Long other -> integer.compareTo(other);
            case Double number when second instanceof Double other -> number.compareTo(other);
            case Float score -> score.compareTo((Float) second);
            case Number number -> exact(number).compareTo(exact((Number) second));
            case Instant instant -> instant.compareTo((Instant) second);
            default -> PlainEdits.BY_CODE_POINTS.compare(first.toString(), second.toString());
        };
    }

    private static BigDecimal exact(Number number) {
        return number instanceof Long integer ? BigDecimal.valueOf(integer) : new BigDecimal(number.doubleValue());
    }

    String anyField() {
        return FIELDS.get(random.nextInt(FIELDS.size()));
    }

    /** Returns a value that a document probably has. */
    Object anyValue(String field) {
        int document = random.nextInt(size);
        return of(document, field).isEmpty() || random.nextInt(4) == 0
                ? value(field, document)
                : of(document, field).getFirst();
    }

    QueryTree clause() {
        String field = anyField();
        Object one = anyValue(field);
        Object other = anyValue(field);
        int choice = random.nextInt(10);
        if (choice == 0) {
            return where(field, "*", _ -> true);
        }
        if (choice <= 3 || field.equals("any.truth")) {
            return where(field, spelling(one), value -> compare(value, one) == 0);
        }
        if (choice == 4 && one instanceof String word) {
            String start = word.substring(0, word.offsetByCodePoints(0, 1));
            return where(field, spelling(start) + "*", value -> value.toString().startsWith(start));
        }
        if (choice == 5 && one instanceof String word) {
            Stream<String> all = documents.stream()
                    .flatMap(values -> values.get(field).stream())
                    .map(Object::toString);
            return where(field, spelling(word) + "~1", PlainEdits.nearest(all, word, 1)::containsKey);
        }
        boolean swap = compare(one, other) > 0 && random.nextInt(10) > 0;
        return range(
                field,
                random.nextInt(4) == 0 ? null : swap ? other : one,
                random.nextInt(4) == 0 ? null : swap ? one : other);
    }

    private QueryTree range(String field, Object low, Object high) {
        boolean withLow = random.nextBoolean();
        boolean withHigh = random.nextBoolean();
        String text = RandomQueries.range(spelling(low), withLow, spelling(high), withHigh);
        if ((low == null) != (high == null) && random.nextBoolean()) {
            text = low == null ? (withHigh ? "<=" : "<") + spelling(high) : (withLow ? ">=" : ">") + spelling(low);
        }
        return where(
                field,
                text,
                value -> (low == null || compare(value, low) > (withLow ? -1 : 0))
                        && (high == null || compare(value, high) < (withHigh ? 1 : 0)));
    }

    private static String spelling(Object value) {
        return value == null ? null : value.toString().replace(" ", "\\ ");
    }

    private QueryTree where(String field, String text, Predicate<Object> wanted) {
        return new Typed(
                field + ":" + text, document -> of(document, field).stream().anyMatch(wanted));
    }
}
