package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.WebNode.BOOKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class StructuredQueryRoutesTest {
    private static HttpLine.Answer ask(WebNode web, String method, String route, String body) throws IOException {
        return web.ask(method + " " + BOOKS + route, body.replace('\'', '"'));
    }

    @Test
    void aBodyTakesQueriesFiltersAndACollapseInOpenSearchsJson(@TempDir Path folder) throws IOException {
        try (WebNode web = new WebNode(folder)) {
            ask(web, "PUT", "", "{}").expect(201);
            for (int id = 0; id < 12; id++) {
                ask(web, "PUT", "/documents/" + id, "{'name':'tea','shop':'s" + id % 3 + "','size':" + id + "}");
            }
            HttpLine.Answer page = ask(web, "POST", "/search", """
                    {'query':{'match':{'name':'Tea'}},'filter':[{'range':{'size':{'gte':3}}},'name:tea'],'facet':'shop',
                     'post_filter':{'terms':{'shop.keyword':['s0','s1']}},'collapse':{'field':'shop'}}""").expect(200);
            assertTrue(page.body().startsWith("{\"total\":6,"), page.body());
            assertEquals(2, ((List<?>) page.at("hits")).size());
            assertTrue(page.body().contains("{\"value\":\"s2\",\"count\":3}"), page.body());

            ask(web, "POST", "/search", "{'query':{}}").refused(400, "BAD_REQUEST", "takes a query in JSON");
            ask(web, "POST", "/search", "{'query':'tea'}").refused(400, "BAD_REQUEST", "takes a query in JSON");
            ask(web, "POST", "/search", "{'q':'a','query':{'match_all':{}}}").refused(400, "BAD_REQUEST", "cannot go");
            ask(web, "POST", "/search", "{'q':'*','collapse':{'field':'shop','inner_hits':{}}}")
                    .refused(400, "BAD_REQUEST", "inner_hits");
            ask(web, "POST", "/search", "{'query':" + "{'bool':{'must':".repeat(50_000))
                    .refused(400, "BAD_REQUEST", "nesting depth");

            ask(web, "POST", "/delete-by-query", "{'query':{'bool':{}}}").refused(400, "BAD_QUERY", "match_all");
            String deleted = ask(web, "POST", "/delete-by-query", "{'query':{'term':{'shop.keyword':'s1'}}}")
                    .body();
            assertTrue(deleted.startsWith("{\"deleted\":4,"), deleted);
        }
    }
}
