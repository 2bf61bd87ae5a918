package dev.dunlin.internal.importer;

import dev.dunlin.internal.base.util.ExtendedJson;
import dev.dunlin.internal.base.util.GeneratedIds;
import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.importer.input.BadRecord;
import dev.dunlin.internal.importer.input.Lines;
import dev.dunlin.internal.importer.input.Lines.Line;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** Reads JSON records: one a line, indented or in arrays, and also Elasticsearch's dumps and bulk files. */
final class JsonReader {
    /** A line holds a document and its id, which escapes can make six times as long. */
    static final int MAX_LINE_BYTES = Limits.MAX_DOCUMENT_BYTES + 8 * Limits.MAX_ID_BYTES;

    /** Comments and a code fence are rejected by line, but do not hide what follows them. */
    private static final String LEAD = "\\s*+(?:(?://|```)[^\\r\\n]*+\\s*+){0,20}";

    private static final Pattern RECORDS = Pattern.compile("\\s*+(?:\\[\\s*+)?\\{\\s*+\"");
    private static final Pattern FIRST_OBJECT = Pattern.compile(LEAD + "(?:\\[\\s*+)?(?=\\{)");
    private static final Pattern ARRAY = Pattern.compile(LEAD + "\\[");

    /** An object whose first line ends where more must follow, and whose second goes on with a name. */
    private static final Pattern INDENTED =
            Pattern.compile(LEAD + "\\{(?:[^\\r\\n]*[,{\\[])?[ \\t]*+[\\r\\n]\\s*+(?:\"|(?<=[ \\t])\\{)");

    private static final Pattern BULK_ACTION =
            Pattern.compile("\\{\\s*+\"(?:index|create|update|delete)\"\\s*+:\\s*+\\{[^{}]*+}\\s*+}");

    private static final String VECTOR = ImportOptions.VECTOR;
    private static final Pattern WEIGHT = Pattern.compile("\"?[0-9][-+.0-9eE]*+\"?");

    /** What programs write for a weight that they lack. The index says which of these it takes. */
    private static final Pattern MISSING = Pattern.compile("(?i)null|\"(?:n/?a|nan|)\"");

    private final FileImport file;
    private final List<String> keyNames;
    private final KeylessRecords keyless;

    /** How many records have been read, bad ones too. */
    private long records;

    /** How many more records are searched for an undeclared vector. */
    private int searched;

    /** The index that the sink last heard the records to come from. */
    private @Nullable String dumpedFrom;

    JsonReader(FileImport file) throws IOException {
        this.file = file;
        keyless = new KeylessRecords(file);
        keyNames = keyNames(file.options().idField());

        boolean isKnown = file.declared().stream().anyMatch(name -> (name + ".").startsWith(VECTOR + "."));
        searched = isKnown || file.options().recordsOnly() ? 0 : 100;
    }

    /** Returns the names that a key may have, the preferred one first. */
    private static List<String> keyNames(@Nullable String idField) {
        return idField == null ? GeneratedIds.KEY_NAMES : List.of(idField);
    }

    static boolean startsAsRecords(String head) {
        return RECORDS.matcher(head).lookingAt();
    }

    static boolean hasKeys(String head, @Nullable String idField) {
        List<String> names = JsonObject.firstNames(fromFirstObject(head));
        return isBulk(head)
                || names.contains("_source")
                || keyNames(idField).stream().anyMatch(names::contains);
    }

    private static boolean isBulk(String head) {
        return BULK_ACTION.matcher(fromFirstObject(head)).lookingAt();
    }

    private static String fromFirstObject(String head) {
        Matcher lead = FIRST_OBJECT.matcher(head);
        return lead.lookingAt() ? head.substring(lead.end()) : "";
    }

    void read() throws IOException {
        String head = file.input().head();
        BulkReader bulk = isBulk(head) ? new BulkReader(file, this) : null;
        boolean isSpread =
                ARRAY.matcher(head).lookingAt() || INDENTED.matcher(head).lookingAt();
        IOSupplier<@Nullable Line> input = isSpread ? new JsonSplitter(file.input())::next : lines(bulk == null);
        Line next = nextRecord(input);
        RecordList list = next == null || bulk != null || records > 0 ? null : RecordList.in(next, keyNames);
        if (next != null && list != null) {
            // Only an object that is the whole file is a wrapper.
            Line first = next;
            next = nextRecord(input);
            boolean isAlone = next == null && records == 0;
            if (isAlone) {
                file.note(
                        first.number(),
                        "the elements of " + Printable.quote(list.name()) + " are taken for the records");
            }
            for (Line record : isAlone ? list.records() : List.of(first)) {
                take(record, isAlone || isSpread, null);
            }
        }
        for (; next != null; next = nextRecord(input)) {
            take(next, isSpread, bulk);
        }
        if (bulk != null) {
            bulk.rejectWaiting();
        }
        keyless.report();
    }

    /** Passes over blank lines. */
    private static @Nullable Line nextRecord(IOSupplier<@Nullable Line> input) throws IOException {
        Line next = input.get();
        while (next != null && next.fault() == null && next.text().isBlank()) {
            next = input.get();
        }
        return next;
    }

