package dev.dunlin.internal.analysis;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Splits text into terms. An instance keeps buffers, so one thread owns it. */
public interface Analyzer {
    /** Passes each term of the UTF-8 text to the sink. It accepts any bytes, and leaves them unchanged. */
    void analyze(byte[] text, int offset, int length, TermSink sink);

    /** Cuts a text into words, each of which gives one of the text's terms when it is analyzed alone. */
    default List<String> words(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        List<String> words = new ArrayList<>();
        analyze(
                bytes,
                0,
                bytes.length,
                (term, start, count, _) -> words.add(new String(term, start, count, StandardCharsets.UTF_8)));
        return words;
    }
}
