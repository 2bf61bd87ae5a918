package dev.dunlin.internal.cli.manual;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;

/** What an example may take for granted. A new example that needs another variable declares it, or adds it to a scene. */
public abstract class Scene {
    static final String SCHEMA = """
            {"fields": {"brand": "keyword", "date": "date"}}""";
    static final String PRODUCT = """
            {"title": "Green tea", "brand": "Calidris", "price": 12, "stocked": true, "date": "2024-05-17"}""";

    private static final String TOKEN = "the-token-of-the-manual";

    protected final PrintStream printed = new PrintStream(OutputStream.nullOutputStream());
    protected final String typed = "green (tea";
    protected final String typedByUser = typed;

    private Path folder;

    protected abstract void play() throws Exception;

    /** Opens what the example needs in a folder, plays it, and closes all again. */
    abstract void stage(Path data) throws Exception;

    final void run(Path empty) throws Exception {
        folder = empty;
        stage(empty.resolve("scene"));
    }

    /** Returns a path in the scene's folder. A certificate or a token is there to be read. */
    protected final Path file(String name) throws IOException {
        Path file = folder.resolve(name.replace('/', '_'));
        if (name.endsWith(".pem") || name.endsWith(".crt")) {
            Path root = Path.of(System.getProperty("dunlin.root"));
            Files.copy(
                    root.resolve("server/node/src/test/resources/tls/ca.pem"),
                    file,
                    StandardCopyOption.REPLACE_EXISTING);
        } else if (name.contains("token")) {
            Files.writeString(file, TOKEN);
        }
        return file;
    }

    protected final String variable(String name) {
        return TOKEN;
    }

    protected final Map<String, String> variable() {
        return Map.of("DUNLIN_TOKEN", TOKEN);
    }
}
