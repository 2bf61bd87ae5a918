package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.plan.QueryTree.Best;
import dev.dunlin.internal.search.plan.QueryTree.Between;
import dev.dunlin.internal.search.plan.QueryTree.Boosted;
import dev.dunlin.internal.search.plan.QueryTree.Fuzzy;
import dev.dunlin.internal.search.plan.QueryTree.Group;
import dev.dunlin.internal.search.plan.QueryTree.Member;
import dev.dunlin.internal.search.plan.QueryTree.Prefix;
import dev.dunlin.internal.search.plan.QueryTree.Star;
import dev.dunlin.internal.search.plan.QueryTree.Typed;
import dev.dunlin.internal.search.plan.QueryTree.WithId;
import dev.dunlin.internal.search.plan.QueryTree.Words;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Scores every document by reading its words. It decides for itself which documents match a sloppy phrase, but asks
 * Lucene for their scores, as Lucene's greedy walk is the only definition of how often such a phrase occurs.
 */
final class BruteForceModel {
    /** The score of a document that does not match. */
    static final double MISS = Double.NaN;

    static final int POSITION_GAP = 100;

    /** One field of every document, as the word at each position. */
    @SuppressWarnings("ArrayRecordComponent") // Columns are never compared or printed.
    private record Column(
            int[][] words, int[] lengths, long documentCount, float averageLength, Map<Integer, Integer> frequencies) {}

    /** Set by a fuzzy word that fills its places for terms, since deleting a term frees its place. */
    boolean scoresDependOnDeletions;

    private final int size;
    private final Bm25 bm25;
    private final LuceneOracle lucene;
    private final Map<String, Column> columns = new LinkedHashMap<>();

    BruteForceModel(List<ModelDocument> documents, Bm25 bm25, LuceneOracle lucene) {
        this.size = documents.size();
        this.bm25 = bm25;
        this.lucene = lucene;
        for (String field : ModelDocument.FIELDS) {
            int[][] words = documents.stream()
                    .map(document -> byPosition(document.values(field)))
                    .toArray(int[][]::new);
            int[] lengths = documents.stream()
                    .mapToInt(document -> document.length(field))
                    .toArray();
            Map<Integer, Integer> frequencies = new HashMap<>();
            for (int[] text : words) {
                Arrays.stream(text).distinct().forEach(word -> frequencies.merge(word, 1, Integer::sum));
            }
            var present = Arrays.stream(lengths).filter(length -> length > 0).summaryStatistics();
            columns.put(
                    field, new Column(words, lengths, present.getCount(), (float) present.getAverage(), frequencies));
        }
    }

    double[] scores(QueryTree tree, float boost) {
        return switch (QueryTree.withFields(tree)) {
            case Boosted(QueryTree query, float factor) -> scores(query, boost * factor);
            case WithId(int wanted) -> constant(boost, document -> document == wanted);
            case Star(String field) ->
                constant(
                        boost,
                        document -> field == null
                                || (columns.containsKey(field)
                                        && columns.get(field).lengths()[document] > 0));
            case Typed typed -> constant(boost, typed.matches());
            case Prefix(String field, String start) -> anyTerm(field, boost, term -> term.startsWith(start));
            case Between(String field, String low, boolean withLow, String high, boolean withHigh) ->
                anyTerm(
                        field,
                        boost,
                        term -> (low == null || term.compareTo(low) > (withLow ? -1 : 0))
                                && (high == null || term.compareTo(high) < (withHigh ? 1 : 0)));
            case Fuzzy fuzzy -> columns.containsKey(fuzzy.field()) ? fuzzy(fuzzy, boost) : constant(0, _ -> false);
            case Words words
            when words.field() == null -> inAllFields(words.words().getFirst(), boost);
            case Best best -> best(best, boost);
            case Words words -> columns.containsKey(words.field()) ? words(words, boost) : constant(0, _ -> false);
            case Group group -> group(group, boost);
        };
    }

