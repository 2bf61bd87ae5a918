package dev.dunlin.internal.cli.manual;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Compiles every block of Java in the README and the docs, and runs each in a {@link Scene} of its own. */
class ExamplesTest {
    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> everyExampleCompilesAndRuns() throws IOException {
        List<Example> examples = Example.all(Path.of(System.getProperty("dunlin.root")));
        assertTrue(examples.size() >= 9, "the examples were not found");
        compile(examples);
        return examples.stream()
                .map(example -> DynamicTest.dynamicTest(example.page() + ":" + example.line(), () -> run(example)));
    }

    private void compile(List<Example> examples) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", System.getProperty("java.class.path")));
        for (Example example : examples) {
            arguments.add(Files.writeString(folder.resolve(example.className() + ".java"), example.source())
                    .toString());
        }
        ByteArrayOutputStream said = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler().run(null, said, said, arguments.toArray(String[]::new));
        assertTrue(status == 0, said.toString(StandardCharsets.UTF_8));
    }

    private void run(Example example) throws Exception {
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            Scene scene = loader.loadClass(example.className())
                    .asSubclass(Scene.class)
                    .getConstructor()
                    .newInstance();
            scene.run(Files.createTempDirectory(folder, "example"));
        }
    }
}
