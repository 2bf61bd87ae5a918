package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.model.DunlinException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.apache.lucene.analysis.CharArraySet;

/** The definition of an analyzer or of one of its parts. It notes what is read, so that a misspelt parameter is refused. */
final class Parameters {
    private final Map<?, ?> given;
    private final Set<String> known = new TreeSet<>();

    /** Takes an object, or the name of a type with its usual parameters. */
    Parameters(Object definition) {
        given = definition instanceof Map<?, ?> map ? map : Map.of("type", definition);
    }

    /** Makes a part, and refuses whatever its maker did not ask for. */
    static <T> T build(String kind, Object definition, Function<Parameters, T> maker) {
        Parameters parameters = new Parameters(definition);
        String type = parameters.type();
        try {
            parameters.refuseFiles();
            T part = maker.apply(parameters);
            parameters.refuseTheRest();
            return part;
        } catch (DunlinException | IllegalArgumentException e) {
            throw refusal("in the " + kind + " " + Printable.quote(type) + ", "
                    + Printable.of(String.valueOf(e.getMessage()), 1000));
        }
    }

    static DunlinException refusal(String problem) {
        return new DunlinException(DunlinException.Kind.BAD_REQUEST, problem);
    }

    String type() {
        return text("type");
    }

    boolean has(String name) {
        known.add(name);
        return given.containsKey(name);
    }

    Object value(String name) {
        Object value = has(name) ? given.get(name) : null;
        if (value == null) {
            throw refusal('"' + name + "\" is missing");
        }
        return value;
    }

    String text(String name) {
        return scalar(name, value(name));
    }

    String text(String name, String usual) {
        return has(name) ? text(name) : usual;
    }

    private static String scalar(String name, Object value) {
        if (value instanceof Map || value instanceof List) {
            throw refusal('"' + name + "\" has an object or an array where text should be");
        }
        return value.toString();
    }

    /** OpenSearch prints numbers and flags as strings, so those are taken too. */
    int number(String name, int usual, int lowest, int highest) {
        String text = text(name, Integer.toString(usual));
        if (!text.matches("-?[0-9]{1,10}") || Long.parseLong(text) < lowest || Long.parseLong(text) > highest) {
            throw refusal('"' + name + "\" must be a whole number from " + lowest + " to " + highest);
        }
        return Integer.parseInt(text);
    }

    boolean flag(String name, boolean usual) {
        return Boolean.parseBoolean(choice(name, Boolean.toString(usual), "true", "false"));
    }

    String choice(String name, String usual, String... choices) {
        String text = text(name, usual);
        if (!List.of(choices).contains(text)) {
            throw refusal('"' + name + "\" must be one of " + String.join(", ", choices));
        }
        return text;
    }

    char character(String name, char usual) {
        String text = text(name, String.valueOf(usual));
        if (text.length() != 1) {
            throw refusal('"' + name + "\" must be one character");
        }
        return text.charAt(0);
    }

    /** Returns an array's elements, a lone value, or nothing. */
    List<?> list(String name) {
        return !has(name) ? List.of() : value(name) instanceof List<?> list ? list : List.of(value(name));
    }

    List<String> texts(String name) {
        return list(name).stream().map(value -> scalar(name, value)).toList();
    }

    List<String> requiredTexts(String name) {
        value(name);
        return texts(name);
    }

    CharArraySet words(String name, boolean ignoreCase) {
        return new CharArraySet(requiredTexts(name), ignoreCase);
    }

    void refuseFiles() {
        for (Object name : given.keySet()) {
            if (name.toString().endsWith("_path")) {
                throw refusal(Printable.quote(name.toString()) + " names a file, and no analyzer may read one; put the"
                        + " list itself in the schema");
            }
        }
    }

    void refuseTheRest() {
        for (Object name : given.keySet()) {
            if (!known.contains(name.toString())) {
                throw refusal("no parameter is named " + Printable.quote(name.toString()) + "; the parameters are "
                        + String.join(", ", known));
            }
        }
    }
}
