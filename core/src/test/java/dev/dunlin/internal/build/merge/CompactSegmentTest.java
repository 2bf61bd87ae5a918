package dev.dunlin.internal.build.merge;

import static dev.dunlin.internal.build.merge.SegmentFixture.search;
import static dev.dunlin.internal.build.merge.SegmentFixture.whole;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.format.compact.CompactOptions;
import dev.dunlin.internal.format.compact.cache.PostingsCache;
import dev.dunlin.internal.format.compact.skips.SkipShape;
import dev.dunlin.internal.format.sealed.SealedSegment;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Norms;
import java.io.IOException;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompactSegmentTest {
    private static final List<String> SAYINGS =
            List.of("los angeles", "hong kong hong kong", "bora bora island", "the quick brown fox jumps over dogs");

    @TempDir
    Path folder;

    private SegmentFixture fixture;

    @BeforeEach
    void open() {
        fixture = new SegmentFixture(folder);
    }

    @AfterEach
    void close() {
        fixture.close();
    }

    /** Random words, among which some nearly always come together. Several values put positions past the length. */
    private Segment corpus(Random random, int documents, boolean severalValues) {
        LiveSegment live = fixture.live(false);
        for (int i = 0; i < documents; i++) {
            String text = random.ints(1 + random.nextInt(random.nextInt(200) == 0 ? 2000 : 12), 0, 11)
                    .mapToObj(bits -> random.nextInt(12) == 0 ? saying(random) : "w" + random.nextInt(1 << bits))
                    .collect(Collectors.joining(severalValues && i % 7 == 0 ? "\",\"" : " "));
            fixture.add(live, "id" + i, "{\"" + (i % 100 == 0 ? "rare" : "text") + "\":[\"" + text + "\"]}");
        }
        return live.view();
    }

    private static String saying(Random random) {
        String saying = SAYINGS.get(random.nextInt(SAYINGS.size()));
        return random.nextInt(20) == 0 ? saying.substring(0, saying.indexOf(' ')) : saying;
    }

    /** Returns every posting of every word, with its positions. */
    private static List<String> dump(Segment segment) {
        List<String> lines = new ArrayList<>();
        Scratch scratch = new Scratch();
        PositionRuns runs = new PositionRuns();
        int[] documents = new int[Blocks.BUFFER];
        for (String name : List.of("rare", "text")) {
            SegmentField field = segment.field(name);
            for (TermCursor terms = field.terms(); terms.next(); scratch.recycle()) {
                Postings list = field.postings(terms.entry(), new Norms().set(Bm25.DEFAULT, 9), scratch);
                StringBuilder line = new StringBuilder(name + ":" + terms.term());
                for (int count; (count = list.next(0, documents)) > 0; ) {
                    list.locate(Blocks.ALL_SLOTS, count, runs);
                    for (int i = 0; i < count; i++) {
                        int[] positions = new int[runs.counts[i]];
                        list.positions(runs, i, positions, 0);
                        line.append(' ').append(documents[i]).append(Arrays.toString(positions));
                    }
                }
                lines.add(line.toString());
            }
        }
        return lines;
    }

    private static String query(Random random) {
        String[] words = (saying(random) + " w" + random.nextInt(4) + " " + saying(random) + " w" + random.nextInt(900))
                .split(" ", -1);
        int from = random.nextInt(words.length);
        List<String> some = Arrays.asList(words).subList(from, Math.min(words.length, from + 1 + random.nextInt(3)));
        return switch (random.nextInt(5)) {
            case 0 -> "+" + String.join(" +", some);
            case 1 -> "\"" + String.join(" ", some) + "\"";
            case 2 -> "\"" + String.join(" ", some) + "\"~2";
            case 3 -> "w1 -" + String.join(" ", some);
            default -> String.join(" ", some);
        };
    }

    @ParameterizedTest
    @CsvSource({"1, 64, 10, 32, 256", "2, 2, 3, 5, 20", "3, 512, 0, 256, 1", "4, 7, 1, 1, 300"})
    void everyShapeHoldsTheSamePostingsAndGivesTheSameAnswers(
            int seed, int quantum, int height, int words, int threshold) throws IOException {
        Random random = new Random(seed);
        List<SegmentView> live = List.of(whole(corpus(random, 3000, seed % 2 == 0)));
        CompactOptions options = new CompactOptions(new SkipShape(quantum, height), words, threshold, 8, 4);
        SealedSegment compact = fixture.compact(live, options, new PostingsCache(0));
        compact.verify();
        assertTrue(compact.sectionBytes().get("shared documents") > 0);
        List<String> postings = dump(live.getFirst().segment());
        assertEquals(postings, dump(compact));
        assertEquals(postings, dump(fixture.merge(List.of(whole(compact)))));
        for (int round = 0; round < 60; round++) {
            String query = query(random);
            assertEquals(search(live, query), search(List.of(whole(compact)), query), query);
        }
    }

    @Test
    void eachTechniqueIsUsedOnlyWhereItSavesBytes() throws IOException {
        List<SegmentView> live = List.of(whole(corpus(new Random(5), 5000, false)));
        CompactOptions usual = CompactOptions.DEFAULT;
        SealedSegment factored = fixture.compact(live, usual, new PostingsCache(0));
        SealedSegment plain =
                fixture.compact(live, new CompactOptions(usual.skips(), 32, 256, 32, 0), new PostingsCache(0));
        assertEquals(0, plain.sectionBytes().get("shared documents"));
        assertTrue(factored.fileBytes() < plain.fileBytes());
        long columns = plain.sectionBytes().get("columns");
        assertTrue(plain.fileBytes() - columns < (fixture.merge(live).fileBytes() - columns) * 0.75);
        assertEquals(
                factored.fileBytes(),
                factored.sectionBytes().values().stream()
                        .mapToLong(size -> size)
                        .sum());
        assertTrue(factored.sectionBytes().values().stream().allMatch(size -> size >= 0));
    }

    @Test
    void aLoneFastSegmentNeedsNoDraftAndGivesTheSameBytes() throws IOException {
        SegmentView live = whole(corpus(new Random(9), 1500, true));
        SegmentView fast = whole(fixture.merge(List.of(whole(fixture.merge(List.of(live))))));
        assertTrue(compactsThroughADraft(live, "drafted"));
        assertFalse(compactsThroughADraft(fast, "direct"));
        assertEquals(-1, Files.mismatch(folder.resolve("drafted"), folder.resolve("direct")));
    }

    private boolean compactsThroughADraft(SegmentView source, String name) throws IOException {
        AtomicBoolean seen = new AtomicBoolean();
        SegmentMerger.merge(List.of(source), Bm25.DEFAULT, CompactOptions.DEFAULT, fixture.directory, name, () -> {
            seen.compareAndSet(false, Files.exists(folder.resolve(name + ".draft.tmp")));
            return false;
        });
        return seen.get();
    }

    @Test
    void aMergeCancelledAtAnyStepLeavesNoFile() throws IOException {
        List<SegmentView> live = List.of(whole(corpus(new Random(6), 3000, false)));
        for (int steps = 1; fixture.directory.list().isEmpty(); steps *= 3) {
            AtomicInteger left = new AtomicInteger(steps);
            try {
                SegmentMerger.merge(
                        live,
                        Bm25.DEFAULT,
                        CompactOptions.DEFAULT,
                        fixture.directory,
                        "x",
                        () -> left.decrementAndGet() < 0);
                assertEquals(List.of("x"), fixture.directory.list());
                assertTrue(steps > 16);
            } catch (CancellationException e) {
                assertEquals(List.of(), fixture.directory.list());
            }
        }
    }

    @Test
    void theCacheHoldsWhatIsAskedForAgainAndFollowsAChangeOfDemand() throws IOException {
        List<SegmentView> live = List.of(whole(corpus(new Random(7), 5000, false)));
        PostingsCache cache = new PostingsCache(8000);
        List<SegmentView> compact = List.of(whole(fixture.compact(live, CompactOptions.DEFAULT, cache)));
        search(compact, "text:w0");
        cache.settle();
        assertEquals(0, cache.figures().lists());
        Searcher searcher = new Searcher();
        Snapshot snapshot = new Snapshot(compact, "standard", Bm25.DEFAULT);
        for (String word : List.of("w2", "w3", "w4", "w5", "w6", "w7", "w8", "w9")) {
            byte[] query = SegmentFixture.utf8("text:" + word);
            for (int round = 0; round < 3000; round++) {
                searcher.search(snapshot, query, 0, query.length, 1, false, Searcher.NO_DEADLINE);
                if (round % 500 == 5) {
                    cache.settle();
                }
            }
            cache.settle();
            long hits = cache.figures().hits();
            searcher.search(snapshot, query, 0, query.length, 1, false, Searcher.NO_DEADLINE);
            assertEquals(hits + 1, cache.figures().hits(), word + ": " + cache.figures());
            assertTrue(cache.figures().bytes() <= 8000);
        }
        assertTrue(cache.figures().evictions() > 0);
    }

    @Test
    void readersGetRightAnswersWhileListsComeAndGoAndAClosedSegmentLeavesNothing() throws Exception {
        List<SegmentView> live = List.of(whole(corpus(new Random(8), 5000, false)));
        PostingsCache cache = new PostingsCache(20_000);
        SegmentMerger.merge(live, Bm25.DEFAULT, CompactOptions.DEFAULT, fixture.directory, "x", () -> false);
        List<Searcher> searchers = Stream.generate(Searcher::new).limit(3).toList();
        Snapshot expected = new Snapshot(live, "standard", Bm25.DEFAULT);
        try (SealedSegment segment = SealedSegment.open(fixture.directory, "x", cache);
                var threads = Executors.newFixedThreadPool(3)) {
            Snapshot snapshot = new Snapshot(List.of(whole(segment)), "standard", Bm25.DEFAULT);
            var readers = IntStream.range(0, 3)
                    .mapToObj(reader -> threads.submit(() -> {
                        Random random = new Random(reader);
                        for (int round = 0; round < 200; round++) {
                            String query = query(random);
                            assertEquals(
                                    best(searchers.get(reader), expected, query),
                                    best(searchers.get(reader), snapshot, query),
                                    query);
                            cache.settle();
                        }
                    }))
                    .toList();
            for (var reader : readers) {
                reader.get();
            }
            assertTrue(
                    cache.figures().hits() > 0 && cache.figures().evictions() > 0,
                    cache.figures().toString());
        }
        try {
            assertEquals(0, cache.figures().bytes(), "an idle searcher still holds a list");
        } finally {
            Reference.reachabilityFence(searchers);
        }
    }

    private static String best(Searcher searcher, Snapshot snapshot, String query) {
        byte[] bytes = SegmentFixture.utf8(query);
        searcher.search(snapshot, bytes, 0, bytes.length, 5, true, Searcher.NO_DEADLINE);
        return searcher.total()
                + IntStream.range(0, searcher.hitCount())
                        .mapToObj(rank -> " " + searcher.score(rank))
                        .collect(Collectors.joining());
    }
}
