package dev.dunlin.internal.compare;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.tukaani.xz.XZInputStream;

/** A JSON Lines file, perhaps in xz, whose objects have an {@code id} and a {@code text}. Other fields are ignored. */
public record Corpus(Path file) {
    public static final String FIELD = "text";

    @FunctionalInterface
    public interface Sink {
        void document(String id, String text) throws IOException;
    }

    public void read(Sink sink) throws IOException {
        read(Long.MAX_VALUE, sink);
    }

    /** Reads at most so many documents, and returns how many it read. */
    public long read(long limit, Sink sink) throws IOException {
        long count = 0;
        try (InputStream bytes = Files.newInputStream(file);
                JsonParser parser = new JsonFactory()
                        .createParser(
                                file.toString().endsWith(".xz")
                                        ? new XZInputStream(new BufferedInputStream(bytes))
                                        : bytes)) {
            if (parser.nextToken() == null) {
                throw new IOException(file + " holds no documents");
            }
            for (; count < limit && parser.hasCurrentToken(); count++, parser.nextToken()) {
                int line = parser.currentLocation().getLineNr();
                String id = null;
                String text = null;
                while (parser.nextToken() == JsonToken.FIELD_NAME) {
                    String name = parser.currentName();
                    parser.nextToken();
                    if (name.equals("id")) {
                        id = parser.getValueAsString();
                    } else if (name.equals(FIELD)) {
                        text = parser.getValueAsString();
                    }
                    parser.skipChildren();
                }
                if (id == null || text == null) {
                    throw new IOException(file + ", line " + line + ": expected an object with an id and a text");
                }
                sink.document(id, text);
            }
        }
        return count;
    }
}
