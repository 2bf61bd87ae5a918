package dev.dunlin.internal.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.tukaani.xz.XZInputStream;

/**
 * The benchmark corpus as JSON Lines, an article at a time: each paragraph's words of a to z, if they come to 100
 * characters. The data folder's script writes the same, but takes longer than the indexing does.
 */
@SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
final class Paragraphs implements Enumeration<InputStream> {
    private static final int LONGEST_WORD = 39;
    private static final int SHORTEST_TEXT = 100;

    private final JsonParser articles;
    private final StringBuilder lines = new StringBuilder();
    private boolean more;

    private Paragraphs(InputStream json) throws IOException {
        articles = new JsonFactory().createParser(json);
        more = articles.nextToken() != null;
    }

    static InputStream of(Path wikipedia) throws IOException {
        List<InputStream> parts = new ArrayList<>();
        try (Stream<Path> files = Files.list(wikipedia)) {
            for (Path file : files.filter(each -> each.toString().endsWith(".xz"))
                    .sorted()
                    .toList()) {
                parts.add(new XZInputStream(new BufferedInputStream(Files.newInputStream(file))));
            }
        }
        return new SequenceInputStream(new Paragraphs(new SequenceInputStream(Collections.enumeration(parts))));
    }

    @Override
    public boolean hasMoreElements() {
        return more;
    }

    @Override
    public InputStream nextElement() {
        try {
            String id = "";
            lines.setLength(0);
            while (articles.nextToken() == JsonToken.FIELD_NAME) {
                String name = articles.currentName();
                articles.nextToken();
                if (name.equals("id")) {
                    id = articles.getText();
                } else if (name.equals("text")) {
                    int number = 0;
                    for (String paragraph : articles.getText().split("\n", -1)) {
                        add(id + "-" + number++, paragraph);
                    }
                }
            }
            more = articles.nextToken() != null;
            return new ByteArrayInputStream(lines.toString().getBytes(StandardCharsets.ISO_8859_1));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void add(String id, String paragraph) {
        char[] letters = (paragraph.toLowerCase(Locale.ROOT) + " ").toCharArray();
        int length = 0;
        int wordStart = 0;
        for (char letter : letters) {
            if (letter >= 'a' && letter <= 'z') {
                letters[length++] = letter;
            } else if (length - wordStart > LONGEST_WORD) {
                length = wordStart;
            } else if (length > wordStart) {
                letters[length++] = ' ';
                wordStart = length;
            }
        }
        if (length > SHORTEST_TEXT) {
            lines.append("{\"id\":\"" + id + "\",\"text\":\"")
                    .append(letters, 0, length - 1)
                    .append("\"}\n");
        }
    }
}
