package dev.dunlin.internal.papers;

import dev.dunlin.internal.compare.Corpus;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A corpus to measure on, under the name of its column. */
record Source(String name, Reader reader) {
    /** Matches before each line that heads an article of a Russian code. */
    private static final Pattern ARTICLE = Pattern.compile("(?m)^(?=\\h*Статья \\d)");

    @FunctionalInterface
    interface Reader {
        void read(Corpus.Sink sink) throws IOException;
    }

    /** Takes the first documents of a JSON Lines file, or of a folder's files in the order of their names. */
    static Source articles(Path path, long limit) {
        return new Source("articles", sink -> {
            long left = limit;
            for (Path file : filesUnder(path)) {
                left -= left > 0 ? new Corpus(file).read(left, sink) : 0;
            }
        });
    }

    /** Cuts each code into its preamble and its articles. */
    static Source laws(Path file) {
        return new Source(
                "Russian laws",
                sink -> new Corpus(file).read((id, text) -> {
                    String[] parts = ARTICLE.split(text, -1);
                    for (int part = 0; part < parts.length; part++) {
                        sink.document(id + "/" + part, parts[part]);
                    }
                }));
    }

    /** Takes each source file of the kernel's manual, from every version that is unpacked under a folder. */
    static Source linuxDocumentation(Path folder) {
        return new Source("Linux documentation", sink -> {
            for (Path file : filesUnder(folder)) {
                if (file.toString().endsWith(".rst.txt")) {
                    sink.document(
                            folder.relativize(file).toString(),
                            new String(Files.readAllBytes(file), StandardCharsets.UTF_8));
                }
            }
        });
    }

    private static List<Path> filesUnder(Path path) throws IOException {
        try (Stream<Path> files = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
            return files.filter(Files::isRegularFile).sorted().toList();
        }
    }
}
