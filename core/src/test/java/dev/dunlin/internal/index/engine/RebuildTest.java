package dev.dunlin.internal.index.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.index.commit.CommitFile;
import dev.dunlin.internal.index.engine.Model.Change;
import dev.dunlin.internal.index.recovery.Backup;
import dev.dunlin.internal.index.recovery.Checker;
import dev.dunlin.internal.index.writer.Tuning;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SegmentStats;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Particular courses of a rebuild. {@link SimulationTest} runs rebuilds among random writes, faults and power cuts. */
class RebuildTest {
    private static final String REBUILDER = "dunlin-rebuilder";
    private static final IndexOptions NUMBERED = IndexOptions.defaults()
            .withAnalyzer("english")
            .withSchema(Schema.empty().with("code", FieldType.INTEGER));

    /** Each segment is a step of its own. */
    private static final Tuning STEPWISE = Rig.tuning(Durability.SYNC, 256 << 20, 1 << 30, 1 << 30, 0, 1);

    private static Change put(int id, String code) {
        return new Change("d" + id, "{\"text\":\"walking\",\"code\":\"" + code + "\"}", null);
    }

    private static List<Change> puts(int from, int to) {
        return IntStream.range(from, to).mapToObj(id -> put(id, "" + id)).toList();
    }

    private static CompletableFuture<Void> begin(Rig rig, IndexOptions target) {
        return rig.steps
                .await(rig.engine.rebuild(rig.index(), _ -> target, Map.of()))
                .ended();
    }

    private static long count(Rig rig, String query) {
        Searcher searcher = new Searcher();
        try (IndexSnapshot held = rig.index().acquire()) {
            searcher.search(held.snapshot(), Model.utf8(query), 0, query.length(), 0, true, Searcher.NO_DEADLINE);
            return searcher.total();
        }
    }

    private static void assertNoLeftovers(Rig rig) throws IOException {
        List<String> files = rig.index().directory().list().stream()
                .filter(name -> !name.endsWith(".log") && !name.equals("commit"))
                .sorted()
                .toList();
        assertEquals(
                CommitFile.read(rig.index().directory()).fileNames().stream()
                        .sorted()
                        .toList(),
                files);
        assertEquals(List.of(), Checker.check(Rig.NAME, rig.index().directory()).problems());
    }

    @Test
    void writesMeanwhileKeepTheirOrderAndVersionsAndEachSegmentItsTier() throws IOException {
        try (Rig rig = new Rig(new FakeDisk(), STEPWISE)) {
            long version = rig.write(rig.index(), puts(0, 10)).version(3);
            rig.steps.await(rig.engine.merge(rig.index(), Tier.COMPACT));
            rig.load(puts(10, 20));
            rig.steps.paused.add(REBUILDER);
            CompletableFuture<Void> done = begin(rig, NUMBERED);
            rig.write(put(1, "77"), Change.delete("d9"), Change.delete("d10"), put(20, "20"));
            assertEquals(
                    new RebuildStatus(true, 0, 19, Optional.empty()),
                    rig.index().stats().rebuild());
            assertEquals(0, count(rig, "walk"));
            Model before = rig.contents();

            rig.steps.paused.clear();
            rig.steps.await(done);
            assertEquals(before.documents(), rig.contents().documents());
            assertEquals(NUMBERED, rig.index().options());
            assertEquals(19, count(rig, "walk"));
            assertEquals(1, count(rig, "code:[21 TO 100]"));
            assertEquals(
                    List.of("compact", "fast"),
                    rig.index().stats().segments().stream()
                            .map(SegmentStats::tier)
                            .distinct()
                            .toList());
            assertNull(rig.write(put(3, "4").onlyIf(new Model.Condition(version, null)))
                    .error(0));
            assertNoLeftovers(rig);
        }
    }

    @Test
    void aDocumentThatDoesNotFitStopsTheChangeByNameAndNothingIsLost() throws IOException {
        FakeDisk disk = new FakeDisk();
        try (Rig rig = new Rig(disk, STEPWISE)) {
            rig.load(puts(0, 10));
            rig.write(put(10, "ten"));
            Model before = rig.contents();
            CompletableFuture<Void> done = begin(rig, NUMBERED);
            DunlinException failure = assertThrows(DunlinException.class, () -> rig.steps.await(done));
            assertEquals(Kind.BAD_DOCUMENT, failure.kind());
            assertTrue(failure.getMessage().matches(".*\"d10\".*\"code\".*"), failure.getMessage());
            assertEquals(before, rig.contents());
            assertNoLeftovers(rig);
        }
        try (Rig rig = new Rig(disk, STEPWISE)) {
            assertTrue(rig.index().stats().rebuild().failure().orElseThrow().contains("\"d10\""));
            rig.write(put(10, "10"));
            rig.steps.await(begin(rig, NUMBERED));
            assertEquals(
                    new RebuildStatus(false, 0, 0, Optional.empty()),
                    rig.index().stats().rebuild());
        }
    }

