package dev.dunlin.internal.schema.analysis;

import dev.dunlin.model.Token;
import java.util.function.UnaryOperator;
import org.agrona.collections.IntArrayList;

/** A text rewritten a character at a time, each with its marks, that knows where every char came from. */
final class MappedText {
    private final String text;

    /** The original's chars behind each of the new text's. Both are empty if every char stayed in its place. */
    private final IntArrayList starts = new IntArrayList();

    private final IntArrayList ends = new IntArrayList();

    /** Wraps a text whose chars have the places of the original's. */
    MappedText(String aligned) {
        text = aligned;
    }

    MappedText(String original, UnaryOperator<String> rewrite) {
        StringBuilder rewritten = new StringBuilder(original.length());
        for (int start = 0, end; start < original.length(); start = end) {
            end = clusterEnd(original, start);
            rewritten.append(rewrite.apply(original.substring(start, end)));
            while (starts.size() < rewritten.length()) {
                starts.addInt(start);
                ends.addInt(end);
            }
        }
        text = rewritten.toString();
    }

    /** No language stacks more marks than the bound, and putting them in order takes quadratic time. */
    private static int clusterEnd(String text, int start) {
        int end = text.offsetByCodePoints(start, 1);
        while (end < text.length()
                && end - start < 512
                && Folding.of(text.codePointAt(end)).dependent()) {
            end = text.offsetByCodePoints(end, 1);
        }
        return end;
    }

    String text() {
        return text;
    }

    /** Makes the token of some chars of the new text, at least one. The original began at the base. */
    Token token(String term, int position, int start, int end, int base) {
        return starts.isEmpty()
                ? new Token(term, position, base + start, base + end)
                : new Token(term, position, base + starts.getInt(start), base + ends.getInt(end - 1));
    }
}
