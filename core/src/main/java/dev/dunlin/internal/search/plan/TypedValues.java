package dev.dunlin.internal.search.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.ValueParser;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.model.FieldType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Plans a piece of typed text as a whole value: a keyword, a number or a document's id. None of the plans scores. */
final class TypedValues {
    private static final Pattern NUMBER = Pattern.compile("-?\\d{1,19}(\\.\\d{1,19})?");
    private static final Pattern INITIAL = Pattern.compile("(?<![\\p{L}'’])\\p{L}");

    /** Within a longer text, a shorter code is seldom meant as an id. */
    private static final int SHORTEST_ID = 4;

    /** More plans than these for one value are read as one. */
    private static final int MOST_PLANS = 64;

    private final Planning planning;
    private final ValuePlanner values;
    private final Map<String, ValueParser> keywordFields = new LinkedHashMap<>();

    TypedValues(Planning planning, ValuePlanner values) {
        this.planning = planning;
        this.values = values;
        Fields schema = planning.snapshot.schema();
        schema.schema().fields().forEach((name, options) -> {
            if (options.type() == FieldType.KEYWORD && planning.searchFields.weightOf(name) > 0) {
                keywordFields.put(
                        name, Objects.requireNonNull(schema.declared(name)).parser());
            }
        });
    }

    static boolean isNumber(String value) {
        return NUMBER.matcher(value).matches();
    }

    /** Returns whether it looks like an id even among other words. */
    static boolean isCode(String value) {
        return value.length() >= SHORTEST_ID && value.chars().anyMatch(Character::isDigit);
    }

    /** Returns a plan for each keyword or number that the text could be. */
    List<Plan> inFields(String value) {
        List<Plan> plans = new ArrayList<>();
        keywordFields.forEach((field, parser) -> casesOf(value).stream()
                .map(spelling -> new Query.Text().set(field, spelling))
                .filter(leaf -> values.fits(leaf, parser))
                .forEach(leaf -> plans.add(values.planDeclared(leaf, field, parser, 0))));
        if (isNumber(value)) {
            Query.Leaf leaf = new Query.Text().set("", value);
            planning.snapshot.knownFields().stream()
                    .filter(field -> planning.searchFields.weightOf(field) > 0)
                    .forEach(field -> addNumber(leaf, field, plans));
        }
        return plans.size() > MOST_PLANS ? List.of(new UnitedPlan(plans::stream)) : plans;
    }

    private void addNumber(Query.Leaf leaf, String field, List<Plan> plans) {
        Fields.Declared declared = planning.snapshot.schema().declared(field);
        if (declared == null && planning.snapshot.hasNumbers(field)) {
            Stream.ofNullable(values.planUndeclared(leaf, field, 0)).forEach(plans::add);
        } else if (declared != null
                && (declared.type() == FieldType.INTEGER || declared.type() == FieldType.FLOAT)
                && values.fits(leaf, declared.parser())) {
            plans.add(values.planDeclared(leaf, field, declared.parser(), 0));
        }
    }

    /** Returns a plan for each id that the text could be, whether or not this shard has it. */
    List<Plan> asId(String value) {
        List<Plan> plans = new ArrayList<>();
        for (String spelling : planning.searchFields.weightOf("_id") == 0 ? List.<String>of() : casesOf(value)) {
            byte[] bytes = spelling.getBytes(UTF_8);
            Plan.Id plan = new Plan.Id();
            plan.document = planning.snapshot.find(bytes, 0, bytes.length);
            plans.add(plan);
        }
        return plans;
    }

    /** A keyword or an id keeps its case, and people do not. */
    private static List<String> casesOf(String value) {
        String lower = value.toLowerCase(Locale.ROOT);
        String capitalized =
                INITIAL.matcher(lower).replaceAll(first -> first.group().toUpperCase(Locale.ROOT));
        return Stream.of(value, lower, value.toUpperCase(Locale.ROOT), capitalized)
                .distinct()
                .toList();
    }
}
