package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.UnknownField;
import dev.dunlin.internal.search.query.Query;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** What a search should tell of its query. Taking a note allocates nothing, since it is worded only when asked for. */
final class Notes {
    enum Kind {
        UNKNOWN_FIELD,
        /** A clause was left out, since it analyzes to nothing. */
        NO_WORDS,
        /** A match has no words. */
        NO_TERMS,
        /** A prefix or a fuzzy word has characters at which text is split. */
        NOT_ONE_WORD,
        /** A word was looked for in a field that holds only numbers or booleans. */
        NO_TEXT,
        /** A range passed over the strings that spell no number. */
        NOT_ALL_NUMBERS,
        NOT_ALL_DATES,
        /** A typed text was cut short. */
        TOO_LONG
    }

    private final Kind[] kinds = new Kind[Limits.MAX_NOTES];
    private final String[] fields = new String[Limits.MAX_NOTES];
    private final int[] starts = new int[Limits.MAX_NOTES + 1];
    private final ByteRun texts = new ByteRun();
    private int count;

    boolean isEmpty() {
        return count == 0;
    }

    void clear() {
        count = 0;
        texts.clear();
    }

    /** The field is empty if the clause names none. */
    void add(Kind kind, String field, Query.Slice text) {
        if (count < Limits.MAX_NOTES) {
            kinds[count] = kind;
            fields[count] = field;
            texts.append(text.bytes, text.offset, text.length);
            starts[++count] = texts.length();
        }
    }

    List<String> worded(Snapshot snapshot) {
        if (count == 0) {
            return List.of();
        }
        List<String> notes = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            String text = new String(texts.array(), starts[i], starts[i + 1] - starts[i], StandardCharsets.UTF_8);
            String note = word(kinds[i], fields[i], text, snapshot)
                    + (kinds[i] == Kind.NO_WORDS ? ", so it is left out" : "");
            if (!notes.contains(note)) {
                notes.add(note);
            }
        }
        return List.copyOf(notes);
    }

    static String name(String field, String text) {
        return Printable.quote(text) + (field.isEmpty() ? "" : " in field " + Printable.quote(field));
    }

    static String word(Kind kind, String field, String text, Snapshot snapshot) {
        String clause =
                text.isEmpty() && kind == Kind.NO_TEXT ? "the clause on " + Printable.quote(field) : name(field, text);
        return switch (kind) {
            case UNKNOWN_FIELD -> UnknownField.message(field, snapshot.knownFields());
            case NO_WORDS, NO_TERMS -> clause + " analyzes to nothing, as stop words and punctuation do";
            case NOT_ONE_WORD -> clause + " is not one word, so as a prefix or a fuzzy word it misses what it spells";
            case NOT_ALL_NUMBERS, NOT_ALL_DATES ->
                "field " + Printable.quote(field) + " also has values that are not "
                        + (kind == Kind.NOT_ALL_DATES ? "dates" : "numbers") + ", which are in no such range";
            case TOO_LONG -> "only the first " + Limits.MAX_TYPED_CHARS + " characters of the text are searched for";
            case NO_TEXT -> clause + " matches nothing, since the field holds numbers or booleans and no text";
        };
    }
}
