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
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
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
    private static final int SUGGESTIONS = 10;

    /** The parameters of a search, apart from its time-out, which many searches in one call share. */
    private static final Set<String> NAMES = Stream.concat(
                    Stream.of("q", "weights"), SearchOption.ALL.stream().map(SearchOption::name))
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
        String[] suggesting = {"q", "field", "limit", TIMEOUT};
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
        String query = given.has("weights")
                ? WeightsJson.after(
                        given.text("q", ""), given.json("weights", ""), port.schema(call), "the parameter \"weights\"")
                : given.text("q");
        Map<SearchOption<?>, List<String>> options = new LinkedHashMap<>();
        for (SearchOption<?> option : SearchOption.ALL) {
            if (given.has(option.name())) {
                boolean commas = option.syntax() == SearchOption.Syntax.LIST;
                options.put(option, commas ? given.names(option.name()) : given.all(option.name()));
            }
        }
        SearchRequest request = SearchRequest.fromOptions(query, options, option -> "the parameter \"" + option + "\"");
        call.limits().checkHits(request.depth());
        return request;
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
        call.describe(Operation.SUGGEST, SearchRequest.of(text).withLimit(limit));
        return call.json(JsonOutput.suggestions(port.read(
                call,
                (service, deadlineNs) ->
                        service.suggest(port.select(call, Right.READ), field, text, limit, deadlineNs))));
    }
}
