package dev.dunlin.internal.schema.analysis;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.WordlistLoader;
import org.apache.lucene.analysis.snowball.SnowballFilter;

/** The English words that build a question and name no subject, such as "how" and "our". It is Snowball's list. */
public final class FunctionWords {
    private static final CharArraySet WORDS = load();

    private FunctionWords() {}

    private static CharArraySet load() {
        try (InputStream list = SnowballFilter.class.getResourceAsStream("english_stop.txt")) {
            return new CharArraySet(WordlistLoader.getSnowballWordSet(list), true);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Takes a word as it was typed, in any case. */
    public static boolean contains(String word) {
        return WORDS.contains(word);
    }
}
