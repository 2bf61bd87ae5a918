package dev.dunlin.internal.importer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.dunlin.internal.importer.input.Lines.Line;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The records in an object that only wraps them, as an API's reply or GeoJSON does, and the name of their array. */
record RecordList(String name, List<Line> records) {
    private static final Set<String> USUAL_NAMES = Set.of(
            "data", "docs", "documents", "entries", "features", "hits", "items", "records", "results", "rows", "value");

    /**
     * Returns null unless an object has no key, and one array of objects. That must be its only member, or have one of the usual
     * names and be most of it.
     */
    static @Nullable RecordList in(Line object, List<String> keyNames) {
        List<RecordList> lists = new ArrayList<>();
        int members = 0;
        try (JsonParser parser = JsonRecord.JSON.createParser(object.text())) {
            parser.enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature());
            parser.nextToken();
            for (String name; (name = parser.nextFieldName()) != null; members++) {
                if (keyNames.contains(name)) {
                    return null;
                }
                List<Line> records =
                        parser.nextToken() == JsonToken.START_ARRAY ? objectsOf(parser, object) : List.of();
                parser.skipChildren();
                if (!records.isEmpty()) {
                    lists.add(new RecordList(name, records));
                }
            }
            if (lists.size() != 1 || parser.nextToken() != null) {
                return null;
            }
        } catch (IOException _) {
            // It is rejected when it is read as a record.
            return null;
        }
        RecordList list = lists.getFirst();
        long chars = list.records.stream()
                .mapToLong(record -> record.text().length())
                .sum();
        return members == 1
                        || (USUAL_NAMES.contains(list.name)
                                && 2 * chars > object.text().length())
                ? list
                : null;
    }

    /** Reads an array to its end. Returns its elements if all are objects, and otherwise none. */
    private static List<Line> objectsOf(JsonParser parser, Line object) throws IOException {
        List<Line> records = new ArrayList<>();
        boolean allObjects = true;
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            allObjects &= parser.isExpectedStartObjectToken();
            long line = object.number() + parser.currentTokenLocation().getLineNr() - 1;
            int start = (int) parser.currentTokenLocation().getCharOffset();
            int last = (int) parser.skipChildren().currentTokenLocation().getCharOffset();
            if (allObjects) {
                records.add(new Line(line, object.text().substring(start, last + 1), null));
            }
        }
        return allObjects ? records : List.of();
    }
}