    private double[] group(Group group, float boost) {
        double[] sums = new double[size];
        boolean[] ruledOut = new boolean[size];
        boolean[] hasOptional = new boolean[size];
        for (Member member : group.members()) {
            double[] scores = scores(member.query(), boost);
            for (int document = 0; document < size; document++) {
                boolean matches = !Double.isNaN(scores[document]);
                ruledOut[document] |= member.role() == (matches ? Role.EXCLUDED : Role.REQUIRED);
                hasOptional[document] |= matches && member.role() == Role.OPTIONAL;
                sums[document] += matches ? scores[document] : 0;
            }
        }
        boolean needsOptional = group.has(Role.OPTIONAL) && !group.has(Role.REQUIRED);
        Arrays.setAll(
                sums,
                document -> ruledOut[document] || (needsOptional && !hasOptional[document]) ? MISS : sums[document]);
        return sums;
    }

    private double[] best(Best query, float boost) {
        List<double[]> alternatives =
                query.alternatives().stream().map(each -> scores(each, boost)).toList();
        return IntStream.range(0, size)
                .mapToObj(document -> alternatives.stream()
                        .mapToDouble(scores -> scores[document])
                        .filter(score -> !Double.isNaN(score))
                        .summaryStatistics())
                .mapToDouble(all ->
                        all.getCount() == 0 ? MISS : all.getMax() + query.tieBreaker() * (all.getSum() - all.getMax()))
                .toArray();
    }

    /** BM25F: the fields' counts are normalized and added up, and the sum is saturated once. */
    double[] inAllFields(int word, float boost) {
        int frequency = 0;
        long documents = 0;
        double[] counts = new double[size];
        for (Column column : columns.values()) {
            frequency = Math.max(frequency, column.frequencies().getOrDefault(word, 0));
            documents = Math.max(documents, column.documentCount());
            for (int document = 0; document < size; document++) {
                int count = occurrences(column.words()[document], new int[] {word});
                counts[document] += count == 0 ? 0 : count * (1 / norm(column, document));
            }
        }
        float weight = boost * inverseFrequency(documents, frequency);
        return Arrays.stream(counts)
                .map(count -> count == 0 ? MISS : weight - weight / (1 + (float) count))
                .toArray();
    }

    private double[] words(Words query, float boost) {
        Column column = columns.get(query.field());
        int[] phrase = query.words().stream().mapToInt(Integer::intValue).toArray();
        if (query.slop() > 0) {
            double[] scores = lucene.scores(new Boosted(query, boost));
            Arrays.setAll(
                    scores,
                    document -> !matchesWithSlop(column.words()[document], phrase, query.slop())
                            ? MISS
                            : Double.isNaN(scores[document]) ? Double.POSITIVE_INFINITY : scores[document]);
            return scores;
        }
        double idf = 0;
        for (int word : phrase) {
            idf += inverseFrequency(column.documentCount(), column.frequencies().getOrDefault(word, 0));
        }
        return exactPhrase(column, phrase, boost * (float) idf);
    }

    private static float inverseFrequency(long documents, int frequency) {
        return (float) Math.log(1 + (documents - frequency + 0.5) / (frequency + 0.5));
    }

    Stream<Integer> vocabulary(String field) {
        return columns.containsKey(field)
                ? columns.get(field).frequencies().keySet().stream().filter(word -> word >= 0)
                : Stream.empty();
    }

    double[] anyTerm(String field, float boost, Predicate<String> wanted) {
        BitSet words = new BitSet();
        vocabulary(field).filter(word -> wanted.test(ModelDocument.word(word))).forEach(words::set);
        return constant(boost, document -> {
            for (int word : words.isEmpty() ? new int[0] : columns.get(field).words()[document]) {
                if (word >= 0 && words.get(word)) {
                    return true;
                }
            }
            return false;
        });
    }

