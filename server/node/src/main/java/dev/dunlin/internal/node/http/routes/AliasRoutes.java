package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.json.JsonOutput.object;

import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.Parameters;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Router;
import dev.dunlin.internal.node.http.Router.Route.Need;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import java.util.List;
import java.util.Set;

/** Lists and changes aliases. The service checks the token against each name. */
final class AliasRoutes {
    private static final String ALIASES = "/v1/aliases";
    private static final Set<String> MEMBERS = Set.of("action", "alias", "index");

    private final WebPort port;

    AliasRoutes(WebPort port) {
        this.port = port;
    }

    void addTo(Router router) {
        router.add("GET " + ALIASES, Need.ANY_TOKEN, Operation.OTHER, this::list);
        router.add("POST " + ALIASES, Need.ANY_TOKEN, Operation.ADMIN, this::change, "changes");
    }

    private Reply list(Call call) {
        List<Alias> aliases = port.served().service().aliases(call.grant());
        return call.json(JsonOutput.toJson(
                object("aliases", aliases.stream().map(AliasRoutes::json).toList())));
    }

    private static Object json(Alias alias) {
        return object(
                "alias",
                alias.name(),
                "indexes",
                alias.indexes(),
                "writeIndex",
                alias.writeIndex().orElse(null));
    }

    private Reply change(Call call) {
        List<AliasChange> changes = call.parametersWithBody().objects("changes").stream()
                .map(json -> Parameters.of(json, MEMBERS))
                .map(given -> new AliasChange(
                        AliasChange.Action.of(given.text("action")), given.text("alias"), given.text("index", "")))
                .toList();
        port.apply(call, service -> service.changeAliases(changes, call.grant()));
        return list(call);
    }
}
