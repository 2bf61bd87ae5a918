package dev.dunlin.internal.schema.analysis;

import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.ru.RussianAnalyzer;

/** The stop words of an analyzer that knows no language. The lists are in two scripts, so neither harms the other's text. */
final class CommonWords {
    private CommonWords() {}

    static boolean contains(String term) {
        return (term.charAt(0) < 0x80 ? EnglishAnalyzer.ENGLISH_STOP_WORDS_SET : Russian.STOP_WORDS).contains(term);
    }

    private static final class Russian {
        static final CharArraySet STOP_WORDS = RussianAnalyzer.getDefaultStopSet();
    }
}
