package dev.dunlin.internal.cli.manual;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A block of Java in the manual, and the class that runs it. */
record Example(String page, int line, String code) {
    private static final Pattern BLOCK =
            Pattern.compile("^ *```java\\R(.*?)^ *```", Pattern.MULTILINE | Pattern.DOTALL);
    private static final Pattern IMPORT = Pattern.compile("(?m)^import .*;");

    /** The client and the engine have classes of the same names, so an example gets the imports of one. */
    private static final Pattern OF_THE_CLIENT = Pattern.compile("[cC]lient|^docs/cluster|RemoteIndex|WriteBatch");

    static List<Example> all(Path root) throws IOException {
        List<Example> examples = new ArrayList<>();
        try (Stream<Path> docs = Files.walk(root.resolve("docs"))) {
            for (Path page : Stream.concat(Stream.of(root.resolve("README.md")), docs.sorted())
                    .filter(file -> file.toString().endsWith(".md"))
                    .toList()) {
                String text = Files.readString(page);
                for (Matcher block = BLOCK.matcher(text); block.find(); ) {
                    int line = (int) text.substring(0, block.start(1)).lines().count() + 1;
                    examples.add(new Example(root.relativize(page).toString(), line, block.group(1)));
                }
            }
        }
        return examples;
    }

    String className() {
        return page.replaceAll("\\W", "_") + "_" + line;
    }

    /** The code keeps its line numbers. Its files, variables and servers are replaced by the scene's. */
    String source() {
        boolean remote = OF_THE_CLIENT.matcher(page + code).find();
        String stated = String.join(
                "", IMPORT.matcher(code).results().map(found -> found.group()).toList());
        String body = IMPORT.matcher(code)
                .replaceAll("")
                .replace("DunlinClient.connect(", "connect(")
                .replace("Path.of(", "file(")
                .replace("System.getenv(", "variable(")
                .replaceAll("System\\.(out|err)\\.", "printed.");
        return (remote ? "import dev.dunlin.client.*;" : "import dev.dunlin.*; import dev.dunlin.model.*;")
                + "import java.nio.file.*; import java.time.*; import java.util.*; import java.util.concurrent.*;"
                + stated
                + "public class " + className() + " extends "
                + (remote ? RemoteScene.class : EmbeddedScene.class).getName()
                + " { protected void play() throws Exception {" + "\n".repeat(line - 1) + body + "}}";
    }
}
