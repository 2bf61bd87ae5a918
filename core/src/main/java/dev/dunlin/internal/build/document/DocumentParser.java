package dev.dunlin.internal.build.document;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.ByteSearch;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.SparseField;
import dev.dunlin.internal.schema.Spelling;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.ValueParser;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Checks a document and finds its values. One thread owns it.
 *
 * <p>Nested objects give dotted names; arrays and repeated keys give several values. An empty key adds nothing to a
 * name, and a value that is left with no name at all is stored but not indexed.
 */
@SuppressWarnings("NullAway.Init") // parse() sets the document before anything reads it.
public final class DocumentParser {
    /** Only the limit on names is Jackson's to enforce: it remembers names, so it must not read huge ones. */
    static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Limits.MAX_DOCUMENT_DEPTH + 1)
                    .maxStringLength(Limits.MAX_DOCUMENT_BYTES)
                    .maxNumberLength(Limits.MAX_DOCUMENT_BYTES)
                    .maxNameLength(4 * Limits.MAX_FIELD_NAME_BYTES)
                    .build())
            .build();

    /** The ends of Jackson's messages that speak of its own settings. */
    private static final Pattern ADVICE =
            Pattern.compile("(: enable `| \\(for \\w+ starting at| \\(not recognized as).*");

    /** No longer string fits a column, even if it is all escapes of six bytes, so it need not be decoded. */
    private static final int LONGEST_ESCAPED_KEYWORD = 6 * Limits.MAX_KEYWORD_BYTES;

    private final FieldNames names = new FieldNames();

    /** The name of each open object or array. */
    private final String[] enclosing = new String[Limits.MAX_DOCUMENT_DEPTH];

    private final ValueReader values = new ValueReader();
    private final FieldAnalysis noSchema = new FieldAnalysis(new Fields(IndexOptions.defaults()));
    private FieldAnalysis analysis;
    private Fields fields;
    private ParsedDocument.Source source;
    private ParsedDocument document;
    private String field = "";
    private int valueCount;

    /** Null if the index has no nested field. */
    private @Nullable NestedSpans nested;

    private final Value spelled = new Value();
    private final Spelling.Sink spellings = (kind, value) -> document.addToColumn(names.columnOf(kind, field), value);

    /** Parses a document of an index without declared fields. */
    public ParsedDocument parse(byte[] id, int idOffset, int idLength, byte[] json, int offset, int length) {
        return parse(noSchema, id, idOffset, idLength, json, offset, length);
    }

    /** Parses a record whose JSON follows its id. */
    public ParsedDocument parse(FieldAnalysis schema, byte[] bytes, int offset, int idLength, int jsonLength) {
        return parse(schema, bytes, offset, idLength, bytes, offset + idLength, jsonLength);
    }

    /** Parses a document. Errors count the JSON's bytes from 1. */
    public ParsedDocument parse(
            FieldAnalysis schema, byte[] id, int idOffset, int idLength, byte[] json, int offset, int length) {
        fields = schema.fields();
        checkId(id, idOffset, idLength);
        if (length > Limits.MAX_DOCUMENT_BYTES) {
            throw new DunlinException(
                    Kind.LIMIT_EXCEEDED,
                    "the document has " + length + " bytes; the limit is " + Limits.MAX_DOCUMENT_BYTES);
        }
        field = "";
        int valid = Utf8.skipValid(json, offset, offset + length);
        if (valid < offset + length) {
            throw error(Kind.BAD_DOCUMENT, "the document is not valid UTF-8", valid - offset);
        }
        return parseObject(schema, "", new ParsedDocument.Source(id, idOffset, idLength, json, offset, length));
    }

    /** Parses a document, or an object of a nested field, and then each nested object within it once more. */
    private ParsedDocument parseObject(FieldAnalysis schema, String path, ParsedDocument.Source whole) {
        ParsedDocument parsed = new ParsedDocument(whole);
        NestedSpans objects = fields.nestedCount() == 0 ? null : new NestedSpans(fields, path);
        analysis = schema;
        source = whole;
        document = parsed;
        nested = objects;
        valueCount = 0;
        enclosing[0] = path;
        try (JsonParser parser = JSON.createParser(whole.json(), whole.offset(), whole.length())) {
            read(parser);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        parsed.finish(schema);
        for (int i = 0; objects != null && i < objects.spans.size(); i++) {
            NestedSpans.Span span = objects.spans.get(i);
            ParsedDocument.Source part = new ParsedDocument.Source(
                    whole.id(),
                    whole.idOffset(),
                    whole.idLength(),
                    whole.json(),
                    whole.offset() + span.start(),
                    span.end() - span.start());
            parsed.addNested(
                    span.path(), parseObject(path.isEmpty() ? schema.forObjects() : schema, span.path(), part));
        }
        return parsed;
    }

    /** Refuses bytes that can be no id. */
    public static void checkId(byte[] id, int offset, int length) {
        if (length == 0) {
            throw new DunlinException(Kind.BAD_DOCUMENT, "the id is empty");
        }
        if (length > Limits.MAX_ID_BYTES) {
            throw new DunlinException(
                    Kind.LIMIT_EXCEEDED, "the id has " + length + " bytes; the limit is " + Limits.MAX_ID_BYTES);
        }
        int valid = Utf8.skipValid(id, offset, offset + length);
        if (valid < offset + length) {
            throw new DunlinException(Kind.BAD_DOCUMENT, "the id is not valid UTF-8, at byte " + (valid - offset + 1));
        }
    }

    private void read(JsonParser parser) throws IOException {
        try {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw error(Kind.BAD_DOCUMENT, "a document must be a JSON object", 0);
            }
            readMembers(parser);
            refuseTrailing((int) parser.currentLocation().getByteOffset());
        } catch (StreamConstraintsException e) {
            throw limitExceeded(Limits.MAX_FIELD_NAME_BYTES, "bytes in a field name", parser);
        } catch (JsonEOFException e) {
            throw error(Kind.BAD_DOCUMENT, describe(e), source.length());
        } catch (JsonProcessingException e) {
            long at = (e.getLocation() == null ? parser.currentLocation() : e.getLocation()).getByteOffset();
            throw error(Kind.BAD_DOCUMENT, describe(e), at);
        }
    }

    static String describe(JsonProcessingException fault) {
        return fault instanceof JsonEOFException
                ? "the JSON ends too soon"
                : "bad JSON: "
                        + Printable.of(
                                ADVICE.matcher(fault.getOriginalMessage()).replaceFirst(""), 200);
    }

    private void readMembers(JsonParser parser) throws IOException {
        int depth = 0;
        while (depth >= 0) {
            switch (parser.nextToken()) {
                case FIELD_NAME -> field = names.join(enclosing[depth], parser.currentName());
                case VALUE_STRING -> readValue(parser, true);
                case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT, VALUE_TRUE, VALUE_FALSE -> readValue(parser, false);
                case START_OBJECT, START_ARRAY -> {
                    if (readVector(parser)) {
                        continue;
                    }
                    if (++depth == enclosing.length) {
                        throw limitExceeded(Limits.MAX_DOCUMENT_DEPTH, "nested objects and arrays", parser);
                    }
                    enclosing[depth] = field;
                    refuseObject(parser);
                    if (nested != null
                            && parser.isExpectedStartObjectToken()
                            && nested.open(field, depth, offsetOf(parser)) > Limits.MAX_NESTED_OBJECTS) {
                        throw limitExceeded(Limits.MAX_NESTED_OBJECTS, "objects in nested fields", parser);
                    }
                }
                case END_OBJECT, END_ARRAY -> {
                    if (nested != null) {
                        nested.close(enclosing[depth], depth, offsetOf(parser));
                    }
                    field = --depth < 0 ? "" : enclosing[depth];
                }
                default -> {}
            }
        }
    }

    private static int offsetOf(JsonParser parser) {
        return (int) parser.currentTokenLocation().getByteOffset();
    }

    /** Reads a whole object and returns true, if it is a sparse field's. */
    private boolean readVector(JsonParser parser) throws IOException {
        SparseField sparse = parser.isExpectedStartObjectToken() ? fields.sparse(field) : null;
        if (sparse == null) {
            return false;
        }
        valueCount += values.readVector(parser, sparse, document, roomForValues());
        if (roomForValues() < 0) {
            throw limitExceeded(Limits.MAX_VALUES, "values", parser);
        }
        return true;
    }

    private int roomForValues() {
        return Limits.MAX_VALUES - valueCount;
    }

    /** An object would hide its values from a declared field, unless the schema expects fields within it. */
    private void refuseObject(JsonParser parser) {
        Fields.Declared declared = fields.declared(field);
        if (declared != null
                && parser.isExpectedStartObjectToken()
                && !fields.hasChildren(field)
                && !fields.isNested(field)) {
            throw ValueReader.misfit(field, declared.type(), "it holds an object");
        }
    }

    /** Jackson checks a string even when it skips it, so it need not decode text. */
    private void readValue(JsonParser parser, boolean quoted) throws IOException {
        if (field.isEmpty()) {
            return;
        }
        if (roomForValues() == 0) {
            throw limitExceeded(Limits.MAX_VALUES, "values", parser);
        }
        valueCount++;
        byte[] json = source.json();
        int end = source.offset() + source.length();
        int start = source.offset() + offsetOf(parser) + (quoted ? 1 : 0);
        int stop = quoted ? quoteOrBackslash(json, start, end) : start + parser.getTextLength();
        boolean verbatim = !quoted || (stop < end && json[stop] == '"');
        Fields.Declared declared = fields.declared(field);
        if (declared == null ? quoted : declared.type() == FieldType.TEXT) {
            addText(field, start, stop, verbatim);
            if (declared == null) {
                int last = document.valueCount() - 1;
                Spelling.read(
                        document.text(last), document.textOffset(last), document.textLength(last), spelled, spellings);
            }
        } else if (declared == null) {
            add(field, values.undeclared(json, start, stop - start));
            if (values.wasRounded()) {
                // As a word, it is still found by its exact digits.
                document.addVerbatim(field, start, stop - start);
            }
        } else if (verbatim) {
            add(field, values.declared(field, declared.parser(), json, start, stop - start, quoted));
        } else {
            add(field, values.escaped(field, declared.parser(), parser.getText()));
        }
        if (declared != null) {
            fillSubFields(parser, start, stop, quoted, verbatim);
        }
        // A field can have numbers, booleans and each kind of spelling. The index's own count is the exact one.
        if (document.fieldCount() > Limits.MAX_FIELDS || document.columns().size() > 6 * Limits.MAX_FIELDS) {
            throw limitExceeded(Limits.MAX_FIELDS, "fields", parser);
        }
    }

    /** A sub-field may be meant for the member of an object, so a value that does not fit it is no error. */
    private void fillSubFields(JsonParser parser, int start, int stop, boolean quoted, boolean verbatim)
            throws IOException {
        for (String name : analysis.subFieldsOf(field)) {
            ValueParser type = Objects.requireNonNull(fields.declared(name)).parser();
            if (type.type() == FieldType.TEXT) {
                addText(name, start, stop, verbatim);
            } else if (verbatim) {
                add(name, values.ifFitting(type, source.json(), start, stop - start, quoted));
            } else if (closingQuote(start) - start <= LONGEST_ESCAPED_KEYWORD) {
                add(name, values.ifFitting(type, parser.getText()));
            }
        }
    }

    private void addText(String name, int start, int stop, boolean verbatim) {
        if (verbatim) {
            document.addVerbatim(name, start, stop - start);
        } else {
            addEscaped(name, start);
        }
    }

    /**
     * Decodes a string straight into UTF-8, where Jackson would hold four times its size in chars. What this makes of
     * a malformed one does not matter, since Jackson refuses that at the next token.
     */
    private void addEscaped(String name, int start) {
        byte[] json = source.json();
        int close = closingQuote(start);
        ByteRun text = document.unescaped;
        int first = text.length();
        // No escape is shorter than what it stands for.
        byte[] target = text.resize(first + close - start);
        int length = first;
        for (int at = start; at < close; ) {
            int escape = quoteOrBackslash(json, at, close);
            System.arraycopy(json, at, target, length, escape - at);
            length += escape - at;
            at = escape + 2;
            int codePoint = unicodeEscape(json, escape, close);
            if (codePoint >= 0) {
                at = escape + 6;
                int low = Character.isHighSurrogate((char) codePoint) ? unicodeEscape(json, at, close) : -1;
                if (Character.isLowSurrogate((char) low)) {
                    codePoint = Character.toCodePoint((char) codePoint, (char) low);
                    at += 6;
                }
                length = Utf8.encode(codePoint, target, length);
            } else if (at <= close) {
                int control = "bfnrt".indexOf(json[at - 1]);
                target[length++] = control < 0 ? json[at - 1] : (byte) "\b\f\n\r\t".charAt(control);
            }
        }
        text.resize(length);
        document.addVerbatim(name, ~first, length - first);
    }

    private int closingQuote(int start) {
        byte[] json = source.json();
        int end = source.offset() + source.length();
        int close = quoteOrBackslash(json, start, end);
        while (close < end && json[close] == '\\') {
            close = quoteOrBackslash(json, Math.min(close + 2, end), end);
        }
        return close;
    }

    /** Returns the char of the six-byte escape at an index, or a negative number if there is none. */
    private static int unicodeEscape(byte[] json, int at, int end) {
        if (at + 6 > end || json[at] != '\\' || json[at + 1] != 'u') {
            return -1;
        }
        int value = 0;
        for (int digit = at + 2; digit < at + 6; digit++) {
            value = value << 4 | Character.digit(json[digit] & 0x7F, 16);
        }
        return value;
    }

    private void add(String name, @Nullable Value value) {
        if (value != null) {
            document.addToColumn(name, value);
        }
    }

    /** Returns where the plain characters of a string end. */
    private static int quoteOrBackslash(byte[] json, int start, int end) {
        return ByteSearch.either(json, start, end, '"', '\\');
    }

    private void refuseTrailing(int from) {
        for (int at = from; at < source.length(); at++) {
            byte next = source.json()[source.offset() + at];
            if (next != ' ' && next != '\t' && next != '\r' && next != '\n') {
                throw error(Kind.BAD_DOCUMENT, "text follows the document's closing brace", at);
            }
        }
    }

    private DunlinException limitExceeded(int limit, String what, JsonParser parser) {
        return error(
                Kind.LIMIT_EXCEEDED,
                "the document passes the limit of " + limit + " " + what,
                parser.currentLocation().getByteOffset() - 1);
    }

    private DunlinException error(Kind kind, String problem, long at) {
        String near = field.isEmpty() ? "" : ", near field " + Printable.quote(field);
        return new DunlinException(kind, problem + ", at byte " + (at + 1) + near);
    }
}
