package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.model.json.JsonValues;
import dev.dunlin.model.Token;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.core.FlattenGraphFilter;
import org.apache.lucene.analysis.core.KeywordTokenizer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionLengthAttribute;
import org.jspecify.annotations.Nullable;

/** An analyzer that a schema puts together: character filters, a tokenizer, and token filters. */
final class CustomAnalyzer implements Analyzer, Locator, Stems.Stemming {
    /** A term that leads from one position to a later one. Terms that cover the same positions are alternatives. */
    record Edge(Token token, int to) {}

    private final List<UnaryOperator<Reader>> charFilters;
    private final Object tokenizer;
    private final List<Object> filters = new ArrayList<>();
    private final boolean stacks;

    /** An index keeps no lengths of edges, so documents get the graph flattened, and queries get it whole. */
    private final Chain flat;

    private @Nullable Chain graph;
    private @Nullable Chain normalizer;

    /** Takes a definition that names no other. */
    CustomAnalyzer(String definition) {
        Parameters parts = new Parameters(JsonValues.parse(definition));
        charFilters = parts.list("char_filter").stream()
                .map(part -> Parameters.build("char_filter", part, CharFilters::of))
                .toList();
        tokenizer = parts.value("tokenizer");
        if (new Parameters(tokenizer).type().equals("lowercase")) {
            filters.add("lowercase");
        }
        filters.addAll(parts.list("filter"));
        stacks = new Parameters(tokenizer).type().equals("path_hierarchy")
                || filters.stream().map(Parameters::new).anyMatch(TokenFilters::stacks);
        flat = chain(filters.size(), stacks);
    }

    private Chain chain(int filterCount, boolean flattened) {
        Tokenizer source = Parameters.build("tokenizer", tokenizer, Tokenizers::of);
        TokenStream tokens = source;
        for (int i = 0; i < filterCount; i++) {
            TokenStream before = tokens;
            Chain soFar = new Chain(source, before);
            tokens = Parameters.build("filter", filters.get(i), given -> TokenFilters.add(given, before, soFar::terms));
        }
        return new Chain(source, flattened ? new FlattenGraphFilter(tokens) : tokens);
    }

    @Override
    public boolean stacks() {
        return stacks;
    }

    @Override
    public void analyze(byte[] text, int offset, int length, TermSink sink) {
        locate(new String(text, offset, length, UTF_8), token -> {
            byte[] term = token.term().getBytes(UTF_8);
            sink.term(term, 0, term.length, token.position());
        });
    }

    @Override
    public void locate(String text, Consumer<Token> sink) {
        flat.run(text, edge -> sink.accept(edge.token));
    }

    List<Edge> edges(String text) {
        if (graph == null) {
            graph = chain(filters.size(), false);
        }
        List<Edge> edges = new ArrayList<>();
        graph.run(text, edges::add);
        return edges;
    }

    @Override
    public String normalize(String text) {
        if (normalizer == null) {
            Tokenizer whole = new KeywordTokenizer();
            TokenStream tokens = whole;
            for (Object filter : filters) {
                UnaryOperator<TokenStream> step = TokenFilters.normalizing(new Parameters(filter));
                tokens = step == null ? tokens : step.apply(tokens);
            }
            normalizer = new Chain(whole, tokens);
        }
        boolean folds = new Parameters(tokenizer).type().equals(Analyzers.UNIVERSAL);
        List<String> terms = normalizer.terms(folds ? new UniversalAnalyzer().normalize(text) : text);
        return terms.isEmpty() ? text : terms.getFirst();
    }

    @Override
    public List<String> words(String text) {
        return tokens(text).stream()
                .map(token -> text.substring(token.start(), token.end()))
                .toList();
    }

    @Override
    public Analyzers.@Nullable Language language() {
        return filters.reversed().stream()
                .map(filter -> Stemmers.languageOf(new Parameters(filter)))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    @Override
    public String spelling(String text) {
        return text.toLowerCase(Locale.ROOT);
    }

    @Override
    public boolean stems() {
        return true;
    }

    @Override
    public boolean isStopWord(String term) {
        return false;
    }

    private final class Chain {
        private final Tokenizer source;
        private final TokenStream tokens;
        private final CharTermAttribute term;
        private final PositionIncrementAttribute step;
        private final PositionLengthAttribute span;
        private final OffsetAttribute place;

        Chain(Tokenizer source, TokenStream tokens) {
            this.source = source;
            this.tokens = tokens;
            term = tokens.addAttribute(CharTermAttribute.class);
            step = tokens.addAttribute(PositionIncrementAttribute.class);
            span = tokens.addAttribute(PositionLengthAttribute.class);
            place = tokens.addAttribute(OffsetAttribute.class);
        }

        List<String> terms(String text) {
            List<String> terms = new ArrayList<>();
            run(text, edge -> terms.add(edge.token.term()));
            return terms;
        }

        /** A list holds a position once, so a term that comes again at the same one is left out. */
        void run(String text, Consumer<Edge> sink) {
            Reader reader = new StringReader(text);
            for (UnaryOperator<Reader> filter : charFilters) {
                reader = filter.apply(reader);
            }
            source.setReader(reader);
            Set<String> here = new HashSet<>();
            try (tokens) {
                tokens.reset();
                long left = Limits.MAX_TOKENS_PER_CHAR * (text.length() + 16L);
                for (int position = -1; left-- > 0 && tokens.incrementToken(); ) {
                    if (step.getPositionIncrement() > 0 || position < 0) {
                        position += Math.max(1, step.getPositionIncrement());
                        here.clear();
                    }
                    String fitted = fitted(term);
                    if (!fitted.isEmpty() && (!stacks || here.add(fitted) || this == graph)) {
                        int start = Math.min(place.startOffset(), text.length());
                        Token token =
                                new Token(fitted, position, start, Math.clamp(place.endOffset(), start, text.length()));
                        sink.accept(new Edge(token, position + span.getPositionLength()));
                    }
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    /** Returns as much of a term as an index holds. A filter may have cut a surrogate pair, whose half becomes a "?". */
    private static String fitted(CharTermAttribute term) {
        byte[] bytes = new String(term.buffer(), 0, Math.min(term.length(), Limits.MAX_TERM_BYTES + 1)).getBytes(UTF_8);
        int length = Math.min(bytes.length, Limits.MAX_TERM_BYTES);
        while (length < bytes.length && (bytes[length] & 0xC0) == 0x80) {
            length--;
        }
        return new String(bytes, 0, length, UTF_8);
    }
}
