package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An index's synonyms, as one analyzer reads them. Immutable, so threads share it. */
public final class Synonyms {
    public static final Synonyms NONE = new Synonyms();

    private static final Pattern ARROW = Pattern.compile("(?<!\\\\)=>");
    private static final Pattern COMMA = Pattern.compile("(?<!\\\\),");
    private static final Pattern ESCAPE = Pattern.compile("\\\\(.)");

    /** A query for any entry on the left finds those on the right. Only a rule with an arrow replaces what was typed. */
    public record Rule(List<String> from, List<String> to, boolean replaces) {}

    /** Some words of a query, and what stands for them. That includes the words themselves only if they are kept. */
    record Match(int from, int to, List<Phrase> others, boolean kept) {}

    /** A node of the tree of the rules' words. */
    private static final class Node {
        final Map<List<String>, Node> next = new HashMap<>(2);

        /** The right sides of the rules that end here. A rule's entries share one list. */
        final List<List<Phrase>> targets = new ArrayList<>(1);

        Phrase own = Phrase.EMPTY;

        /** Returns null if the words stand for nothing but themselves. */
        @Nullable
        Match match(int from, int to) {
            Set<Phrase> others = new LinkedHashSet<>();
            targets.forEach(others::addAll);
            boolean kept = others.remove(own);
            return others.isEmpty() ? null : new Match(from, to, List.copyOf(others), kept);
        }
    }

    private final Node root = new Node();

    private Synonyms() {}

    public Synonyms(List<Rule> rules, Analyzer analyzer) {
        for (Rule rule : rules) {
            List<Phrase> targets = rule.to.stream()
                    .map(entry -> plain(Word.allOf(analyzer, entry)))
                    .filter(phrase -> !phrase.terms().isEmpty())
                    .toList();
            for (String entry : rule.from) {
                List<Word> words = Word.allOf(analyzer, entry);
                Node node = root;
                for (Word word : words) {
                    node = node.next.computeIfAbsent(word.key(), _ -> new Node());
                }
                node.targets.add(targets);
                node.own = plain(words);
            }
        }
    }

    private static Phrase plain(List<Word> words) {
        Phrase phrase = Phrase.EMPTY;
        for (Word word : words) {
            phrase = phrase.then(word.gap(), word.forms().getFirst());
        }
        return phrase;
    }

    /** Reads rules in the format of Solr and OpenSearch: {@code sofa, couch} or {@code tv => television}. */
    public static List<Rule> parse(List<String> lines) {
        if (lines.size() > Limits.MAX_SYNONYM_RULES) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the synonyms pass the limit of " + Limits.MAX_SYNONYM_RULES + " rules");
        }
        List<Rule> rules = new ArrayList<>();
        for (String line : lines) {
            if (line.isBlank() || line.startsWith("#")) {
                continue;
            }
            List<List<String>> sides = Arrays.stream(ARROW.split(line, -1))
                    .map(side -> Arrays.stream(COMMA.split(side, -1))
                            .map(entry -> ESCAPE.matcher(entry).replaceAll("$1").strip())
                            .toList())
                    .toList();
            require(sides.size() <= 2, line, "has more than one =>");
            require(sides.stream().noneMatch(side -> side.contains("")), line, "has an empty entry");
            require(
                    sides.size() == 2 || sides.getFirst().size() > 1,
                    line,
                    "needs a comma or a => between its entries");
            require(
                    sides.stream().allMatch(side -> side.size() <= Limits.MAX_SYNONYMS_IN_RULE),
                    line,
                    "has more than " + Limits.MAX_SYNONYMS_IN_RULE + " entries");
            require(
                    sides.stream().flatMap(List::stream).allMatch(entry -> entry.length() <= Limits.MAX_TERM_BYTES),
                    line,
                    "has an entry of more than " + Limits.MAX_TERM_BYTES + " characters");
            rules.add(new Rule(sides.getFirst(), sides.getLast(), sides.size() == 2));
        }
        return rules;
    }

    private static void require(boolean condition, String rule, String problem) {
        if (!condition) {
            throw Parameters.refusal("the rule of synonyms " + Printable.quote(rule) + " " + problem);
        }
    }

    /** Returns the matches in order. From the left, the longest is taken, and none overlaps another. */
    List<Match> find(List<Word> words) {
        List<Match> matches = new ArrayList<>();
        for (int from = 0; from < words.size(); ) {
            Match longest = null;
            Node node = root;
            for (int to = from;
                    to < words.size() && (node = node.next.get(words.get(to++).key())) != null; ) {
                Match match = node.match(from, to);
                longest = match == null ? longest : match;
            }
            if (longest != null) {
                matches.add(longest);
            }
            from = longest == null ? from + 1 : longest.to;
        }
        return matches;
    }
}
