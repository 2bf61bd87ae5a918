package dev.dunlin.internal.build.merge;

import static dev.dunlin.internal.build.merge.SegmentFixture.search;
import static dev.dunlin.internal.build.merge.SegmentFixture.utf8;
import static dev.dunlin.internal.build.merge.SegmentFixture.whole;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.format.compact.CompactOptions;
import dev.dunlin.internal.format.compact.cache.PostingsCache;
import dev.dunlin.internal.format.sealed.SealedSegment;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.IdKey;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SegmentMergerTest {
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
        assertEquals(0, fixture.pool.bytesInUse());
    }

    private static String randomJson(Random random) {
        String text = random.ints(random.nextInt(random.nextInt(100) == 0 ? 8000 : 30), 0, 12)
                .mapToObj(bits -> "w" + random.nextInt(1 << bits))
                .collect(Collectors.joining(" "));
        return "{\"" + (random.nextInt(20) == 0 ? "rare" : "text") + "\":\"" + text + "\"}";
    }

    private Segment randomLive(Random random, int count) {
        LiveSegment live = fixture.live(true);
        for (int i = 0; i < count; i++) {
            fixture.add(live, "id" + i, randomJson(random));
        }
        return live.view();
    }

    private SealedSegment mergeInto(boolean compact, List<SegmentView> sources) throws IOException {
        return compact
                ? fixture.compact(sources, CompactOptions.DEFAULT, new PostingsCache(0))
                : fixture.merge(sources);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void aMergeKeepsTheLastVersionOfEachIdInWritingOrder(int seed) throws IOException {
        Random random = new Random(seed);
        Map<String, String> model = new LinkedHashMap<>();
        List<SegmentView> sources = new ArrayList<>();
        for (int source = 0; source < 5; source++) {
            LiveSegment live = fixture.live(true);
            for (int left = random.nextInt(1500); left > 0; left--) {
                String id = "é".repeat(random.nextInt(3) * 200) + random.nextInt(seed == 1 ? 50_000 : 1500);
                model.remove(id);
                model.put(id, randomJson(random));
                fixture.add(live, id, model.get(id));
            }
            sources.add(whole(
                    random.nextBoolean() ? live.view() : mergeInto(random.nextBoolean(), List.of(whole(live.view())))));
        }
        SealedSegment merged = mergeInto(seed == 2, IdKeys.deleteOlderVersions(sources));

        merged.verify();
        assertEquals(model.size(), merged.documentCount());
        assertEquals(
                merged.fileBytes(),
                merged.sectionBytes().values().stream().mapToLong(size -> size).sum());
        LiveSegment rebuilt = fixture.live(false);
        ByteRun bytes = new ByteRun();
        Scratch scratch = new Scratch();
        model.forEach((id, json) -> {
            int document = rebuilt.documentCount();
            assertEquals(document, merged.find(utf8(id), 0, utf8(id).length));
            assertEquals(-1, merged.find(utf8(id + "x"), 0, utf8(id).length + 1));
            merged.readId(document, bytes);
            assertEquals(id, bytes.toString());
            assertTrue(merged.readSource(document, bytes, scratch));
            assertEquals(json, bytes.toString());
            fixture.add(rebuilt, id, json);
        });
        for (String query : List.of("w0", "w7 w900", "\"w0 w1\"", "+w3 +w40", "rare:*")) {
            assertEquals(search(List.of(whole(rebuilt.view())), query), search(List.of(whole(merged)), query));
        }
    }

    @Test
    void idsWithOneHashStayApart() throws IOException {
        Map<Integer, String> seen = new HashMap<>();
        String first = null;
        String second = "";
        for (int i = 0; first == null; i++) {
            second = "id" + i;
            first = seen.put(IdKey.hash(utf8(second), 0, second.length()), second);
        }
        LiveSegment live = fixture.live(false);
        for (String id : List.of(first, second, first)) {
            fixture.add(live, id, "{}");
        }
        SealedSegment merged = fixture.merge(IdKeys.deleteOlderVersions(List.of(whole(live.view()))));
        assertEquals(0, merged.find(utf8(second), 0, second.length()));
        assertEquals(1, merged.find(utf8(first), 0, first.length()));
    }

    @Test
    void mergingAwayEveryDocumentLeavesAnEmptySegment() throws IOException {
        Deletions.Editor editor = Deletions.NONE.edit();
        IntStream.range(0, 300).forEach(editor::delete);
        SealedSegment merged = fixture.merge(List.of(new SegmentView(randomLive(new Random(8), 300), editor.build())));
        merged.verify();
        assertEquals(List.of(), merged.fields());
        assertEquals(List.of("0"), search(List.of(whole(merged)), "* w0 id:id1"));
    }

    @Test
    void aViewDoesNotShowLaterDocuments() {
        LiveSegment live = fixture.live(true);
        fixture.add(live, "a", "{\"text\":\"red fox\"}");
        List<SegmentView> early = List.of(whole(live.view()));
        List<String> before = search(early, "red hen title:hen");
        for (int i = 0; i < 5000; i++) {
            fixture.add(live, i == 0 ? "a" : "b" + i, "{\"text\":\"red red hen w" + i + "\",\"title\":\"hen\"}");
        }
        assertEquals("1", before.getFirst());
        assertEquals(before, search(early, "red hen title:hen"));
        assertEquals(0, early.getFirst().segment().find(utf8("a"), 0, 1));
    }

    @Test
    void aCancelledMergeLeavesNoFile() throws IOException {
        List<SegmentView> sources = List.of(whole(randomLive(new Random(9), 2000)));
        AtomicInteger calls = new AtomicInteger();
        assertThrows(
                CancellationException.class,
                () -> SegmentMerger.merge(
                        sources, Bm25.DEFAULT, fixture.directory, "x", () -> calls.incrementAndGet() > 20));
        assertEquals(List.of(), fixture.directory.list());
    }

    @Test
    void aDamagedSegmentGivesTheRightAnswerOrAnErrorThatNamesIt() throws IOException {
        Random random = new Random(10);
        Segment live = randomLive(random, 4000);
        String query = "w0 w77 \"w1 w2\"";
        List<String> expected = search(List.of(whole(live)), query);
        Path path = folder.resolve(fixture.write(List.of(whole(live))));
        byte[] good = Files.readAllBytes(path);
        int answered = 0;
        for (int at = 20; at < good.length - 16_384; at += 16_384) {
            byte[] bad = good.clone();
            bad[at] ^= 4;
            Files.write(path, bad);
            try (SealedSegment segment =
                    SealedSegment.open(fixture.directory, path.getFileName().toString())) {
                assertThrows(DunlinException.class, segment::verify);
                assertEquals(expected, search(List.of(whole(segment)), query));
                answered++;
            } catch (DunlinException e) {
                assertTrue(e.getMessage().startsWith(path + " is damaged at byte "), e.getMessage());
            }
        }
        assertTrue(answered > 0 && answered < good.length / 16_384 - 1, "answered " + answered);
    }

    @Test
    void pairsStayWithinTheirBudgetAndChangeNoPhrasesAnswer() throws IOException {
        Random random = new Random(12);
        List<SegmentView> plain = new ArrayList<>();
        for (int source = 0; source < 3; source++) {
            plain.add(whole(fixture.merge(List.of(whole(randomLive(random, 3000))))));
        }
        SealedSegment merged = fixture.merge(plain);
        merged.verify();
        long pairBytes = merged.sectionBytes().get("pairs");
        long wordBytes = merged.sectionBytes().get("postings");
        assertTrue(pairBytes > wordBytes / 20 && pairBytes < wordBytes / 5, pairBytes + " of " + wordBytes);
        for (int round = 0; round < 400; round++) {
            String query = random.ints(2 + random.nextInt(4), 0, 7)
                    .mapToObj(bits -> "w" + random.nextInt(1 << bits))
                    .collect(Collectors.joining(" ", "\"", "\""));
            assertEquals(search(plain, query), search(List.of(whole(merged)), query), query);
        }
    }

    @Test
    void helperThreadsWriteTheBytesThatOneThreadDoesAndAFailureAmongThemLeavesNoFile() throws IOException {
        Random random = new Random(13);
        List<SegmentView> sources = new ArrayList<>();
        for (int source = 0; source < 3; source++) {
            sources.add(whole(fixture.merge(List.of(whole(randomLive(random, 2000))))));
        }
        String alone = fixture.write(sources);
        try (ExecutorService helpers = Executors.newFixedThreadPool(3)) {
            SegmentMerger.merge(
                    sources, Bm25.DEFAULT, _ -> true, null, fixture.directory, "helped", () -> false, helpers);
            assertEquals(-1, Files.mismatch(folder.resolve(alone), folder.resolve("helped")));

            List<String> files = fixture.directory.list();
            AtomicInteger tasks = new AtomicInteger();
            Executor failing = task -> {
                if (tasks.incrementAndGet() == 2) {
                    throw new OutOfMemoryError("no thread");
                }
                helpers.execute(task);
            };
            assertThrows(
                    OutOfMemoryError.class,
                    () -> SegmentMerger.merge(
                            sources, Bm25.DEFAULT, _ -> true, null, fixture.directory, "x", () -> false, failing));
            assertEquals(files, fixture.directory.list());
        }
    }
}
