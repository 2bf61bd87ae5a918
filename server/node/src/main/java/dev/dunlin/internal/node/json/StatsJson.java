package dev.dunlin.internal.node.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexStats;
import dev.dunlin.model.SegmentStats;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Set;

/** Writes an index's statistics as the JSON that the protocol and the commands share. */
public final class StatsJson {
    private static final JsonFactory JSON = new JsonFactory();

    private StatsJson() {}

    public static String of(IndexStats stats) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(text)) {
            write(json, stats);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }

    private static void write(JsonGenerator json, IndexStats stats) throws IOException {
        json.writeStartObject();
        json.writeStringField("name", stats.name());
        json.writeStringField("analyzer", stats.options().analyzer());
        json.writeNumberField("k1", stats.options().k1());
        json.writeNumberField("b", stats.options().b());
        json.writeBooleanField("store", stats.options().store());
        json.writeNumberField("documents", stats.documents());
        json.writeNumberField("deletedDocuments", stats.deletedDocuments());
        json.writeNumberField("sequence", stats.sequence());
        json.writeNumberField("logBytes", stats.logBytes());
        json.writeNumberField(
                "bytes",
                stats.segments().stream().mapToLong(SegmentStats::bytes).sum());
        json.writeArrayFieldStart("fields");
        for (String field : stats.fields()) {
            json.writeString(field);
        }
        json.writeEndArray();
        json.writeObjectFieldStart("fieldTypes");
        for (Map.Entry<String, Set<FieldType>> field : stats.fieldTypes().entrySet()) {
            json.writeArrayFieldStart(field.getKey());
            for (FieldType type : field.getValue()) {
                json.writeString(type.toString());
            }
            json.writeEndArray();
        }
        json.writeEndObject();
        json.writeFieldName("schema");
        json.writeRawValue(stats.options().schema().toJson());
        json.writeArrayFieldStart("segments");
        for (SegmentStats segment : stats.segments()) {
            write(json, segment);
        }
        json.writeEndArray();
        if (stats.writeFailure().isPresent()) {
            json.writeStringField("writeFailure", stats.writeFailure().get());
        }
        if (stats.mergeFailure().isPresent()) {
            json.writeStringField("mergeFailure", stats.mergeFailure().get());
        }
        json.writeEndObject();
    }

    private static void write(JsonGenerator json, SegmentStats segment) throws IOException {
        json.writeStartObject();
        json.writeStringField("name", segment.name());
        json.writeStringField("tier", segment.tier());
        json.writeNumberField("documents", segment.documents());
        json.writeNumberField("deletedDocuments", segment.deletedDocuments());
        json.writeNumberField("bytes", segment.bytes());
        json.writeObjectFieldStart("sectionBytes");
        for (Map.Entry<String, Long> section : segment.sectionBytes().entrySet()) {
            json.writeNumberField(section.getKey(), section.getValue());
        }
        json.writeEndObject();
        json.writeEndObject();
    }
}
