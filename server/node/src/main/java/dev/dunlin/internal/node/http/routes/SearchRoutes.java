package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.Deadline.TIMEOUT;
import static dev.dunlin.internal.node.http.routes.IndexRoutes.INDEX;

import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.Parameters;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Router;
import dev.dunlin.internal.node.http.Router.Route.Need;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.internal.node.json.PageJson;
import dev.dunlin.internal.node.json.WeightsJson;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.search.query.ClauseReader;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Searches and suggestions. A search has a parameter for each {@link SearchOption}, and its JSON is that of the commands. */
final class SearchRoutes {
    private static final String TEXT = SearchOption.TEXT.name();
    private static final int SUGGESTIONS = 10;

    /** OpenSearch's name for the option {@code post-filter}. */
    private static final String POST_FILTER = "post_filter";

    /** The parameters of a search, apart from its time-out, which many searches in one call share. */
    private static final Set<String> NAMES = Stream.concat(
                    Stream.of("q", "query", "weights", POST_FILTER),
                    SearchOption.ALL.stream().map(SearchOption::name))
            .collect(Collectors.toUnmodifiableSet());

    private final WebPort port;

    SearchRoutes(WebPort port) {
        this.port = port;
    }

    void addTo(Router router) {
        String[] names = Stream.concat(NAMES.stream(), Stream.of(TIMEOUT)).toArray(String[]::new);
        router.add("GET " + INDEX + "/search", Need.READ, Operation.SEARCH, this::search, names)
                .onReaderIf(port::isLocal);
        router.add("POST " + INDEX + "/search", Need.READ, Operation.SEARCH, this::search, names)
                .onReaderIf(port::isLocal);
        router.add("POST " + INDEX + "/multi-search", Need.READ, Operation.SEARCH, this::many, "searches", TIMEOUT)
                .onReaderIf(port::isLocal);
        String[] suggesting = {"q", "field", "limit", "filter", TIMEOUT};
        router.add("GET " + INDEX + "/suggest", Need.READ, Operation.SUGGEST, this::suggest, suggesting)
                .onReaderIf(port::isLocal);
    }

    private Reply search(Call call) {
        SearchRequest request = request(call, call.parametersWithBody());
        call.describe(Operation.SEARCH, request);
        return search(port, call, request);
    }

    static Reply search(WebPort port, Call call, SearchRequest request) {
        return port.read(
                call,
                (service, deadlineNs) -> service.search(port.select(call, Right.READ), request, deadlineNs)
                        .then(printer(call, request)));
    }

    private static Function<Result, Reply> printer(Call call, SearchRequest request) {
        return result -> call.json(out -> PageJson.write(result, request, out));
    }

    private SearchRequest request(Call call, Parameters given) {
        if (given.has(TEXT) && (given.has("query") || given.has("weights")) && given.flag(TEXT, false)) {
            throw RequestFailure.badRequest(
                    "the parameter \"text\" is for what a person typed, and cannot go with \"query\" or \"weights\"");
        }
        boolean inText = given.has(TEXT) && Stream.of("q", "query", "weights").noneMatch(given::has);
        String query = inText
                ? given.text(TEXT)
                : given.has("weights") && !given.has("query")
                        ? WeightsJson.after(
                                given.text("q", ""),
                                given.json("weights", ""),
                                port.schema(call),
                                "the parameter \"weights\"")
                        : query(given);
        Map<SearchOption<?>, List<String>> options = new LinkedHashMap<>();
        for (SearchOption<?> option : SearchOption.ALL) {
            if (given.has(option.name())) {
                options.put(
                        option, inText && option.equals(SearchOption.TEXT) ? List.of("true") : texts(given, option));
            }
        }
        SearchRequest request = SearchRequest.fromOptions(query, options, option -> "the parameter \"" + option + "\"");
        for (String filter : given.textsOrJson(POST_FILTER, json -> structured(json, POST_FILTER))) {
            request = request.withPostFilter(filter);
        }
        call.limits().checkHits(request.depth());
        return request;
    }

    /** Reads a query in its syntax from {@code q}, or a structured one from {@code query}. */
    static String query(Parameters given) {
        if (!given.has("query")) {
            return given.text("q");
        }
        if (given.has("q") || given.has("weights")) {
            throw RequestFailure.badRequest("the parameter \"query\" cannot go with \"q\" or \"weights\"");
        }
        return structured(given.json("query", ""), "query");
    }

    private static String structured(String json, String name) {
        byte[] utf8 = json.getBytes(StandardCharsets.UTF_8);
        if (!ClauseReader.isJson(utf8, 0, utf8.length)) {
            throw RequestFailure.badRequest(
                    "the parameter \"" + name + "\" takes a query in JSON, such as {\"match\": {\"title\": \"tea\"}}");
        }
        return json;
    }

    private static List<String> texts(Parameters given, SearchOption<?> option) {
        String name = option.name();
        if (option.label().equals("QUERY")) {
            return given.textsOrJson(name, json -> structured(json, name));
        }
        if (option.equals(SearchOption.COLLAPSE)) {
            return given.textsOrJson(
                    name, json -> Parameters.of(json, Set.of("field")).text("field"));
        }
        return option.syntax() == SearchOption.Syntax.LIST ? given.names(name) : given.all(name);
    }

    private Reply many(Call call) {
        List<String> given = call.parametersWithBody().objects("searches");
        List<Service.Search<Reply>> searches = new ArrayList<>();
        Map<Integer, Reply> unreadable = new TreeMap<>();
        for (int place = 0; place < given.size(); place++) {
            try {
                SearchRequest request = request(call, Parameters.of(given.get(place), NAMES));
                searches.add(new Service.Search<>(request, printer(call, request), Reply::of));
            } catch (RuntimeException cause) {
                unreadable.put(place, Reply.of(Service.Search.ownFault(cause)));
            }
        }
        if (!searches.isEmpty()) {
            call.describe(Operation.SEARCH, searches.getFirst().request());
        }
        List<Reply> replies = new ArrayList<>(port.read(
                call,
                (service, deadlineNs) -> service.searchMany(port.select(call, Right.READ), searches, deadlineNs)));
        unreadable.forEach(replies::add);
        return call.joined("results", replies);
    }

    private Reply suggest(Call call) {
        String text = call.parameters().text("q");
        String field = call.parameters().text("field", "");
        int limit = call.parameters().count("limit", SUGGESTIONS);
        List<String> filters = call.parameters().all("filter");
        call.describe(
                Operation.SUGGEST, SearchRequest.of(text).withLimit(limit).withOption(SearchOption.FILTER, filters));
        return call.json(JsonOutput.suggestions(port.read(
                call,
                (service, deadlineNs) ->
                        service.suggest(port.select(call, Right.READ), field, text, limit, filters, deadlineNs))));
    }
}