    private double[] fuzzy(Fuzzy query, float boost) {
        Column column = columns.get(query.field());
        Map<String, Float> near =
                PlainEdits.nearest(vocabulary(query.field()).map(ModelDocument::word), query.word(), query.edits());
        List<Integer> words = vocabulary(query.field())
                .filter(word -> near.containsKey(ModelDocument.word(word)))
                .toList();
        float idf = inverseFrequency(
                column.documentCount(),
                words.stream().mapToInt(column.frequencies()::get).max().orElse(0));
        double[] sums = anyTerm(query.field(), 0, term -> PlainEdits.distance(term, query.word()) <= query.edits());
        scoresDependOnDeletions |= words.size() == 50;
        for (int word : words) {
            double[] scores = exactPhrase(
                    column, new int[] {word}, boost * Math.max(0, near.get(ModelDocument.word(word))) * idf);
            for (int document = 0; document < size; document++) {
                if (!Double.isNaN(scores[document])) {
                    sums[document] = scores[document] + (Double.isNaN(sums[document]) ? 0 : sums[document]);
                }
            }
        }
        return sums;
    }

    private double[] exactPhrase(Column column, int[] phrase, float weight) {
        double[] scores = new double[size];
        for (int document = 0; document < size; document++) {
            int count = occurrences(column.words()[document], phrase);
            scores[document] = count == 0 ? MISS : weight - weight / (1 + count * (1 / norm(column, document)));
        }
        return scores;
    }

    private float norm(Column column, int document) {
        return bm25.k1() * (1 - bm25.b() + bm25.b() * rounded(column.lengths()[document]) / column.averageLength());
    }

    private static int occurrences(int[] text, int[] phrase) {
        int count = 0;
        for (int start = 0; start + phrase.length <= text.length; start++) {
            if (text[start] == phrase[0]
                    && Arrays.equals(text, start, start + phrase.length, phrase, 0, phrase.length)) {
                count++;
            }
        }
        return count;
    }

    boolean hasPhrase(String field, int document, List<Integer> head, int last, int slop) {
        int[] phrase = IntStream.concat(head.stream().mapToInt(word -> word), IntStream.of(last))
                .toArray();
        return matchesWithSlop(columns.get(field).words()[document], phrase, slop);
    }

    /** Each word must have a position of its own, from 0 to {@code slop} after its place in the phrase at some start. */
    private static boolean matchesWithSlop(int[] text, int[] phrase, int slop) {
        for (int anchor = 0; anchor < text.length; anchor++) {
            for (int i = 0; i < phrase.length; i++) {
                if (text[anchor] == phrase[i] && fitsAt(text, phrase, anchor - i, slop)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean fitsAt(int[] text, int[] phrase, int start, int slop) {
        BitSet taken = new BitSet();
        for (int i = 0; i < phrase.length; i++) {
            int last = Math.min(start + i + slop, text.length - 1);
            int position = Math.max(0, start + i);
            while (position <= last && (text[position] != phrase[i] || taken.get(position))) {
                position++;
            }
            if (position > last) {
                return false;
            }
            taken.set(position);
        }
        return true;
    }

    /** Keeps a length exact below 40, and from there four significant bits of what exceeds 24. */
    private static int rounded(int length) {
        if (length < 40) {
            return length;
        }
        int unit = Integer.highestOneBit(length - 24) / 8;
        return 24 + (length - 24) / unit * unit;
    }

    private static int[] byPosition(List<int[]> values) {
        IntStream.Builder words = IntStream.builder();
        for (int value = 0; value < values.size(); value++) {
            for (int gap = 0; value > 0 && gap < POSITION_GAP; gap++) {
                words.add(-1);
            }
            Arrays.stream(values.get(value)).forEach(words);
        }
        return words.build().toArray();
    }

    private double[] constant(float score, IntPredicate matches) {
        return IntStream.range(0, size)
                .mapToDouble(document -> matches.test(document) ? score : MISS)
                .toArray();
    }
}
