package dev.dunlin.model;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.dunlin.internal.model.json.JsonValues;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;

/** The JSON form of a {@link Schema}. It is strict, because a misspelt option would otherwise go unnoticed. */
final class SchemaJson {
    private static final String SHAPE = "a schema looks like {\"fields\": {\"year\": \"integer\"}}";

    private SchemaJson() {}

    static Schema read(String json) {
        try (JsonParser parser = new JsonFactory().createParser(json.startsWith("\uFEFF") ? json.substring(1) : json)) {
            try {
                return readSchema(parser);
            } catch (JsonProcessingException e) {
                String problem = e.getOriginalMessage().replaceFirst("(?s)(: enable `| \\((for|start|not rec)).*", "");
                throw at(parser.currentLocation(), "bad JSON: " + problem.replaceAll("\\p{Cc}", "?"));
            } catch (DunlinException e) {
                throw at(parser.currentTokenLocation(), String.valueOf(e.getMessage()));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static DunlinException at(JsonLocation place, String problem) {
        return Schema.invalid("line " + place.getLineNr() + " of the schema: " + problem);
    }

    private static Schema readSchema(JsonParser parser) throws IOException {
        TreeMap<String, FieldOptions> fields = new TreeMap<>();
        TreeMap<String, String> definitions = new TreeMap<>();
        List<String> synonyms = null;
        require(parser.nextToken() == JsonToken.START_OBJECT, SHAPE);
        for (String key; (key = parser.nextFieldName()) != null; ) {
            switch (key) {
                case "fields" -> {
                    require(parser.nextToken() == JsonToken.START_OBJECT, SHAPE);
                    for (String name; (name = parser.nextFieldName()) != null; ) {
                        Schema.add(fields, name, readField(parser, name));
                    }
                }
                case "analysis" -> readAnalysis(parser, definitions);
                case "synonyms" -> synonyms = readSynonyms(parser);
                default -> throw Schema.invalid(quote(key) + " is not known; " + SHAPE);
            }
        }
        require(parser.nextToken() == null, "text follows the closing brace");
        return new Schema(fields, definitions, synonyms);
    }

    private static void readAnalysis(JsonParser parser, Map<String, String> definitions) throws IOException {
        String shape = "\"analysis\" is an object with the objects analyzer, char_filter, tokenizer and filter";
        require(parser.nextToken() == JsonToken.START_OBJECT, shape);
        for (String section; (section = parser.nextFieldName()) != null; ) {
            require(
                    section.matches("analyzer|char_filter|tokenizer|filter"),
                    quote(section) + " is not known; " + shape);
            require(parser.nextToken() == JsonToken.START_OBJECT, shape);
            for (String name; (name = parser.nextFieldName()) != null; ) {
                require(
                        name.matches("[\\p{L}\\p{N}_.-]{1,64}"),
                        quote(name) + " is no name of 1 to 64 letters, digits, _ . or -");
                require(
                        parser.nextToken() == JsonToken.START_OBJECT,
                        "the definition of " + name + " must be an object");
                String json = JsonValues.write(JsonValues.read(parser));
                require(definitions.put(section + "." + name, json) == null, quote(name) + " is given twice");
            }
        }
    }

    private static List<String> readSynonyms(JsonParser parser) throws IOException {
        String shape = "\"synonyms\" is an array of rules, such as [\"sofa, couch\", \"tv => television\"]";
        List<String> rules = new ArrayList<>();
        require(parser.nextToken() == JsonToken.START_ARRAY, shape);
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            require(parser.currentToken() == JsonToken.VALUE_STRING, shape);
            rules.add(parser.getText());
        }
        return List.copyOf(rules);
    }

    private static FieldOptions readField(JsonParser parser, String name) throws IOException {
        try {
            if (parser.nextToken() == JsonToken.VALUE_STRING) {
                return FieldOptions.of(type(parser.getText()));
            }
            require(parser.currentToken() == JsonToken.START_OBJECT, "a declaration is a type's name or an object");
            Map<String, String> given = new LinkedHashMap<>();
            for (String key; (key = parser.nextFieldName()) != null; ) {
                require(
                        parser.nextToken().isScalarValue(),
                        quote(key) + " needs a single value; a nested field has a dotted name, such as author.name");
                require(given.put(key, parser.getText()) == null, quote(key) + " is given twice");
            }
            require(given.containsKey("type"), "\"type\" is missing");
            FieldOptions options = FieldOptions.of(type(given.getOrDefault("type", "")));
            for (Map.Entry<String, String> option : given.entrySet()) {
                options = with(options, option.getKey(), option.getValue());
            }
            return options;
        } catch (DunlinException e) {
            throw Schema.invalid("in field " + quote(name) + ", " + e.getMessage());
        }
    }

    private static FieldOptions with(FieldOptions options, String key, String value) {
        return switch (key) {
            case "type" -> options;
            case "analyzer" -> options.withAnalyzer(value);
            case "search_analyzer" -> options.withSearchAnalyzer(value);
            case "format" -> options.withFormat(value);
            case "pairs" -> options.withPairs(wholeNumber(key, value));
            case "positions" -> {
                require(value.matches("true|false"), "\"positions\" must be true or false, not " + quote(value));
                yield options.withPositions(value.equals("true"));
            }
            case "decimals" -> options.withDecimals(wholeNumber(key, value));
            case "scoring" -> {
                require(
                        value.equals("bm25") || value.equals("inner_product"),
                        "\"scoring\" must be inner_product or bm25, not " + quote(value));
                require(
                        options.type() == FieldType.SPARSE,
                        "\"scoring\" is an option of sparse fields, not of " + options.type() + " fields");
                yield value.equals("bm25") ? options.withBm25() : options;
            }
            default ->
                throw Schema.invalid("no option is named " + quote(key)
                        + "; the options are type, analyzer, search_analyzer, positions, pairs, format, decimals"
                        + " and scoring");
        };
    }

    private static int wholeNumber(String key, String value) {
        require(value.matches("-?[0-9]{1,9}"), quote(key) + " must be a whole number, not " + quote(value));
        return Integer.parseInt(value);
    }

    private static FieldType type(String name) {
        for (FieldType type : FieldType.values()) {
            if (type.toString().equals(name)) {
                return type;
            }
        }
        throw Schema.invalid(
                "no type is named " + quote(name) + "; the types are " + Arrays.toString(FieldType.values()));
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw Schema.invalid(problem);
        }
    }

    static String write(Schema schema) {
        StringJoiner json = new StringJoiner(",", "{\"fields\":{", "}");
        schema.fields().forEach((name, options) -> json.add(quote(name) + ":" + write(options)));
        return json
                + schema.analysis().map(analysis -> ",\"analysis\":" + analysis).orElse("")
                + (schema.synonyms == null ? "" : ",\"synonyms\":" + JsonValues.write(schema.synonyms))
                + "}";
    }

    static String writeAnalysis(Map<String, String> definitions) {
        Map<String, Map<String, Object>> sections = new TreeMap<>();
        definitions.forEach((key, json) -> {
            String[] path = key.split("\\.", 2);
            sections.computeIfAbsent(path[0], section -> new TreeMap<>()).put(path[1], JsonValues.parse(json));
        });
        return JsonValues.write(sections);
    }

    static String write(FieldOptions field) {
        StringBuilder options = new StringBuilder();
        field.analyzer().ifPresent(name -> options.append(",\"analyzer\":").append(quote(name)));
        field.searchAnalyzer()
                .ifPresent(name -> options.append(",\"search_analyzer\":").append(quote(name)));
        options.append(field.positions() ? "" : ",\"positions\":false");
        options.append(field.pairs() == 0 ? "" : ",\"pairs\":" + field.pairs());
        field.format().ifPresent(format -> options.append(",\"format\":").append(quote(format)));
        if (field.bm25()) {
            options.append(",\"scoring\":\"bm25\"");
        } else if (field.type() == FieldType.SPARSE && field.decimals() != FieldOptions.USUAL_DECIMALS) {
            options.append(",\"decimals\":").append(field.decimals());
        }
        String type = quote(field.type().toString());
        return options.isEmpty() ? type : "{\"type\":" + type + options + "}";
    }

    static String quote(String text) {
        return JsonValues.write(text);
    }
}
