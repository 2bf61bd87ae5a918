package dev.dunlin.internal.node.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.dunlin.model.Vocabulary;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes the statistics of words and pairs as the JSON that the protocol and the commands share. */
public final class VocabularyJson {
    private VocabularyJson() {}

    public static String of(List<Vocabulary> vocabularies) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
            json.writeStartArray();
            for (Vocabulary vocabulary : vocabularies) {
                write(json, vocabulary);
            }
            json.writeEndArray();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }

    private static void write(JsonGenerator json, Vocabulary vocabulary) throws IOException {
        json.writeStartObject();
        json.writeStringField("field", vocabulary.field());
        json.writeStringField("kind", vocabulary.window() == 0 ? "words" : "pairs");
        if (vocabulary.window() > 0) {
            json.writeNumberField("window", vocabulary.window());
        }
        json.writeNumberField("terms", vocabulary.terms());
        json.writeNumberField("postings", vocabulary.postings());
        json.writeArrayFieldStart("listLengths");
        for (int power = 0; power < vocabulary.listLengths().size(); power++) {
            json.writeStartObject();
            json.writeNumberField("from", 1L << power);
            json.writeNumberField("to", (2L << power) - 1);
            json.writeNumberField("lists", vocabulary.listLengths().get(power));
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeArrayFieldStart("growth");
        for (Vocabulary.Growth point : vocabulary.growth()) {
            json.writeStartObject();
            json.writeNumberField("documents", point.documents());
            json.writeNumberField("terms", point.terms());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}
