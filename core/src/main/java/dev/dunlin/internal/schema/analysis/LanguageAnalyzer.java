package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.model.Token;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/** The terms, positions and offsets of Lucene's analyzer for one language. */
final class LanguageAnalyzer implements Analyzer, Locator, Stems.Stemming {
    private final Analyzers.Language language;
    private final org.apache.lucene.analysis.Analyzer chain;
    private final TermEncoder encoder = new TermEncoder();

    /** Stemmers know only composed letters. English is left as Lucene has it, since published figures rest on that. */
    private final boolean composes;

    LanguageAnalyzer(Analyzers.Language language) {
        this.language = language;
        this.chain = LuceneChains.of(language);
        this.composes = language != Analyzers.Language.ENGLISH;
    }

    @Override
    public void analyze(byte[] text, int offset, int length, TermSink sink) {
        analyze(prepared(new String(text, offset, length, UTF_8)), _ -> sink);
    }

    @Override
    public void locate(String text, Consumer<Token> sink) {
        MappedText prepared = composes && !Normalizer.isNormalized(text, Normalizer.Form.NFC)
                ? new MappedText(text, LanguageAnalyzer::compose)
                : new MappedText(text);
        analyze(
                prepared.text(),
                place -> (bytes, offset, length, position) -> sink.accept(prepared.token(
                        new String(bytes, offset, length, UTF_8),
                        position,
                        place.startOffset(),
                        place.endOffset(),
                        0)));
    }

    /** Passes the terms to a sink, which may look at where the current one stands in the text. */
    private void analyze(String text, Function<OffsetAttribute, TermSink> sinkOf) {
        try (TokenStream tokens = chain.tokenStream("", text)) {
            CharTermAttribute term = tokens.addAttribute(CharTermAttribute.class);
            PositionIncrementAttribute step = tokens.addAttribute(PositionIncrementAttribute.class);
            TermSink sink = sinkOf.apply(tokens.addAttribute(OffsetAttribute.class));
            tokens.reset();
            int position = 0;
            while (tokens.incrementToken()) {
                position += step.getPositionIncrement() - 1;
                // A filter may leave nothing of a word, which then counts as dropped.
                position =
                        term.isEmpty() ? position + 1 : encoder.emit(term.buffer(), 0, term.length(), position, sink);
            }
            tokens.end();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The Russian stemmer, which a prefix does not go through, is what drops the dots of ё. */
    @Override
    public String normalize(String text) {
        String normal = chain.normalize("", prepared(text)).utf8ToString();
        return language == Analyzers.Language.RUSSIAN ? normal.replace('ё', 'е') : normal;
    }

    /** Gives the words as they were written, since stemming a stem may change it again. */
    @Override
    public List<String> words(String text) {
        String prepared = prepared(text);
        List<String> words = new ArrayList<>();
        try (TokenStream tokens = chain.tokenStream("", prepared)) {
            OffsetAttribute place = tokens.addAttribute(OffsetAttribute.class);
            tokens.reset();
            while (tokens.incrementToken()) {
                words.add(prepared.substring(place.startOffset(), place.endOffset()));
            }
            tokens.end();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return words;
    }

    @Override
    public Analyzers.Language language() {
        return language;
    }

    private String prepared(String text) {
        return composes ? compose(text) : text;
    }

    private static String compose(String text) {
        return Normalizer.normalize(text, Normalizer.Form.NFC);
    }

    @Override
    public String spelling(String text) {
        String composed = compose(text).replace('’', '\'').replace('İ', 'i');
        return (language == Analyzers.Language.TURKISH ? composed.replace('I', 'ı') : composed)
                .toLowerCase(Locale.ROOT);
    }

    @Override
    public boolean stems() {
        return true;
    }

    /** The chain has dropped its language's stop words already. */
    @Override
    public boolean isStopWord(String term) {
        return false;
    }
}
