package dev.dunlin.internal.node.http.routes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.dunlin.internal.node.monitor.SlowQueryOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A shop without a schema, searched in a real browser while its index and its server change. */
@Tag("long")
class ConsoleSearchTest {
    private static final String SHOP = "/v1/indexes/shop";
    private static final String HITS = "all('.hit').length";
    private static final String TOTAL = "texts('#summary b')[0]";
    private static final String SUGGESTIONS = "texts('#suggestions li')";

    private static Browser browser;
    private static WebNode web;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        assumeTrue(Browser.isInstalled(), "chromium and chromedriver are not both on the PATH");
        SlowQueryOptions everything = new SlowQueryOptions(Duration.ZERO, folder.resolve("slow.jsonl"));
        web = new WebNode(folder, options -> options.withSlowQueries(everything));
        fill(SHOP, 44);
        browser = new Browser(folder.resolve("profile"));
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.close();
            web.close();
        }
    }

    @AfterEach
    void thePageThrewNothing() {
        assertEquals(List.of(), browser.log());
    }

    /** Six fields of unique values come before those that make facets. The brands are 11. */
    private static void fill(String index, int count) {
        web.ask("PUT " + index, "{}").expect(201);
        String lines = IntStream.range(0, count)
                .mapToObj(i -> String.format(
                        Locale.ROOT,
                        """
                        {"id": %1$d, "name": "%2$s %1$d", "a": "a%1$d", "b": "b%1$d", "c": "c%1$d", "d": "d%1$d", "e": "e%1$d", \
                        "f": "f%1$d", "type": "%3$s", "brand": "Brand %4$c", "price": %5$d}
                        """,
                        i,
                        i < 29 ? "Ceramic mug" : "Steel kettle",
                        i % 4 == 0 ? "Coffee gear" : "Tea",
                        'A' + i % 11,
                        100 + 3 * i))
                .collect(Collectors.joining());
        web.ask("POST " + index + "/documents", lines).expect(200);
    }

    private static void visit(String search, String total) throws InterruptedException {
        browser.open("about:blank");
        browser.open("http://127.0.0.1:" + web.port + "/#" + search);
        browser.await(TOTAL, total);
        browser.awaitRest();
    }

    private static void retype(String keys) throws InterruptedException {
        browser.evaluate("(query.focus(), query.select())");
        browser.type(keys);
    }

    @Test
    void typedTextIsForgivenAndTheAddressHoldsEveryStep() throws InterruptedException {
        visit("index=shop", "44 hits");
        assertEquals(
                List.of("brand", "type"),
                browser.evaluate("texts('#facets h2').sort().filter((name) => name !== 'price')"));
        browser.type("cera");
        browser.await(TOTAL, "29 hits");
        browser.reload();
        browser.await("[query.value, " + TOTAL + "]", List.of("cera", "29 hits"));
        browser.awaitRest();
        browser.click("#facets [title='Coffee gear']");
        browser.click("#facets [title='Brand A']");
        browser.await(
                "[" + TOTAL + ", texts('#filters button')]",
                List.of("1 hit", List.of("typeCoffee gear", "brandBrand A")));
        for (String total : List.of("8 hits", "29 hits", "44 hits")) {
            browser.evaluate("history.back()");
            browser.await(TOTAL, total);
        }

        retype("stele ketle ");
        browser.await("[" + TOTAL + ", texts('#correction button')]", List.of("15 hits", List.of("steel kettle")));
        browser.click("#correction button");
        browser.await("[query.value.trim(), all('#correction').length]", List.of("steel kettle", "0"));
        browser.click("#sort [value='price:desc']");
        browser.await("texts('.facts span')[0]", "price 229");
        browser.click("#sort [value='brand:desc']");
        browser.await("texts('.facts span')[0]", "brand Brand K");
    }

    @Test
    void aFieldOffersItsValuesAndABrokenQueryLeavesNoHits() throws InterruptedException {
        visit("index=shop", "44 hits");
        browser.type("type:Cof");
        browser.await("[" + SUGGESTIONS + ", " + TOTAL + "]", List.of(List.of("Coffee gear"), "11 hits"));
        browser.reload();
        browser.await(TOTAL, "11 hits");
        retype("price:12");
        browser.await(SUGGESTIONS, List.of("121", "124", "127"));
        retype("name:cer");
        browser.await("[" + SUGGESTIONS + ", " + TOTAL + "]", List.of(List.of("ceramic"), "29 hits"));

        fill("/v1/indexes/other", 1);
        retype("(mug" + Browser.ENTER);
        String state =
                "[texts('#query-error')[0].split(' at')[0], all('.hit, #facets button, #more:not([hidden])').length]";
        browser.await(state, List.of("syntax error", "0"));
        browser.await("all('#index [value=other]').length", "1");
        browser.click("#index [value=other]");
        browser.await("query.placeholder", "Search 1 document");
        browser.await(state, List.of("syntax error", "0"));
        browser.click("#mode");
        browser.await(TOTAL, "1 hit");

        browser.evaluate("location.hash = 'index=shpo'");
        browser.await("[texts('#notice h2'), " + HITS + "]", List.of(List.of("No index is named “shpo”"), "0"));
    }

    @Test
    void eachHitIsShownOnceWhileDocumentsComeAndGo() throws InterruptedException {
        String index = "/v1/indexes/busy";
        fill(index, 29);
        visit("index=busy&q=mug", "29 hits");
        web.ask("PUT " + index + "/documents/new", "{\"name\": \"mug\"}").expect(201);
        browser.click("#more");
        browser.click(".hit:nth-child(5) summary");
        browser.await("/BM25/.test(texts('.hit pre')[1])", "true");
        for (int id = 0; id < 3; id++) {
            web.ask("DELETE " + index + "/documents/" + id, null).expect(200);
        }
        browser.click("#more");
        assertEquals(
                List.of("30", "30", "true"),
                browser.evaluate("[" + HITS + ", new Set(texts('.hit h3')).size, more.hidden]"));
    }

    @Test
    void aPhoneReachesEveryValueWithAThumb() throws InterruptedException {
        browser.resize(390, 800);
        visit("index=shop", "44 hits");
        browser.click("#facets summary[title=brand]");
        browser.click("#facets .more");
        browser.click("#facets [title='Brand K']");
        browser.await(TOTAL, "4 hits");
        assertEquals(List.of("true", "true", List.of()), browser.evaluate("""
                        [document.documentElement.scrollWidth <= innerWidth, all('#filters button')[0].offsetTop < innerHeight,
                         all('button, select, summary').filter((each) => each.checkVisibility() && Math.min(each.offsetWidth, each.offsetHeight) < 44)
                           .map((each) => each.outerHTML)]"""));
        browser.click("#filters button");
        browser.await("all('#facets [title^=Brand]').length", "11");
        browser.resize(1280, 900);
    }

    @Test
    void aFailureKeepsThePagesAndIsRetried() throws InterruptedException {
        visit("index=shop", "44 hits");
        browser.click("#more");
        browser.evaluate("(window.realFetch = fetch, window.fetch = () => Promise.reject(new Error()), more.click())");
        browser.await("[texts('#state'), trouble.hidden, " + HITS + "]", List.of(List.of("No answer"), "false", "20"));
        browser.evaluate("(window.fetch = realFetch, 0)");
        browser.await("[texts('#state'), trouble.hidden, " + HITS + "]", List.of(List.of("Ready"), "true", "30"));

        browser.await("texts('#throughput dd')[0] === '–'", "false");
        browser.evaluate("(window.fetch = () => new Promise(() => {}), 0)");
        browser.await("texts('#state, #throughput dd')", List.of("No answer", "–", "–", "–"));
    }

    @Test
    void aSlowQueryRunsAgainWithItsFiltersAndOrder() throws InterruptedException {
        visit("index=shop", "44 hits");
        web.get(SHOP + "/search?q=ketle&text=true&filter=price:%3E220&sort=price:desc")
                .expect(200);
        browser.await("texts('#slow bdi')[0]", "ketle · price:>220");
        browser.click("#slow button");
        browser.await("texts('.hit h3')", List.of("Steel kettle 43", "Steel kettle 42", "Steel kettle 41"));
    }

    @Test
    void anAliasIsSearchedAndSynonymsAndARebuildShow() throws InterruptedException {
        fill("/v1/indexes/east", 2);
        fill("/v1/indexes/west", 3);
        web.ask("POST /v1/aliases", """
                {"changes": [{"action": "add", "alias": "both", "index": "east"}, {"action": "add", "alias": "both", "index": "west"}]}""").expect(200);
        visit("index=both&q=mug", "5 hits");
        assertEquals(List.of("5", "index east"), browser.evaluate("[" + HITS + ", texts('.facts span')[1]]"));

        browser.click("#index [value=west]");
        browser.await(TOTAL, "3 hits");
        retype("beaker ");
        browser.await(TOTAL, "0 hits");
        browser.click("#synonym-rules");
        browser.type("beaker");
        browser.click("#synonyms button");
        browser.await("/needs a comma/.test(texts('#synonym-outcome'))", "true");
        browser.click("#synonym-rules");
        browser.type(", mug");
        browser.click("#synonyms button");
        browser.await(
                "[texts('#synonym-outcome')[0], " + TOTAL + "]", List.of("Saved. Searches use them now.", "3 hits"));

        // A real rebuild of so few documents ends between two polls.
        browser.evaluate("""
                (window.realFetch = fetch, window.fetch = (path, options) => realFetch(path, options).then(async (reply) =>
                  path.endsWith('/stats') ? Response.json({...await reply.json(), rebuild: {documents: 1, total: 4}}) : reply), 0)""");
        browser.await("texts('#state, #rebuild')", List.of("Rebuilding, 25%", "Rebuilding: 1 of 4 documents"));
    }
}
