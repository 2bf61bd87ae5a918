package dev.dunlin.internal.index.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.format.sealed.SealedSegment;
import dev.dunlin.internal.format.store.BlockStore;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.engine.Model.Change;
import dev.dunlin.internal.index.writer.Tuning;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.Document;
import dev.dunlin.model.Durability;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SegmentStats;
import dev.dunlin.model.Vocabulary;
import dev.dunlin.model.Write;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The work that the writer hands to other threads under load: analyzing chunks of a batch, and syncing the log. */
class HandOverTest {
    private static final String SYNCER = "dunlin-syncer";
    private static final String WRITER = "dunlin-writer";

    private final FakeDisk disk = new FakeDisk();
    private final List<WriteBatch> answered = new ArrayList<>();

    private static Tuning tuning(long logCost, long burstNs, long handOverBytes) {
        return tuning(logCost, burstNs, handOverBytes, 1 << 30);
    }

    private static Tuning tuning(long logCost, long burstNs, long handOverBytes, long smallMergeBytes) {
        return new Tuning(
                Durability.SYNC,
                256 << 20,
                logCost,
                logCost,
                1 << 20,
                smallMergeBytes,
                0,
                Rig.MANUAL.tiers(),
                burstNs,
                handOverBytes,
                2);
    }

    private static Tuning handingOver(long bytes) {
        return tuning(1 << 30, 0, bytes);
    }

    private void submit(Rig rig, List<Change> changes) {
        assertTrue(rig.engine.submit(rig.index(), Model.batch(changes), answered::add));
    }

    private static String words(SplittableRandom random, int most) {
        return random.ints(random.nextInt(most), 1, 12)
                .mapToObj(bits -> (bits == 11 ? "Überlangerwortanfang" : "Runs") + random.nextInt(1 << bits))
                .collect(Collectors.joining(" the ", "\"", "\""));
    }

    private static Change randomChange(SplittableRandom random) {
        String id = "d" + random.nextInt(300);
        String json = "{\"text\":[%s,%s],\"title\":%s,\"size\":%d,\"v\":{\"t%d\":%d,\"u\":2},\"f%d\":%s}"
                .formatted(
                        words(random, random.nextInt(100) == 0 ? 2000 : 40),
                        words(random, 5),
                        words(random, 6),
                        random.nextInt(9),
                        random.nextInt(9),
                        random.nextInt(900),
                        random.nextInt(20),
                        words(random, 2));
        return switch (random.nextInt(100)) {
            case 0 -> Change.deleteWord("runs" + random.nextInt(500));
            case 1, 2 -> new Change(id, "{broken", null);
            case 3 -> new Change(id, json, null, new Model.Condition(Versions.ABSENT, null));
            case 4, 5, 6, 7 -> Change.delete(id);
            default -> new Change(id, json, null);
        };
    }

