package dev.dunlin.internal.schema.analysis;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Splits text into terms. An instance keeps buffers, so one thread owns it. */
public interface Analyzer {
    /** Passes each term of the UTF-8 text to the sink. It accepts any bytes, and leaves them unchanged. */
    void analyze(byte[] text, int offset, int length, TermSink sink);

    /** Returns whether several terms may have one position. They then differ, and positions never fall. */
    default boolean stacks() {
        return false;
    }

    /** Returns part of a word as terms spell it, in case and form, without splitting or stemming it. */
    default String normalize(String text) {
        if (Ascii.isAll(text)) {
            return text.toLowerCase(Locale.ROOT);
        }
        return Folding.fold(text).strip();
    }

    /** Cuts a text into words, each of which gives one of the text's terms when it is analyzed alone. */
    default List<String> words(String text) {
        return terms(text);
    }

    default List<String> terms(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        List<String> terms = new ArrayList<>();
        analyze(
                bytes,
                0,
                bytes.length,
                (term, start, count, _) -> terms.add(new String(term, start, count, StandardCharsets.UTF_8)));
        return terms;
    }
}
