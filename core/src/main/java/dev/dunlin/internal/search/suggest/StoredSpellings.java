package dev.dunlin.internal.search.suggest;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.document.SubFields;
import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.internal.schema.analysis.Locators;
import dev.dunlin.internal.search.lexicon.Lexicon;
import dev.dunlin.internal.search.lexicon.TermCount;
import dev.dunlin.internal.search.lexicon.TextField;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.model.Document;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Completes a word in a field that holds only stems. It takes the stems that such a word could have, and looks in
 * their stored documents for spellings that start as typed. The reading is bounded, so a rare form may be missed.
 */
public final class StoredSpellings {
    private static final int DOCUMENTS_OF_A_STEM = 64;
    private static final int MOST_DOCUMENTS = 512;
    private static final int MOST_BYTES = 16 << 20;

    /** No stem is this short, or else its documents say little about a longer word. */
    private static final int SHORTEST_STEM = 2;

    private final TextField field;
    private final Locator locator;
    private final String prefix;
    private final Scratch scratch = new Scratch();
    private final ByteRun json = new ByteRun();
    private final Set<Integer> read = new HashSet<>();
    private final Map<String, List<Token>> analyzed = new HashMap<>();

    /** For each stem, how often each of its spellings was seen. */
    private final Map<String, TreeMap<String, Integer>> seen = new HashMap<>();

    private long bytesRead;

    StoredSpellings(TextField field, Locator locator, String prefix) {
        this.field = field;
        this.locator = locator;
        this.prefix = prefix;
    }

    /** Returns spellings, each with the counts of its stem. */
    List<TermCount> find(int limit) {
        List<TermCount> stems = stems(field.words(), limit);
        List<String> terms = stems.stream().map(TermCount::term).toList();
        GlobalStatistics global = field.snapshot().global();
        if (global == null) {
            readDocumentsOf(terms);
        } else if (!global.lacksAnswers()) {
            List<Spellings.Sighting> sightings = global.find(new Spellings(field.name(), prefix, terms));
            for (Spellings.Sighting each : sightings == null ? List.<Spellings.Sighting>of() : sightings) {
                see(each.stem(), each.spelling(), each.times());
            }
        }
        List<TermCount> found = new ArrayList<>();
        for (TermCount stem : stems) {
            TreeMap<String, Integer> spellings = seen.get(stem.term());
            if (spellings != null) {
                String commonest = Collections.max(spellings.entrySet(), Map.Entry.comparingByValue())
                        .getKey();
                found.add(new TermCount(commonest, stem.documents(), stem.occurrences()));
            }
        }
        return found;
    }

    /** Returns what one shard's documents show of some stems. */
    List<Spellings.Sighting> sightings(List<String> stems) {
        readDocumentsOf(stems);
        List<Spellings.Sighting> all = new ArrayList<>();
        seen.forEach((stem, spellings) ->
                spellings.forEach((spelling, times) -> all.add(new Spellings.Sighting(stem, spelling, times))));
        return all;
    }

    private void readDocumentsOf(List<String> stems) {
        Lexicon words = field.words();
        List<List<Integer>> documents = stems.stream()
                .map(stem -> words.firstDocuments(stem, DOCUMENTS_OF_A_STEM))
                .toList();
        for (int round = 0; round < DOCUMENTS_OF_A_STEM; round++) {
            for (int i = 0; i < stems.size(); i++) {
                if (round < documents.get(i).size() && !seen.containsKey(stems.get(i))) {
                    read(documents.get(i).get(round));
                }
            }
        }
    }

    private void see(String stem, String spelling, int times) {
        seen.computeIfAbsent(stem, _ -> new TreeMap<>()).merge(spelling, times, Integer::sum);
    }

    /** A stem may be longer than what was typed, or shorter: "runni" leads to "run". Stemmers also change letters. */
    private List<TermCount> stems(Lexicon words, int limit) {
        Set<String> starts = new HashSet<>(Set.of(prefix));
        locator.locate(prefix, token -> starts.add(token.term()));
        Set<TermCount> stems = new TreeSet<>(TermCount.COMMONEST_FIRST);
        for (String start : starts) {
            stems.addAll(words.commonest(start, 2 * limit, ""));
            for (int length = Math.max(SHORTEST_STEM, start.length() / 2); length < start.length(); length++) {
                String shorter = start.substring(0, length);
                TermCount count = words.count(shorter, true);
                if (count.documents() > 0) {
                    stems.add(count);
                }
            }
        }
        return List.copyOf(stems);
    }

    private void read(int document) {
        if (read.size() == MOST_DOCUMENTS || bytesRead > MOST_BYTES || !read.add(document)) {
            return;
        }
        scratch.recycle();
        if (field.snapshot().readSource(document, json, scratch)) {
            bytesRead += json.length();
            Document stored = Document.of("", Arrays.copyOf(json.array(), json.length()));
            SubFields.textsOf(field.snapshot().schema(), stored.texts(), field.name())
                    .forEach(value -> search(locator.spelling(value)));
        }
    }

    /** Analyzes only the stretches between spaces that hold the prefix, which is a small part of a long text. */
    private void search(String text) {
        for (int at = text.indexOf(prefix), end = 0; at >= 0; at = text.indexOf(prefix, end)) {
            field.deadline().step();
            int start = at;
            while (start > end && text.charAt(start - 1) > ' ') {
                start--;
            }
            end = at + prefix.length();
            while (end < text.length() && text.charAt(end) > ' ') {
                end++;
            }
            String stretch = text.substring(start, end);
            for (Token token : analyzed.computeIfAbsent(stretch, locator::tokens)) {
                if (stretch.startsWith(prefix, token.start()) && token.end() - token.start() >= prefix.length()) {
                    see(token.term(), stretch.substring(token.start(), token.end()), 1);
                }
            }
        }
    }

    /** How a shard's stored documents spell some stems, as far as {@link StoredSpellings} reads them. */
    public record Spellings(String field, String prefix, List<String> stems)
            implements Statistic<List<Spellings.Sighting>> {
        /** How often one spelling was seen. */
        public record Sighting(String stem, String spelling, int times) {}

        @Override
        public List<Sighting> answer(Snapshot shard, Deadline deadline) {
            TextField text = TextField.of(shard, field, deadline);
            return new StoredSpellings(text, new Locators().of(text.analyzer()), prefix).sightings(stems);
        }

        @Override
        public List<Sighting> merge(List<Sighting> one, List<Sighting> other) {
            return Stream.concat(one.stream(), other.stream()).toList();
        }
    }
}