    @Test
    void aWriteThatTheComingSchemaCannotTakeIsRejectedAlone() {
        try (Rig rig = new Rig(new FakeDisk(), STEPWISE)) {
            rig.load(puts(0, 3));
            rig.steps.paused.add(REBUILDER);
            CompletableFuture<Void> done = begin(rig, NUMBERED);
            WriteBatch batch = rig.write(put(1, "one"), put(3, "3"));
            assertTrue(batch.error(0).getMessage().contains("is being rebuilt"));
            rig.steps.paused.clear();
            rig.steps.await(done);
            assertEquals(4, count(rig, "code:[0 TO 3]"));
        }
    }

    @Test
    void aRestartGoesOnFromTheLastPartAndABackupFromTheStart() throws IOException {
        FakeDisk disk = new FakeDisk();
        FakeDisk cut;
        FakeDisk backup = new FakeDisk();
        try (Rig rig = new Rig(disk, STEPWISE)) {
            rig.load(puts(0, 10));
            rig.load(puts(10, 30));
            var _ = begin(rig, NUMBERED);
            while (CommitFile.read(rig.index().directory()).rebuild().parts().isEmpty()) {
                assertTrue(rig.steps.step());
            }
            cut = disk.afterPowerCut(new SplittableRandom(1));
            Backup.copy(Rig.NAME, rig.index().directory(), backup);
        }
        for (FakeDisk copy : List.of(cut, backup)) {
            try (Rig rig = new Rig(copy, STEPWISE)) {
                assertEquals(
                        new RebuildStatus(true, copy == cut ? 10 : 0, 30, Optional.empty()),
                        rig.index().stats().rebuild());
                rig.steps.settle();
                assertEquals(30, count(rig, "+walk +code:[0 TO 29]"));
                assertNoLeftovers(rig);
            }
        }
    }

    @Test
    void aSecondChangeReplacesTheFirstAndADeclarationJoinsIt() throws IOException {
        try (Rig rig = new Rig(new FakeDisk(), STEPWISE)) {
            rig.load(puts(0, 10));
            rig.steps.paused.add(REBUILDER);
            CompletableFuture<Void> first = begin(rig, IndexOptions.defaults().withK1(2));
            CompletableFuture<Void> second = begin(rig, NUMBERED);
            Schema tag = Schema.empty().with("tag", FieldType.KEYWORD);
            rig.steps.await(rig.engine.declare(rig.index(), tag));
            rig.steps.paused.clear();
            rig.steps.await(CompletableFuture.allOf(first, second));
            assertEquals(
                    NUMBERED.withSchema(NUMBERED.schema().with(tag)),
                    rig.index().options());
            assertNoLeftovers(rig);
        }
    }

    @Test
    void aCancelOrADropEndsIt() throws IOException {
        try (Rig rig = new Rig(new FakeDisk(), STEPWISE)) {
            rig.load(puts(0, 10));
            rig.steps.paused.add(REBUILDER);
            CompletableFuture<Void> cancelled = begin(rig, NUMBERED);
            rig.steps.await(rig.engine.cancelRebuild(rig.index()));
            assertEquals(
                    Kind.CONFLICT,
                    assertThrows(DunlinException.class, () -> rig.steps.await(cancelled))
                            .kind());
            rig.steps.paused.clear();
            rig.steps.settle();
            assertEquals(IndexOptions.defaults(), rig.index().options());
            assertNoLeftovers(rig);

            rig.steps.paused.add(REBUILDER);
            CompletableFuture<Void> dropped = begin(rig, NUMBERED);
            rig.steps.await(rig.engine.drop(Rig.NAME));
            assertEquals(
                    Kind.NO_SUCH_INDEX,
                    assertThrows(DunlinException.class, () -> rig.steps.await(dropped))
                            .kind());
        }
    }

