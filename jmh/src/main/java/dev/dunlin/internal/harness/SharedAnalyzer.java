package dev.dunlin.internal.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.schema.analysis.TermSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.tokenattributes.BytesTermAttribute;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.UnicodeUtil;

/** Dunlin's default analyzer for Lucene, so that both index the same terms whatever the corpus's language. */
public final class SharedAnalyzer extends org.apache.lucene.analysis.Analyzer {
    @Override
    protected TokenStreamComponents createComponents(String field) {
        return new TokenStreamComponents(new Words());
    }

    /** Returns the terms of a text. */
    public static List<String> terms(String text) {
        List<String> terms = new ArrayList<>();
        byte[] utf8 = text.getBytes(UTF_8);
        Analyzers.create(Analyzers.UNIVERSAL)
                .analyze(
                        utf8,
                        0,
                        utf8.length,
                        (bytes, offset, length, _) -> terms.add(new String(bytes, offset, length, UTF_8)));
        return terms;
    }

    private static final class Words extends Tokenizer {
        private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
        private final AnalyzedText terms = new AnalyzedText();
        private final Analyzer analyzer = Analyzers.create(Analyzers.UNIVERSAL);
        private char[] text = new char[1024];

        @Override
        public void reset() throws IOException {
            super.reset();
            int length = 0;
            for (int count; (count = input.read(text, length, text.length - length)) >= 0; ) {
                length += count;
                text = ArrayUtil.grow(text, length + 1);
            }
            terms.set(text, 0, length, analyzer);
            terms.reset();
        }

        @Override
        public boolean incrementToken() {
            if (!terms.incrementToken()) {
                return false;
            }
            clearAttributes();
            term.setLength(UnicodeUtil.UTF8toUTF16(terms.current, term.resizeBuffer(terms.current.length)));
            return true;
        }
    }

    /**
     * One value's terms for Lucene, found by Dunlin's analyzer and handed over as bytes. Both engines then index the same
     * terms, and Lucene is spared its own analyzer's conversions between characters and bytes.
     */
    public static final class AnalyzedText extends TokenStream implements TermSink {
        private final BytesTermAttribute term = addAttribute(BytesTermAttribute.class);
        private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
        private final BytesRefBuilder utf8 = new BytesRefBuilder();
        private final BytesRef current = new BytesRef();

        /** Each term, after a byte that gives its length. */
        private final ByteRun terms = new ByteRun();

        private int next;

        public void set(char[] text, int offset, int length, Analyzer analyzer) {
            utf8.copyChars(text, offset, length);
            terms.clear();
            analyzer.analyze(utf8.bytes(), 0, utf8.length(), this);
        }

        @Override
        public void term(byte[] bytes, int offset, int length, int position) {
            terms.append((byte) length);
            terms.append(bytes, offset, length);
        }

        @Override
        public void reset() {
            next = 0;
            current.bytes = terms.array();
            term.setBytesRef(current);
            increment.setPositionIncrement(1);
        }

        @Override
        public boolean incrementToken() {
            if (next == terms.length()) {
                return false;
            }
            current.length = current.bytes[next] & 0xFF;
            current.offset = next + 1;
            next += 1 + current.length;
            return true;
        }

        /** Leaves a gap before the field's next value, as Dunlin does. */
        @Override
        public void end() {
            increment.setPositionIncrement(LiveSegment.VALUE_GAP);
        }
    }
}
