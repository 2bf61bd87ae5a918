package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.base.util.JsonObject.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A headless Chromium, driven by the few WebDriver commands that the tests need. It can reach loopback alone. */
final class Browser implements AutoCloseable {
    static final String ENTER = "\uE007";
    static final String ESCAPE = "\uE00C";
    static final String DOWN = "\uE015";

    private static final String STARTED = "ChromeDriver was started successfully on port ";

    private final Process driver;
    private int port;
    private String session = "";

    Browser(Path profile) throws IOException {
        driver = new ProcessBuilder(find("chromedriver").orElseThrow().toString(), "--port=0")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            port = new BufferedReader(new InputStreamReader(driver.getInputStream(), UTF_8))
                    .lines()
                    .filter(line -> line.startsWith(STARTED))
                    .mapToInt(line -> Integer.parseInt(line.replaceAll("\\D", "")))
                    .findFirst()
                    .orElseThrow();
            String capabilities = """
                    {"capabilities": {"alwaysMatch": {"goog:loggingPrefs": {"browser": "ALL"},
                     "goog:chromeOptions": {"binary": %s, "args": [%s]}}}}""".formatted(quote(chromium().orElseThrow().toString()), flags(profile));
            session = "/" + ((Map<?, ?>) command("POST", "", capabilities)).get("sessionId");
        } catch (RuntimeException | AssertionError failure) {
            close();
            throw failure;
        }
    }

    static boolean isInstalled() {
        return chromium().isPresent() && find("chromedriver").isPresent();
    }

    private static Optional<Path> chromium() {
        return find("chromium").or(() -> find("chromium-browser")).or(() -> find("google-chrome"));
    }

    private static Optional<Path> find(String program) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst();
    }

    private static String flags(Path profile) {
        List<String> flags = new ArrayList<>(List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--window-size=1280,900",
                "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + profile));
        if (System.getProperty("user.name").equals("root")) {
            // Chromium does not start as root with its sandbox.
            flags.add("--no-sandbox");
        }
        return flags.stream().map(flag -> quote(flag)).collect(Collectors.joining(","));
    }

    void open(String address) {
        command("POST", "/url", "{\"url\":" + quote(address) + "}");
    }

    void reload() {
        command("POST", "/refresh", "{}");
    }

    /** Returns the value of an expression, or of the promise that it gives. */
    Object evaluate(String expression) {
        String script =
                "const all = (css) => [...document.querySelectorAll(css)], texts = (css) => all(css).map((each) => each.textContent);"
                        + " return " + expression;
        return command("POST", "/execute/sync", "{\"script\":" + quote(script) + ",\"args\":[]}");
    }

    /** Waits until an expression has a value, in which numbers and booleans are spelled as strings. */
    void await(String expression, Object expected) throws InterruptedException {
        try {
            WebNode.await(expression + " is " + expected, () -> Objects.equals(expected, evaluate(expression)));
        } catch (AssertionError late) {
            throw new AssertionError(
                    late.getMessage() + ", not " + evaluate(expression) + "; the browser says " + log(), late);
        }
    }

    /** Presses keys, in whatever has the focus. */
    void type(String keys) throws InterruptedException {
        String presses = keys.codePoints()
                .mapToObj(key -> "{\"type\":\"keyDown\",\"value\":%1$s},{\"type\":\"keyUp\",\"value\":%1$s}"
                        .formatted(quote(Character.toString(key))))
                .collect(Collectors.joining(","));
        command("POST", "/actions", "{\"actions\":[{\"type\":\"key\",\"id\":\"keys\",\"actions\":[" + presses + "]}]}");
        awaitRest();
    }

    void click(String css) throws InterruptedException {
        Map<?, ?> found =
                (Map<?, ?>) command("POST", "/element", "{\"using\":\"css selector\",\"value\":" + quote(css) + "}");
        command("POST", "/element/" + found.values().iterator().next() + "/click", "{}");
        awaitRest();
    }

    void awaitRest() throws InterruptedException {
        await("all('[aria-busy=true]').length", "0");
    }

    void resize(int width, int height) {
        command("POST", "/goog/cdp/execute", """
                {"cmd": "Emulation.setDeviceMetricsOverride",
                 "params": {"width": %s, "height": %s, "deviceScaleFactor": 1, "mobile": false}}""".formatted(width, height));
    }

    /** Returns the browser's own messages since the last call, but for replies of status 400 and more. */
    List<String> log() {
        return ((List<?>) command("POST", "/se/log", "{\"type\":\"browser\"}"))
                .stream()
                        .map(entry -> (Map<?, ?>) entry)
                        .filter(entry -> !"network".equals(entry.get("source")) && "SEVERE".equals(entry.get("level")))
                        .map(entry -> (String) entry.get("message"))
                        .toList();
    }

    private Object command(String method, String path, String body) {
        try (HttpLine line = new HttpLine(port)) {
            return line.ask(method + " /session" + session + path, body)
                    .expect(200)
                    .at("value");
        }
    }

    @Override
    public void close() {
        List<ProcessHandle> started = driver.descendants().toList();
        try {
            if (!session.isEmpty()) {
                command("DELETE", "", null);
            }
        } finally {
            started.forEach(ProcessHandle::destroyForcibly);
            driver.destroyForcibly().onExit().join();
        }
    }
}
