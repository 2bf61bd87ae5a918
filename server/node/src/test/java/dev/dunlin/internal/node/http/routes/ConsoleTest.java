package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.base.util.JsonObject.quote;
import static dev.dunlin.internal.node.http.routes.WebNode.BOOKS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import dev.dunlin.internal.node.monitor.SlowQueryOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The console in a real browser. It is skipped unless Chromium and its driver are on the PATH. */
class ConsoleTest {
    private static final String MARKUP = "<img src=x onerror=alert(1)></p><b>\"&amp;\\";
    private static final String TITLES = "texts('.hit h3')";
    private static final String FOREIGN_ELEMENTS = "all('img[src=x], .hit b, #facets b, #slow bdi *').length";

    private static Browser browser;

    @TempDir
    Path folder;

    @BeforeAll
    static void start(@TempDir Path profile) throws IOException {
        assumeTrue(Browser.isInstalled(), "chromium and chromedriver are not both on the PATH");
        browser = new Browser(profile);
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.close();
        }
    }

    private static void fill(WebNode web, String... headers) {
        web.ask(
                        "PUT " + BOOKS,
                        "{\"schema\": {\"fields\": {\"kind\": \"keyword\", %s: \"keyword\"}}}".formatted(quote(MARKUP)),
                        headers)
                .expect(201);
        web.ask(
                        "POST " + BOOKS + "/documents",
                        """
                {"id": 1, "title": "Green tea", "text": "Green tea is steamed.", "kind": "leaf", "serial": 9007199254740993}
                {"id": 2, "title": "Black tea", "text": "Black tea is oxidized.", "kind": "leaf"}
                {"id": 3, "title": "Coffee", "text": "Green coffee is not roasted.", "kind": "bean"}
                {"id": %1$s, "title": %1$s, "text": %2$s, %1$s: %1$s, %3$s: "onerror", "__proto__": {"title": "no"}}
                """.formatted(quote(MARKUP), quote("🙂 " + MARKUP), quote(MARKUP + "2")),
                        headers)
                .expect(200);
    }

    @Test
    void aPersonSignsInSearchesAndWatchesWhileMarkupStaysText() throws IOException, InterruptedException {
        SlowQueryOptions everything = new SlowQueryOptions(Duration.ZERO, folder.resolve("slow.jsonl"));
        try (WebNode web = new WebNode(
                folder,
                options -> options.withAccess(WebNode.tokens("admin:*", "read:books", "read:films"))
                        .withSlowQueries(everything))) {
            fill(web, WebNode.bearer("admin:*"));
            browser.open("http://127.0.0.1:" + web.port + "/");
            signIn();
            searchByKeyboard();
            markupStaysText();
            browser.await("texts('#segments .tier-live td').slice(0, 2)", List.of("1", "4"));
            browser.await("all('#latency .median .dot, #latency .median .line').length > 0", "true");
            browser.await("texts('#slow bdi').join().includes(" + quote(MARKUP.replace("\\", "\"")) + ")", "true");
            assertEquals("0", browser.evaluate(FOREIGN_ELEMENTS));
            fitsAnyScreen();
            aWeakTokenStillSearches();
            aUselessTokenIsExplained();
            assertEquals(List.of(), browser.log());
            assertFalse(((String) browser.evaluate(
                            "location.href + document.documentElement.outerHTML + JSON.stringify(localStorage)"))
                    .contains("long-secret"));
        }
        browser.await("[texts('#state'), trouble.hidden]", List.of(List.of("No answer"), "false"));
    }

    private static void signIn() throws InterruptedException {
        browser.await("document.activeElement.id", "token");
        browser.type("wrong" + Browser.ENTER);
        browser.await("texts('#token-error')", List.of("The server does not know this token."));
        browser.type(WebNode.secret("admin:*") + Browser.ENTER);
        browser.await(TITLES + ".length", "4");
    }

    private static void searchByKeyboard() throws InterruptedException {
        browser.click("h1");
        browser.type("/gre");
        browser.await(TITLES, List.of("Green tea", "Coffee"));
        assertEquals(List.of("green"), browser.evaluate("texts('#suggestions li')"));
        assertEquals(List.of("Green", "Green", "Green"), browser.evaluate("texts('mark')"));
        browser.type(Browser.DOWN + Browser.ENTER);
        browser.await("[query.value, summary.textContent.includes('for')]", List.of("green", "false"));
        browser.type(Browser.DOWN + Browser.ENTER);
        browser.await(
                "texts('.hit pre').map((text) => /9007199254740993|BM25/.exec(text)?.[0])",
                List.of("9007199254740993", "BM25"));
        browser.type("/gre");
        browser.click("#facets button[title=bean]");
        assertEquals(List.of("gre", "Coffee"), browser.evaluate("[query.value, ...texts('#suggestions li, .hit h3')]"));
        browser.type(Browser.ENTER);
        browser.await(TITLES + ".length", "2");
        browser.type("/(tea" + Browser.ENTER);
        browser.await("texts('#query-error')[0].startsWith('syntax error')", "true");
        browser.type(Browser.ESCAPE + "cocoa" + Browser.ENTER);
        browser.await("texts('#notice h2, #query-error')", List.of("", "No hits"));
    }

    private static void markupStaysText() throws InterruptedException {
        browser.type(Browser.ESCAPE + "onerror" + Browser.ENTER);
        browser.await(TITLES, List.of(MARKUP));
        assertEquals(List.of("onerror", "onerror", "onerror"), browser.evaluate("texts('mark')"));
        assertEquals(List.of(MARKUP, MARKUP), browser.evaluate("texts('#facets bdi')"));
        assertEquals(List.of("id", MARKUP), browser.evaluate("texts('.facts bdi').slice(0, 2)"));
        browser.click("#facets button");
        browser.await("[all('#facets [aria-pressed=true]').length, " + TITLES + "]", List.of("1", List.of(MARKUP)));
        browser.click("#query");
        browser.type(Browser.ESCAPE + MARKUP.replace("\\", "\"") + Browser.ENTER);
        browser.click(".hit summary");
    }

    private static void aWeakTokenStillSearches() throws InterruptedException {
        browser.click("#token-open");
        browser.type(WebNode.secret("read:books") + Browser.ENTER);
        browser.await("texts('#latency .note, #slow .note').map((text) => /need/.test(text))", List.of("true", "true"));
        assertEquals(List.of("Ready"), browser.evaluate("texts('#state')"));
    }

    private static void aUselessTokenIsExplained() throws InterruptedException {
        browser.click("#token-open");
        browser.type(WebNode.secret("read:films") + Browser.ENTER);
        browser.await("texts('#notice h2, #notice pre')", List.of("This token may read no index"));
        assertEquals("true", browser.evaluate("all('#notice img')[0].naturalWidth > 0"));
        // To the page, a revoked token is one that it kept and that the server does not know.
        browser.evaluate("sessionStorage.setItem('dunlin.token', 'revoked')");
        browser.reload();
        browser.await("/revoked/.test(texts('#token-error'))", "true");
        browser.type(WebNode.secret("read:books") + Browser.ENTER);
        browser.await("texts('#state')", List.of("Ready"));
    }

    private static void fitsAnyScreen() throws InterruptedException {
        String background = "getComputedStyle(document.documentElement).backgroundColor";
        Object before = browser.evaluate(background);
        browser.click("#theme");
        assertFalse(before.equals(browser.evaluate(background)));
        browser.resize(340, 700);
        assertEquals("true", browser.evaluate("document.documentElement.scrollWidth <= innerWidth"));
        browser.resize(1280, 900);
    }

    @Test
    void aPageOfAnotherOriginGetsNothingDone() throws IOException, InterruptedException {
        HttpServer other = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        other.createContext("/", exchange -> {
            byte[] page = "<!doctype html><title>Another origin</title>".getBytes(UTF_8);
            exchange.sendResponseHeaders(200, page.length);
            exchange.getResponseBody().write(page);
            exchange.close();
        });
        other.start();
        try (WebNode web = new WebNode(folder)) {
            // Browsers say less about a request to a name over plain HTTP than about one to loopback.
            browser.open("http://search.test:" + web.port + "/");
            browser.await("texts('#notice h2')", List.of("No index yet"));
            fill(web);
            browser.open("http://other.test:" + other.getAddress().getPort() + "/");
            double refused = web.metric("request_errors_total{code=\"FORBIDDEN\",transport=\"http\"}");
            for (String host : List.of("127.0.0.1", "search.test")) {
                String attempts = """
                        Promise.allSettled([
                          fetch('INDEX/search?q=tea'),
                          fetch('INDEX', {method: 'DELETE'}),
                          fetch('INDEX/search?q=tea', {mode: 'no-cors', referrerPolicy: 'no-referrer'}),
                          fetch('INDEX/documents', {method: 'POST', mode: 'no-cors', body: '{"id": 9}'}),
                        ]).then((outcomes) => outcomes.filter((outcome) => outcome.value?.ok).length)""";
                assertEquals(
                        "0", browser.evaluate(attempts.replace("INDEX", "http://" + host + ":" + web.port + BOOKS)));
            }
            assertEquals(refused + 8, web.metric("request_errors_total{code=\"FORBIDDEN\",transport=\"http\"}"));
            assertEquals("4", web.get(BOOKS + "/stats").at("documents"));
            browser.open("http://rebound.test:" + web.port + "/");
            assertEquals("true", browser.evaluate("document.body.textContent.includes('--http-allow-host')"));
            browser.log();
        } finally {
            other.stop(0);
        }
    }
}
