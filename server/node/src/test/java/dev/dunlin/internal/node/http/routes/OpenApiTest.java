package dev.dunlin.internal.node.http.routes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.dunlin.internal.node.http.Router.Route;
import dev.dunlin.internal.node.http.routes.HttpLine.Answer;
import dev.dunlin.internal.node.monitor.SlowQueryOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Holds the server and the document that it serves to each other. */
class OpenApiTest {
    private static final JsonMapper JSON = new JsonMapper();
    private static final SchemaRegistry SCHEMAS = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private static final String INDEX = "/v1/indexes/{index}";

    private final Set<String> used = new TreeSet<>();
    private WebNode web;
    private JsonNode document;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        web = new WebNode(
                folder,
                options -> options.withSlowQueries(new SlowQueryOptions(Duration.ZERO, folder.resolve("slow.jsonl"))));
        document = JSON.readTree(web.get("/v1/openapi.json").expect(200).body());
    }

    @AfterEach
    void stop() {
        web.close();
    }

    /** Returns each operation by its method and path. */
    private Map<String, JsonNode> operations() {
        Map<String, JsonNode> operations = new TreeMap<>();
        document.get("paths")
                .properties()
                .forEach(path -> path.getValue().properties().stream()
                        .filter(member -> !member.getKey().equals("parameters"))
                        .forEach(method -> operations.put(
                                method.getKey().toUpperCase(Locale.ROOT) + " " + path.getKey(), method.getValue())));
        return operations;
    }

    private JsonNode resolve(JsonNode node) {
        return node.has("$ref")
                ? document.requiredAt(node.get("$ref").asString().substring(1))
                : node;
    }

    @Test
    void theDocumentHasExactlyTheRoutesWithTheirParametersAndRights() {
        Map<String, Route> routes = new TreeMap<>();
        web.node.web().orElseThrow().routes().stream()
                .filter(route -> !route.path().startsWith("/console/"))
                .forEach(route -> routes.put(route.method() + " " + route.path(), route));
        assertEquals(routes.keySet(), operations().keySet());
        operations().forEach((name, operation) -> {
            Route route = routes.get(name);
            Set<String> parameters = new TreeSet<>();
            operation
                    .path("parameters")
                    .valueStream()
                    .map(this::resolve)
                    .filter(parameter -> parameter.get("in").asString().equals("query"))
                    .forEach(parameter -> parameters.add(parameter.get("name").asString()));
            Collection<String> members = resolve(operation.at("/requestBody/content/application~1json/schema"))
                    .path("properties")
                    .propertyNames();
            if (!members.isEmpty() && !name.endsWith("/schema")) {
                assertEquals(new TreeSet<>(route.parameters()), new TreeSet<>(members), "the body of " + name);
            }
            // A list of objects has no good spelling in a URL.
            members.stream().filter(Set.of("searches", "changes")::contains).forEach(parameters::add);
            assertEquals(new TreeSet<>(route.parameters()), parameters, "the URL of " + name);
            String right = switch (route.need()) {
                case NOTHING -> "[]";
                case ANY_TOKEN -> "[{\"token\":[]}]";
                case READ_EVERYWHERE -> "[{\"token\":[\"read:*\"]}]";
                default -> "[{\"token\":[\"" + route.need().name().toLowerCase(Locale.ROOT) + "\"]}]";
            };
            assertEquals(right, operation.get("security").toString(), name);
        });
    }

    @Test
    void realRequestsAndRepliesOfEveryRouteFitTheirSchemas() {
        String documents = INDEX + "/documents";
        String search = """
{"q": "green tea", "filter": ["price:>0"], "sort": ["price:desc", "kind", "_score"], "facet": ["kind", "price"],
"snippets": 1, "explain": true, "cursor": true, "limit": 1}""";
        call(404, "GET " + INDEX + "/stats", null);
        call(201, "PUT " + INDEX, """
{"analyzer": "english", "k1": 1.1, "schema": {"fields": {"text": {"type": "text", "pairs": 2}}}}""");
        call(200, "POST " + INDEX + "/schema", """
{"fields": {"kind": "keyword", "taste": {"type": "sparse", "decimals": 1}}}""");
        call(200, "POST " + documents, "{\"id\":2,\"text\":\"green tea\",\"kind\":\"leaf\",\"price\":2}");
        call(422, "POST " + documents, "{\"id\":null}");
        call(200, "POST " + documents, "{\"text\":\"no key\"}");
        call(201, "PUT " + documents + "/{id}", "{}");
        call(200, "PUT " + documents + "/{id}", "{\"text\":\"black tea\",\"price\":3.5,\"taste\":{\"malt\":1}}");
        call(200, "PATCH " + documents + "/{id}", "{\"price\":4}");
        call(200, "POST " + INDEX + "/update?upsert", "{\"id\":2,\"price\":2}");
        call(200, "GET " + documents + "/{id}", null);
        call(304, "GET " + documents + "/{id}", null, "If-None-Match: *");
        call(200, "POST " + INDEX + "/search", search);
        call(200, "POST " + INDEX + "/search", "{\"weights\":{\"malt\":2},\"fields\":false}");
        call(200, "GET " + INDEX + "/search?q=txet:tea&total=false&cursor", null);
        call(400, "GET " + INDEX + "/search?q=(", null);
        call(200, "POST " + INDEX + "/multi-search", "{\"searches\":[" + search + ",{\"q\":\"(\"}]}");
        call(200, "POST " + INDEX + "/merge", "{\"tier\":\"compact\"}");
        for (String read :
                List.of("stats", "schema", "vocabulary", "suggest?q=gr", "analyze?text=a_b", "slow-queries")) {
            call(200, "GET " + INDEX + "/" + read, null);
        }
        call(200, "POST " + INDEX + "/analyze", "{\"text\":\"teas\",\"analyzer\":\"english\"}");
        call(202, "POST " + INDEX + "/rebuild", "{\"k1\":1,\"schema\":{\"fields\":{\"price\":\"float\"}}}");
        call(200, "GET " + INDEX + "/rebuild", null);
        call(200, "POST " + INDEX + "/rebuild/cancel", null);
        call(200, "POST " + INDEX + "/export", null);
        call(200, "POST /v1/aliases", "{\"changes\":[{\"action\":\"write\",\"alias\":\"all\",\"index\":\"books\"}]}");
        call(200, "GET /v1/aliases", null);
        assertEquals(
                List.of(),
                faults(
                        document.at("/components/schemas/Hit"),
                        JSON.readTree(web.get("/v1/indexes/all/search?q=tea").body())
                                .at("/hits/0")
                                .toString()));
        call(201, "POST " + INDEX + "/backup", "{\"name\":\"monday\"}");
        call(200, "POST " + INDEX + "/restore", "{\"backup\":\"monday\",\"replace\":true}");
        call(200, "DELETE " + documents + "/{id}", null);
        call(404, "DELETE " + documents + "/{id}", null);
        call(200, "DELETE " + documents + "?q=tea&dry-run", null);
        call(200, "DELETE " + documents + "?q=tea", null);
        call(200, "POST " + INDEX + "/delete-by-query", "{\"query\":{\"ids\":{\"values\":[\"none\"]}}}");
        for (String path : List.of("/", "/health", "/ready", "/metrics", "/v1/indexes", "/v1/openapi.json")) {
            call(200, "GET " + path, null);
        }
        call(200, "DELETE " + INDEX, null, "Confirm-Drop: books");
        assertEquals(operations().keySet(), used);
    }

    @Test
    void aReplyWithAMissingOrAnUndescribedMemberWouldNotFit() {
        JsonNode status = document.at("/components/schemas/Status");
        assertEquals(List.of(), faults(status, "{\"status\":\"alive\"}"));
        assertEquals(1, faults(status, "{}").size());
        assertEquals(1, faults(status, "{\"status\":\"alive\",\"since\":1}").size());
    }

    private void call(int status, String request, String body, String... headers) {
        String name = request.replaceFirst("\\?.*", "");
        JsonNode operation = operations().get(name);
        used.add(name);
        if (body != null) {
            JsonNode content =
                    operation.requiredAt("/requestBody/content").iterator().next();
            assertEquals(List.of(), faults(content.get("schema"), body), request);
        }
        Answer answer = web.ask(request.replace("{index}", "books").replace("{id}", "1"), body, headers)
                .expect(status);
        JsonNode responses = operation.get("responses");
        JsonNode response = resolve(responses.required(status < 400 ? Integer.toString(status) : "default"));
        response.path("headers")
                .propertyNames()
                .forEach(header -> assertTrue(answer.headers().containsKey(header), header));
        if (response.has("content")) {
            String type = answer.headers().get("Content-Type").replaceFirst(";.*", "");
            JsonNode schema = response.get("content").required(type).get("schema");
            List<String> values = type.endsWith("ndjson")
                    ? answer.body().lines().toList()
                    : List.of(type.endsWith("json") ? answer.body() : JSON.writeValueAsString(answer.body()));
            values.forEach(value -> assertEquals(List.of(), faults(schema, value), request + ": " + value));
        }
    }

    /** The document lets later releases add members. This release may send only those that it describes. */
    private List<String> faults(JsonNode schema, String json) {
        ObjectNode closed = (ObjectNode) schema.deepCopy();
        closed.putObject("components")
                .set("schemas", document.at("/components/schemas").deepCopy());
        close(closed);
        return SCHEMAS.getSchema(closed.toString(), InputFormat.JSON).validate(json, InputFormat.JSON).stream()
                .map(Object::toString)
                .toList();
    }

    private static void close(JsonNode node) {
        node.forEach(OpenApiTest::close);
        if (node instanceof ObjectNode object && object.has("properties")) {
            object.put("additionalProperties", false);
        }
    }
}
