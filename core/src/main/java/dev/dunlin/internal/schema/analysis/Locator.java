package dev.dunlin.internal.schema.analysis;

import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Gives an {@link Analyzer}'s terms together with their places in the text. That costs time which plain indexing need
 * not spend, so it is a job of its own. One thread owns it.
 */
public interface Locator {
    /** Returns a new locator for the analyzer of a name. */
    static Locator of(String analyzerName) {
        return Analyzers.create(analyzerName) instanceof Locator locator ? locator : new StandardAnalyzer.TermLocator();
    }

    /** Passes on exactly the terms and positions that the analyzer gives. */
    void locate(String text, Consumer<Token> sink);

    /** Does the same, but may leave out the terms that are not wanted. */
    default void locate(String text, Set<String> wanted, Consumer<Token> sink) {
        locate(text, sink);
    }

    default List<Token> tokens(String text) {
        List<Token> tokens = new ArrayList<>();
        locate(text, tokens::add);
        return tokens;
    }

    /** Returns text as a person would type it into a search box: in small letters, and not stemmed. */
    String spelling(String text);

    /** Returns whether a term may differ from the spelling of its word. */
    boolean stems();

    /** Returns whether a term is too common to tell anything, although the analyzer keeps it. */
    boolean isStopWord(String term);
}