    private void take(Line line, boolean isSpread, @Nullable BulkReader bulk) throws IOException {
        records++;
        try {
            if (line.fault() != null) {
                throw new BadRecord(line.fault());
            }
            JsonRecord record = parse(line, !isSpread);
            if (bulk == null) {
                put(record, isSpread);
            } else {
                bulk.take(record);
            }
        } catch (BadRecord bad) {
            file.reject(line.number(), bad.reason());
            if (bulk != null) {
                bulk.dropAction();
            }
        }
    }

    /** Takes {@link ExtendedJson}, except in an envelope, which holds a document as another index had it. */
    private JsonRecord parse(Line line, boolean isLine) throws BadRecord, IOException {
        try {
            JsonRecord record = new JsonRecord(line.text(), line.number(), isLine);
            if (!ExtendedJson.mayBeWrapped(line.text()) || record.names.contains("_source")) {
                return record;
            }
        } catch (BadRecord bad) {
            if (ExtendedJson.toPlain(line.text()).equals(line.text())) {
                throw bad;
            }
        }
        String plain = ExtendedJson.toPlain(line.text());
        boolean same = plain.equals(line.text());
        // A column would count in the rewritten text.
        JsonRecord record = new JsonRecord(plain, line.number(), isLine && same);
        if (!same) {
            file.noteOnce(line.number(), ExtendedJson.NOTE);
        }
        return record;
    }

    /** Returns the lines of the file. Plain records need no decoding, so those may go straight to the index instead. */
    private IOSupplier<@Nullable Line> lines(boolean takePlain) {
        Lines lines = new Lines(file.input(), MAX_LINE_BYTES);
        if (!takePlain || file.options().declared().containsKey(keyNames.getFirst())) {
            return lines::next;
        }
        PlainRecord plain = new PlainRecord(keyNames.getFirst());
        return () -> lines.nextUnless(line ->
                searched == 0 && plain.read(line.bytes(), line.start(), line.end()) && put(plain, line.number()));
    }

    private boolean put(PlainRecord record, long line) {
        records++;
        comeFrom("");
        file.put(record.key(), record.document(), file.source().name(), line);
        return true;
    }

    private void comeFrom(String index) {
        if (!index.equals(dumpedFrom)) {
            dumpedFrom = index;
            file.from(index);
        }
    }

    /** The option --id-field also looks inside an envelope. */
    private void put(JsonRecord record, boolean compact) throws BadRecord, IOException {
        String key = takeKey(record);
        JsonRecord inside = record.contents();
        key = key == null && inside != null && file.options().idField() != null ? takeKey(inside) : key;
        key = key != null ? key : generateKey(inside != null ? inside : record);
        comeFrom(inside == null ? "" : record.json("_index"));
        put(key, inside != null ? inside.compact() : compact ? record.compact() : record.document(), record.line);
    }

    private String generateKey(JsonRecord record) throws BadRecord {
        if (!file.generatesIds()) {
            throw noKey();
        }
        if (keyless.ids.isSampling()) {
            keyless.ids.sample(JsonRecord.parse(record.document()));
        }
        return keyless.next(records);
    }

    @Nullable
    String takeKey(JsonRecord record) throws BadRecord, IOException {
        return record.takeKey(keyNames, file.options().declared().keySet());
    }

    BadRecord noKey() {
        return new BadRecord("the record has no \"" + String.join("\" or \"", keyNames)
                + "\"; name the field that holds its key with --id-field");
    }

    void put(String key, String json, long line) throws BadRecord, IOException {
        findVector(json, line);
        file.put(key, json, line);
    }

    void apply(Action action, long line) throws BadRecord, IOException {
        findVector(action.json(), line);
        file.apply(action, line);
    }

    /**
     * Declares {@code vector} as a sparse field if a record has an object of weights there, as those of Anserini's and
     * Pyserini's vector collections do. Each term would otherwise become a field.
     */
    private void findVector(String record, long line) throws BadRecord, IOException {
        if (searched == 0) {
            return;
        }
        JsonObject vector =
                record.contains('"' + VECTOR + '"') ? JsonRecord.parse(record).object(VECTOR) : null;
        List<String> values = vector == null
                ? List.of()
                : vector.members().stream().map(JsonObject.Member::json).toList();
        searched = values.isEmpty() ? searched - 1 : 0;
        if (values.stream().anyMatch(WEIGHT.asMatchPredicate())) {
            String refusal = values.stream().allMatch(WEIGHT.asMatchPredicate().or(MISSING.asMatchPredicate()))
                    ? file.declare(VECTOR, FieldOptions.of(FieldType.SPARSE))
                    : "not all its values are weights; --schema can declare it as sparse";
            String outcome = refusal == null
                    ? "holds terms and weights, so it is a sparse field; --schema can say otherwise"
                    : "is no sparse field, and each of its keys becomes a field: " + refusal;
            file.note(line, '"' + VECTOR + "\" " + outcome);
        }
    }
}
