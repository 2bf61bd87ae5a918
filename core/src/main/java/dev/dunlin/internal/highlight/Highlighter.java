package dev.dunlin.internal.highlight;

import dev.dunlin.internal.analysis.Locators;
import dev.dunlin.internal.analysis.Token;
import dev.dunlin.internal.lexicon.TextField;
import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.search.Leaf;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.Document;
import dev.dunlin.model.Snippet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Makes the snippets of one query's hits, by analyzing their stored text again. One thread owns it. */
public final class Highlighter {
    /** A long value is read in growing parts from this size on, until one has passages that show the whole query. */
    private static final int FIRST_PART = 1 << 14;

    private static final int GROWTH = 8;

    private record Value(String field, int index, String text, Finder finder) {}

    private record Rated(Snippet snippet, double merit) {}

    private final Map<String, Finder> finders = new HashMap<>();
    private final Deadline deadline;
    private final int count;
    private final int length;
    private int charsLeft;

    /** Asks for up to {@code count} snippets of each field, of up to {@code length} chars. */
    public Highlighter(
            Snapshot snapshot, List<Leaf> leaves, Locators locators, int count, int length, Deadline deadline) {
        this.deadline = deadline;
        this.count = count;
        this.length = length;
        leaves.stream().distinct().collect(Collectors.groupingBy(Leaf::field)).forEach((name, ofField) -> {
            TextField field = TextField.of(snapshot, name, deadline);
            finders.put(name, new Finder(field, ofField, locators.of(field.analyzer())));
        });
    }

    /** Returns the snippets of all fields, the best first. */
    public List<Snippet> snippets(Document document) {
        charsLeft = Limits.MAX_HIGHLIGHTED_CHARS;
        List<Rated> all = new ArrayList<>();
        for (Value value : values(document)) {
            addSnippets(value, all);
        }
        all.sort(Comparator.comparingDouble(Rated::merit).reversed().thenComparingInt(rated -> rated.snippet.value()));
        Map<String, Integer> taken = new HashMap<>();
        all.removeIf(rated -> taken.merge(rated.snippet.field(), 1, Integer::sum) > count);
        return all.stream().map(Rated::snippet).toList();
    }

    /** Short values come first, so that a huge one cannot use up the bound before the title has had its turn. */
    private List<Value> values(Document document) {
        List<Value> values = new ArrayList<>();
        document.texts().forEach((field, texts) -> {
            Finder finder = finders.get(field);
            for (int i = 0; finder != null && i < texts.size(); i++) {
                values.add(new Value(field, i, texts.get(i), finder));
            }
        });
        values.sort(Comparator.comparingInt(value -> value.text.length()));
        return values;
    }

    private void addSnippets(Value value, List<Rated> all) {
        int most = Math.min(value.text.length(), charsLeft);
        for (int size = FIRST_PART; ; size *= GROWTH) {
            boolean last = 2 * size >= most;
            String part = opening(value.text, last ? most : size);
            List<Occurrence> found = value.finder.find(part);
            List<Passages.Passage> passages = Passages.choose(part, found, count, length, deadline);
            if (last || (passages.size() == count && passages.getFirst().leaves() == value.finder.leafCount())) {
                charsLeft -= last ? most : size;
                passages.forEach(passage -> all.add(new Rated(snippet(value, passage, found), passage.merit())));
                return;
            }
        }
    }

    /** Ends a part between words, as half a word could match what the whole does not. */
    private static String opening(String text, int size) {
        int end = size;
        while (end < text.length() && end > 0 && size - end < Limits.MAX_TERM_BYTES && text.charAt(end) > ' ') {
            end--;
        }
        return text.substring(
                0, end > 0 && end < text.length() && Character.isLowSurrogate(text.charAt(end)) ? end - 1 : end);
    }

    private static Snippet snippet(Value value, Passages.Passage passage, List<Occurrence> found) {
        BitSet marked = new BitSet();
        for (Occurrence occurrence : found) {
            for (Token word : occurrence.words()) {
                if (word.start() < passage.end() && word.end() > passage.start()) {
                    marked.set(
                            Math.max(0, word.start() - passage.start()),
                            Math.min(word.end(), passage.end()) - passage.start());
                }
            }
        }
        List<Snippet.Match> matches = new ArrayList<>();
        for (int start = marked.nextSetBit(0);
                start >= 0;
                start = marked.nextSetBit(matches.getLast().end())) {
            matches.add(new Snippet.Match(start, marked.nextClearBit(start)));
        }
        String text = value.text.substring(passage.start(), passage.end());
        return new Snippet(
                value.field, value.index, passage.start(), text, passage.end() < value.text.length(), matches);
    }
}
