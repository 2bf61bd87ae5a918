package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.json.JsonOutput.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Router;
import dev.dunlin.internal.node.http.Router.Route.Need;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jetty.http.MimeTypes;

/** Serves the OpenAPI document and the console. The console needs no token, as it must load before one can be typed. */
final class FileRoutes {
    private static final List<String> PARTS = List.of(
            "icon.svg",
            "page.css",
            "panels.css",
            "search.css",
            "activity.js",
            "address.js",
            "api.js",
            "completion.js",
            "dom.js",
            "facets.js",
            "fields.js",
            "format.js",
            "hits.js",
            "indexes.js",
            "main.js",
            "notices.js",
            "plot.js",
            "search.js",
            "segments.js",
            "slow.js",
            "synonyms.js",
            "token.js",
            "typing.js");

    private static final Map<Class<?>, String> JSON_TYPES =
            Map.of(Boolean.class, "boolean", Integer.class, "integer", Float.class, "number");

    private FileRoutes() {}

    static void addTo(Router router) {
        add(router, "/v1/openapi.json", "openapi.json", Need.ANY_TOKEN);
        add(router, "/", "console/index.html", Need.NOTHING);
        PARTS.forEach(name -> add(router, "/console/" + name, "console/" + name, Need.NOTHING));
    }

    private static void add(Router router, String path, String name, Need need) {
        String type = MimeTypes.DEFAULTS.getMimeByExtension(name) + "; charset=utf-8";
        try (InputStream file = FileRoutes.class.getResourceAsStream("/dev/dunlin/" + name)) {
            String text = new String(Objects.requireNonNull(file, name).readAllBytes(), UTF_8);
            byte[] bytes = (name.equals("openapi.json") ? describe(text) : text).getBytes(UTF_8);
            router.add("GET " + path, need, Operation.OTHER, _ -> Reply.ok(type, ByteBuffer.wrap(bytes)));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Puts the options of a search into the OpenAPI document, in place of the comments that stand for them. */
    private static String describe(String openApi) {
        List<Object> parameters = new ArrayList<>();
        Map<String, Object> properties = new LinkedHashMap<>();
        for (SearchOption<?> option : SearchOption.ALL) {
            Object schema = schema(option);
            String name = option.name();
            parameters.add(object("name", name, "in", "query", "description", option.description(), "schema", schema));
            properties.put(name, schema);
        }
        return openApi.replace("{\"$comment\": \"a parameter for each SearchOption\"}", inside(parameters))
                .replace("\"$comment\": \"a property for each SearchOption\"", inside(properties));
    }

    private static Object schema(SearchOption<?> option) {
        String type = JSON_TYPES.getOrDefault(option.valueType(), "string");
        if (option.label().equals("QUERY")) {
            Object items = object("type", List.of(type, "object"));
            return object(
                    "description", option.description(), "type", List.of("array", type, "object"), "items", items);
        }
        Object usual = SearchRequest.of("").option(option);
        if (usual instanceof List) {
            // One element may stand alone, and "fields" also takes true or false.
            List<String> types =
                    option == SearchOption.FIELDS ? List.of("array", type, "boolean") : List.of("array", type);
            return object("description", option.description(), "type", types, "items", object("type", type));
        }
        if (option == SearchOption.TEXT) {
            return object(
                    "description",
                    option.description() + " With no q, it is that text itself.",
                    "type",
                    List.of(type, "string"));
        }
        Object shown = usual instanceof Boolean || usual instanceof Integer ? usual : null;
        return object("description", option.description(), "type", type, "default", shown);
    }

    /** Returns the JSON of an array or an object without its brackets. */
    private static String inside(Object tree) {
        String json = JsonOutput.toJson(tree);
        return json.substring(1, json.length() - 1);
    }
}
