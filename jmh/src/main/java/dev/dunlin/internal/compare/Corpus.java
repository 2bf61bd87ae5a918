package dev.dunlin.internal.compare;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Path;

/** A JSON Lines file whose objects have an {@code id} and a {@code text}. Other fields are ignored. */
public record Corpus(Path file) {
    public static final String FIELD = "text";

    @FunctionalInterface
    public interface Sink {
        void document(String id, String text) throws IOException;
    }

    public void read(Sink sink) throws IOException {
        try (JsonParser parser = new JsonFactory().createParser(file.toFile())) {
            if (parser.nextToken() == null) {
                throw new IOException(file + " holds no documents");
            }
            for (; parser.hasCurrentToken(); parser.nextToken()) {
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
    }
}
