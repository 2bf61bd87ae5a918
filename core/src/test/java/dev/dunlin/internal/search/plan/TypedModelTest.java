package dev.dunlin.internal.search.plan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.plan.RandomLayouts.Layout;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random texts on random words, which are often near, starts or joins of each other. The best hits must be the start of a
 * ranking that skips nothing, on any layout. Where words are taken as they are, a model gives the scores.
 */
class TypedModelTest {
    private static final int SLOP = 12;

    private record Article(List<String> title, List<String> text) {}

    @TempDir
    Path folder;

    private final Searcher searcher = new Searcher();
    private final RequestRunner runner = new RequestRunner(new Searcher());
    private final RequestRunner sharing = new RequestRunner(OracleTrial.sharing());
    private Random random;
    private List<String> vocabulary;
    private List<Article> articles;

    @Test
    void agreesWithTheModelAndSkipsNoHit() throws IOException {
        trial(1, 1000, 25);
    }

    @Test
    @Tag("long")
    void agreesOnMoreSeeds() throws IOException {
        for (int seed = 2; seed < 12; seed++) {
            trial(seed, seed % 3 == 0 ? 20_000 : 300 * seed, 100);
        }
    }

    private void trial(int seed, int size, int queries) throws IOException {
        random = new Random(seed);
        vocabulary = Stream.generate(() -> letters(2 + random.nextInt(7)))
                .distinct()
                .limit(3000)
                .toList();
        articles = Stream.generate(() -> new Article(words(1 + random.nextInt(4)), words(5 + random.nextInt(34))))
                .limit(size)
                .toList();
        List<Map.Entry<String, String>> documents = IntStream.range(0, size)
                .mapToObj(i -> Map.entry(
                        "" + i,
                        "{\"title\":\"%s\",\"text\":\"%s\",\"rank\":%d}"
                                .formatted(
                                        String.join(" ", articles.get(i).title),
                                        String.join(" ", articles.get(i).text),
                                        i % 100)))
                .toList();
        try (SegmentFactory factory = new SegmentFactory(folder, Bm25.DEFAULT)) {
            List<Layout> layouts = new RandomLayouts(random, factory, documents).layouts(1);
            for (int i = 0; i < queries; i++) {
                SearchRequest request = request();
                List<Answer.Hit> whole = everyMatch(layouts.getFirst(), request);
                for (Layout layout : layouts) {
                    String context = "seed " + seed + ", " + layout.name() + ", query " + i + ": " + request.query();
                    checkBest(
                            layout, request, layout.deleted().isEmpty() ? whole : everyMatch(layout, request), context);
                }
                checkScores(
                        layouts.getFirst(),
                        someWords().stream().distinct().limit(3).toList());
            }
        }
    }

    private String letters(int count) {
        return random.ints(count, 0, 5)
                .mapToObj(i -> "bcdkl".substring(i, i + 1))
                .collect(Collectors.joining());
    }

    private List<String> words(int count) {
        return Stream.generate(() -> vocabulary.get((int) Math.pow(vocabulary.size(), random.nextDouble()) - 1))
                .limit(count)
                .toList();
    }

    private List<String> someWords() {
        Article any = articles.get(random.nextInt(articles.size()));
        return switch (random.nextInt(3)) {
            case 0 -> any.title;
            case 1 -> any.text.subList(0, 1 + random.nextInt(5));
            default -> words(1 + random.nextInt(random.nextInt(4) == 0 ? 40 : 7));
        };
    }

    private SearchRequest request() {
        String text = someWords().stream()
                .map(word -> switch (random.nextInt(12)) {
                    case 0 -> letters(1) + word.substring(1) + " ";
                    case 1 -> word;
                    case 2 -> word + " the ";
                    case 3 -> random.nextInt(3) == 0 ? '"' + word + "\" " : word + " " + random.nextInt(100) + " ";
                    default -> word + " ";
                })
                .collect(Collectors.joining());
        SearchRequest request = SearchRequest.of(text.substring(0, Math.max(1, text.length() - random.nextInt(5))))
                .withText(true)
                .withPrefix(random.nextBoolean())
                .withAllWords(random.nextInt(6) == 0)
                .withFields(false);
        return random.nextInt(4) == 0 ? request.withFilter("rank:<" + (random.nextBoolean() ? 2 : 70)) : request;
    }