    /** Returns each record's result, the answers of the live segment, and the bytes that it is sealed into. */
    private static List<Object> outcome(long seed, long handOverBytes) {
        SplittableRandom random = new SplittableRandom(seed);
        List<Object> outcome = new ArrayList<>();
        try (Rig rig = new Rig(new FakeDisk(), handingOver(handOverBytes))) {
            Schema schema = Schema.parse(
                    "{\"fields\":{\"v\":\"sparse\",\"title\":{\"type\":\"text\",\"analyzer\":\"english\",\"pairs\":2}}}");
            rig.steps.await(rig.engine.declare(rig.index(), schema));
            for (int round = 0; round < 10; round++) {
                WriteBatch batch = rig.write(
                        rig.index(),
                        Stream.generate(() -> randomChange(random))
                                .limit(random.nextInt(1, 150))
                                .toList());
                assertNull(batch.failure());
                batch.errors().forEach((record, error) -> outcome.add(record + " " + error.kind()));
                IntStream.range(0, batch.size()).forEach(record -> outcome.add(batch.removed(record)));
            }
            try (IndexSnapshot held = rig.index().acquire()) {
                for (String query : List.of("runs0 runs7", "\"the runs1\"", "v:t3")) {
                    SearchResult result = new RequestRunner(new Searcher())
                            .run(held.snapshot(), SearchRequest.of(query), Searcher.NO_DEADLINE);
                    assertEquals(10, result.hits().size(), query);
                    result.hits().forEach(hit -> outcome.add(hit.id() + " " + hit.score()));
                }
            }
            rig.merge();
            ByteRun file = rig.disk.bytes(
                    Rig.NAME, rig.disk.files(Rig.NAME, ".segment").getFirst());
            outcome.add(ByteBuffer.wrap(file.array(), 0, file.length()));
        }
        return outcome;
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void chunksIndexExactlyWhatSingleRecordsDo(long seed) {
        assertEquals(outcome(seed, 1 << 30), outcome(seed, 400 * seed));
    }

    /** The writer then analyzes a chunk's other documents again, while another thread is analyzing the next chunk. */
    @Test
    void rejectionsOnRealThreadsChangeNoOtherDocument(@TempDir Path folder) {
        Schema schema = Schema.parse("{\"fields\":{\"t\":{\"type\":\"text\",\"analyzer\":\"english\",\"pairs\":1}}}");
        List<List<Vocabulary>> outcomes = new ArrayList<>();
        try (Dunlin dunlin = Dunlin.open(folder)) {
            for (boolean conflicts : List.of(false, true)) {
                Index index = dunlin.createIndex(
                        "with-" + conflicts, IndexOptions.defaults().withSchema(schema));
                SplittableRandom random = new SplittableRandom(1);
                List<Write> writes = new ArrayList<>();
                for (int id = 0; id < 8000; id++) {
                    Write put = Write.put(Document.of("d" + id, "{\"t\":" + words(random, 40) + "}"));
                    writes.addAll(conflicts && id % 100 == 0 ? List.of(put, put.ifAbsent()) : List.of(put));
                }
                assertEquals(conflicts ? 80 : 0, index.write(writes).rejected().size());
                outcomes.add(index.vocabulary());
            }
        }
        assertEquals(outcomes.getFirst(), outcomes.getLast());
    }

    @Test
    void aChunkThatWasAnalyzedBeforeADeclarationIsParsedAgain() {
        try (Rig rig = new Rig(disk, handingOver(20))) {
            Model model = Model.EMPTY.withTag();
            rig.steps.paused.add(WRITER);
            var _ = rig.engine.declare(rig.index(), model.schema());
            List<Change> puts = model.typed(Rig.puts(0, 9, "oak"));
            submit(rig, puts);
            assertTrue(rig.steps.step(), "an analyzer has work");
            rig.steps.settle();
            rig.steps.paused.clear();
            rig.steps.settle();
            assertEquals(model.after(puts), rig.contents());
        }
    }

    /** Leaves two batches with the syncer, and a third applied behind them. */
    private void overlap(Rig rig) {
        rig.write(Change.put("first", "oak"));
        rig.steps.paused.add(SYNCER);
        submit(rig, Rig.puts(0, 2, "oak"));
        submit(rig, Rig.puts(2, 4, "oak"));
        rig.steps.settle();
        submit(rig, List.of(Change.delete("first"), Change.put("d0", "elm")));
        rig.steps.settle();
        assertEquals(0, rig.engine.activity().queuedBytes());
        assertEquals(List.of(), answered);
        assertEquals(List.of("first"), rig.ids());
    }

    @Test
    void aGroupIsAppliedDuringTheSyncBeforeItAndShowsOnlyAfterItsOwn() {
        SplittableRandom random = new SplittableRandom(1);
        Set<List<String>> seenAtSyncs = new LinkedHashSet<>();
        List<List<String>> states = List.of(
                List.of("first"),
                List.of("first", "d0", "d1"),
                List.of("first", "d0", "d1", "d2", "d3"),
                List.of("d1", "d2", "d3", "d0"));
        List<Map.Entry<Integer, FakeDisk>> cuts = new ArrayList<>();
        try (Rig rig = new Rig(disk, handingOver(20))) {
            overlap(rig);
            disk.beforeStep = () -> IntStream.range(0, 20)
                    .forEach(_ -> cuts.add(Map.entry(answered.size(), disk.afterPowerCut(random))));
            disk.failSync = () -> {
                seenAtSyncs.add(rig.ids());
                return false;
            };
            rig.steps.paused.clear();
            rig.steps.settle();
            disk.beforeStep.run();
            assertEquals(List.of(states.get(0), states.get(2)), List.copyOf(seenAtSyncs));
            assertEquals(
                    List.of(2L, 3L, 4L),
                    answered.stream().map(WriteBatch::sequence).toList());
            assertEquals(states.get(3), rig.ids());
        }
        for (Map.Entry<Integer, FakeDisk> cut : cuts) {
            try (Rig rig = new Rig(cut.getValue(), Rig.MANUAL)) {
                assertTrue(
                        states.indexOf(rig.ids()) >= cut.getKey(), rig.ids() + " after " + cut.getKey() + " answers");
            }
        }
    }

    @Test
    void aFailedSyncFailsTheGroupBehindItToo() {
        try (Rig rig = new Rig(disk, handingOver(20))) {
            overlap(rig);
            int syncs = disk.syncs;
            disk.failSync = () -> disk.syncs == syncs + 1;
            rig.steps.paused.clear();
            rig.steps.settle();
            assertEquals(
                    3,
                    answered.stream().filter(batch -> batch.failure() != null).count());
            assertEquals(List.of("first"), rig.ids());
            disk.failSync = () -> false;
            rig.steps.pass(2);
            assertNull(rig.write(Change.put("last", "oak")).failure());
            assertEquals(List.of("first", "d0", "d1", "d2", "d3", "last"), rig.ids());
            assertEquals(0, disk.retriedSyncs);
        }
    }

    @Test
    void aBurstIsSealedInLargerSegmentsAndMergedOnceWhenItEnds() {
        try (Rig rig = new Rig(disk, tuning(1000, 3_000_000_000L, 1 << 30))) {
            for (int id = 0; id < 200; id += 2) {
                rig.write(rig.index(), Rig.puts(id, id + 2, "oak"));
            }
            List<Long> sizes = rig.index().stats().segments().stream()
                    .map(SegmentStats::documents)
                    .toList();
            assertEquals(List.of(14L, 14L, 26L, 26L), sizes.subList(0, 4));
            assertEquals(0, rig.engine.activity().merges().completed());
            assertEquals(
                    List.of(false, false, false, false, true),
                    storedInBlocks(rig).subList(0, 5));
            rig.steps.pass(1);
            assertEquals(1, rig.engine.activity().merges().completed());
            assertEquals(List.of(false), storedInBlocks(rig).stream().distinct().toList());
            assertEquals(200, rig.ids().size());
        }
    }

    private static List<Boolean> storedInBlocks(Rig rig) {
        try (IndexSnapshot held = rig.index().acquire()) {
            return held.snapshot().segments().stream()
                    .map(view -> view.segment() instanceof SealedSegment file
                            && file.store().getClass().getNestHost() == BlockStore.class)
                    .toList();
        }
    }

    @Test
    void theMergeThatACloseLeftWaitsUntilAServerIsWarm() {
        Tuning tuning = tuning(10, 3_000_000_000L, 1 << 30, 4);
        try (Rig rig = new Rig(disk, tuning)) {
            for (int id = 0; id < 10; id++) {
                rig.write(Change.put("d" + id, "oak"));
            }
        }
        try (Rig rig = new Rig(disk, tuning)) {
            rig.steps.pass(8);
            assertEquals(10, rig.index().stats().segments().size());
            rig.steps.pass(2);
            assertEquals(1, rig.index().stats().segments().size());
        }
    }

    @Test
    void aLongBurstIsMergedBeforeWritesMustWait() {
        try (Rig rig = new Rig(disk, tuning(10, 3_000_000_000L, 1 << 30))) {
            for (int id = 0; id < 70; id++) {
                rig.write(Change.put("d" + id, "oak"));
                assertTrue(rig.index().stats().segments().size() <= 32);
            }
            assertEquals(2, rig.engine.activity().merges().completed());
        }
    }
}