    @Test
    void aMergeAndABulkLoadThatOutlastItEndUnderTheNewSchema() throws IOException {
        try (Rig rig = new Rig(new FakeDisk(), STEPWISE)) {
            rig.load(puts(0, 10));
            rig.load(puts(10, 20));
            rig.steps.paused.add("dunlin-large-merger");
            CompletableFuture<Void> merged = rig.engine.merge(rig.index(), Tier.COMPACT);
            try (BulkBuilder load = rig.engine.startLoad(rig.index())) {
                byte[] json = Model.utf8(put(20, "20").json());
                load.add(Model.utf8("d20"), 0, 3, json, 0, json.length);
                rig.steps.await(begin(rig, NUMBERED));
                rig.engine.commitLoad(rig.index(), load);
            }
            rig.steps.paused.clear();
            rig.steps.await(merged);
            assertEquals("compact", rig.index().stats().segments().getFirst().tier());
            assertEquals(21, count(rig, "+walk +code:[0 TO 20]"));
            assertNoLeftovers(rig);
        }
    }

    @Test
    void itEndsEvenIfTheWritesAreFasterThanIt() {
        try (Rig rig = new Rig(new FakeDisk(), Rig.tuning(Durability.SYNC, 256 << 20, 2000, 500, 100, 1 << 30))) {
            rig.load(puts(0, 50));
            CompletableFuture<Void> done = begin(rig, NUMBERED);
            List<WriteBatch> completed = new ArrayList<>();
            int batches = 0;
            for (; !done.isDone(); rig.steps.step()) {
                assertTrue(batches < 2000, "the rebuild never ends");
                for (; batches < completed.size() + 20; batches++) {
                    assertTrue(rig.engine.submit(
                            rig.index(), Model.batch(puts(50 + 5 * batches, 55 + 5 * batches)), completed::add));
                }
            }
            rig.steps.settle();
            assertFalse(done.isCompletedExceptionally());
            assertEquals(50 + 5 * batches, count(rig, "walk"));
        }
    }

    @Test
    void anIndexWithoutStoredDocumentsOrRoomIsRefused() {
        try (Rig rig = new Rig(new FakeDisk(), STEPWISE)) {
            IndexHandle bare = rig.steps.await(
                    rig.engine.create("bare", IndexOptions.defaults().withStore(false)));
            DunlinException refusal = assertThrows(
                    DunlinException.class, () -> rig.steps.await(rig.engine.rebuild(bare, same -> same, Map.of())));
            assertTrue(refusal.getMessage().contains("\"bare\" stores no documents"), refusal.getMessage());

            rig.load(puts(0, 10));
            rig.disk.freeBytes = 10;
            DunlinException full = assertThrows(DunlinException.class, () -> rig.steps.await(begin(rig, NUMBERED)));
            assertTrue(full.getMessage().contains("the disk lacks room"), full.getMessage());
        }
    }

    @Test
    void aReplicaEndsItOnlyWhenToldAndThenByTheDocumentsThatItHasAtThatPoint() {
        try (Rig rig = new Rig(new FakeDisk(), STEPWISE)) {
            feed(rig, put(0, "0"), put(1, "one"));
            var _ = rig.steps.await(rig.engine.rebuild(rig.index(), _ -> NUMBERED, Map.of("offset", "2")));
            rig.steps.settle();
            assertTrue(rig.index().stats().rebuild().failure().isPresent());
            assertNotNull(
                    feed(rig, put(2, "two"), Change.delete("d1"), put(3, "3")).error(0));

            rig.steps.await(rig.engine.finishRebuild(rig.index(), Map.of("offset", "4")));
            assertEquals(2, count(rig, "+walk +code:[0 TO 3]"));
            assertEquals(
                    Map.of("offset", "4"),
                    CommitFile.read(rig.index().directory()).bookmarks().all());

            var _ = rig.steps.await(
                    rig.engine.rebuild(rig.index(), _ -> IndexOptions.defaults(), Map.of("offset", "5")));
            rig.steps.settle();
            assertEquals(
                    new RebuildStatus(true, 2, 2, Optional.empty()),
                    rig.index().stats().rebuild());
            // Outside its cluster, nobody else would end it.
            rig.steps.await(begin(rig, IndexOptions.defaults()));
        }
    }

    private static WriteBatch feed(Rig rig, Change... changes) {
        WriteBatch batch = Model.batch(List.of(changes));
        batch.setBookmarks(Map.of("offset", "1"));
        assertTrue(rig.engine.submit(rig.index(), batch, _ -> {}));
        rig.steps.settle();
        return batch;
    }
}