    /** Reads the matches in order, with no floor. */
    private List<Answer.Hit> everyMatch(Layout layout, SearchRequest request) {
        Evaluation query = searcher.prepare(layout.snapshot(), request, List.of(), Searcher.NO_DEADLINE);
        List<Answer.Hit> hits = new ArrayList<>();
        for (int segment = 0; segment < layout.snapshot().segments().size(); segment++) {
            for (Matches matches = query.matches(segment, true); matches != null && matches.next(0); ) {
                for (int i = 0; i < matches.count(); i++) {
                    hits.add(new Answer.Hit(
                            "" + (layout.snapshot().base(segment) + matches.documents[i]), (float) matches.scores[i]));
                }
            }
        }
        hits.sort(Comparator.comparingDouble(hit -> -hit.score()));
        return hits;
    }

    private void checkBest(Layout layout, SearchRequest request, List<Answer.Hit> ranking, String context) {
        for (int limit : List.of(1, 10, 100)) {
            SearchRequest page = request.withLimit(limit).withTotal(limit == 10).withExplain(limit == 1);
            boolean shares = limit == (request.query().length() % 2 == 0 ? 10 : 100);
            SearchResult result = (shares ? sharing : runner).run(layout.snapshot(), page, Searcher.NO_DEADLINE);
            List<Answer.Hit> hits = result.hits().stream()
                    .map(hit -> new Answer.Hit(hit.id(), hit.score()))
                    .toList();
            assertEquals(ranking.subList(0, Math.min(limit, ranking.size())), hits, context);
            assertEquals(ranking.size(), result.total().orElse(ranking.size()), context);
        }
    }

    /** The model knows how near a pair stands only if it is adjacent or absent, so it gives a range. */
    private void checkScores(Layout layout, List<String> words) {
        SearchRequest request =
                SearchRequest.of(String.join(" ", words)).withText(true).withTypos(false);
        double[] weights = words.stream().mapToDouble(this::weight).toArray();
        double titleLength =
                articles.stream().mapToInt(each -> each.title.size()).average().orElseThrow();
        double textLength =
                articles.stream().mapToInt(each -> each.text.size()).average().orElseThrow();
        List<String> known = words.stream().filter(word -> weight(word) != 1).toList();
        List<Answer.Hit> hits = everyMatch(layout, request);
        assertEquals(
                articles.stream()
                        .filter(each ->
                                !Collections.disjoint(each.title, words) || !Collections.disjoint(each.text, words))
                        .count(),
                hits.size());
        for (Answer.Hit hit : hits) {
            Article article = articles.get(Integer.parseInt(hit.id()));
            int tier = 0;
            double sum = 0;
            for (int i = 0; i < words.size(); i++) {
                double count = 3 * normalized(article.title, words.get(i), titleLength)
                        + normalized(article.text, words.get(i), textLength);
                tier += count > 0 ? 1 : 0;
                sum += weights[i] / DoubleStream.of(weights).sum() * count / (1 + count);
            }
            double share = known.size() / (double) article.title.size();
            sum += article.title.containsAll(known) ? 4 * (0.35 + 0.65 * share * share) : 0;
            double fraction = (hit.score() - tier) * 6.5 / 0.99;
            double least = sum + nearness(article, words, weights, 0);
            double most = sum + nearness(article, words, weights, SLOP);
            assertTrue(fraction > least - 1e-4 && fraction < most + 1e-4, () -> words + " in " + article + ": " + hit);
        }
    }

    private double weight(String word) {
        long frequency = Math.max(
                articles.stream().filter(each -> each.title.contains(word)).count(),
                articles.stream().filter(each -> each.text.contains(word)).count());
        return frequency == 0 ? 1 : Math.log(1 + (articles.size() - frequency + 0.5) / (frequency + 0.5));
    }

    private static double normalized(List<String> field, String word, double averageLength) {
        return Collections.frequency(field, word) / (1.2 * (0.25 + 0.75 * field.size() / averageLength));
    }

    private static double nearness(Article article, List<String> words, double[] weights, int slop) {
        double score = 0;
        double total = 0;
        for (int i = 1; i < words.size(); i++) {
            List<String> pair = words.subList(i - 1, i + 1);
            double weight = weights[i - 1] + weights[i];
            score += weight * (isNear(article.title, pair, slop) ? 1.5 : isNear(article.text, pair, slop) ? 0.15 : 0);
            total += weight;
        }
        return total == 0 ? 0 : score / total;
    }

    private static boolean isNear(List<String> field, List<String> pair, int slop) {
        return IntStream.range(0, field.size())
                .filter(at -> field.get(at).equals(pair.getFirst()))
                .anyMatch(at -> field.subList(Math.max(0, at + 1 - slop), Math.min(field.size(), at + 2 + slop))
                        .contains(pair.getLast()));
    }
}
