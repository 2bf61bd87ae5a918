package dev.dunlin.internal.index.engine;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.build.document.DocumentParser;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.build.live.PagePool;
import dev.dunlin.internal.build.merge.SegmentMerger;
import dev.dunlin.internal.format.sealed.SealedSegment;
import dev.dunlin.internal.format.sealed.SegmentLayout;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The oracle is the route of ordinary writes: a live segment, sealed, then merged without its replaced documents. */
class BulkBuilderTest {
    private static final String NAME = "loaded";

    /** Splits at spaces, keeps any bytes, and drops the words that start with a hyphen, which leaves gaps. */
    private static final Analyzer GAPPED = (text, offset, length, sink) -> {
        for (int start = offset, end = offset, position = 0; end < offset + length; start = ++end, position++) {
            while (end < offset + length && text[end] != ' ') {
                end++;
            }
            if (end > start && text[start] != '-') {
                sink.term(text, start, Math.min(end - start, Limits.MAX_TERM_BYTES), position);
            }
        }
    };

    private record Put(String id, String json) {}

    @ParameterizedTest
    @CsvSource({
        // seed, documents, ids, fields, memory, stored, gapped
        "1, 1500, 0,    1,   100000000, true,  false",
        "2, 1500, 1200, 2,   60000,     true,  true",
        "3, 1500, 0,    1,   8000,      false, true",
        "4, 200,  30,   300, 200000,    true,  false",
        "5, 40,   25,   3,   2,         false, true",
        "6, 9000, 0,    4,   900000,    false, false"
    })
    void aLoadWritesTheBytesThatSealingAndMergingDo(
            long seed, int documents, int ids, int fields, long memory, boolean stored, boolean gapped)
            throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        List<Put> puts = new ArrayList<>();
        for (int i = 0; i < documents; i++) {
            puts.add(new Put("é" + (ids == 0 ? i : random.nextInt(ids)), json(random, fields)));
        }
        Map<String, Long> sections =
                compare(puts, memory, stored, gapped ? GAPPED : Analyzers.create(Analyzers.STANDARD));
        assertTrue(documents < 1000 || sections.get("pairs") > 500, sections::toString);
    }

    @ParameterizedTest
    @CsvSource({"300000", "100000000"})
    void aHugeDocumentMaySpanRunsOrWidenOne(long memory) throws IOException {
        List<Put> puts = new ArrayList<>();
        for (int i = 0; i < 9000; i++) {
            // With 14 bits of documents, 19 bits of positions are one too many for an int.
            String text = i == 5000 ? "[" + "\"a b\",".repeat(2600) + "\"" + "a ".repeat(70_000) + "\"]" : "\"a b\"";
            puts.add(new Put("d" + i, "{\"t\":" + text + "}"));
        }
        compare(puts, memory, false, GAPPED);
    }

    @Test
    void aFieldThatOnlyReplacedDocumentsHadIsLeftOut() throws IOException {
        compare(List.of(new Put("a", "{\"old\":\"x\"}"), new Put("a", "{\"t\":\"\"}")), 1000, true, GAPPED);
    }

    @Test
    void aDiskThatFillsAtAnyStepEndsTheLoadAndLeavesNoFile() {
        List<Model.Change> puts = new ArrayList<>(Rig.puts(0, 5, "oak elm"));
        puts.add(Model.Change.put("d1", "fir"));
        FakeDisk disk = new FakeDisk();
        try (Rig rig = new Rig(disk, Rig.MANUAL)) {
            List<String> files = disk.files(Rig.NAME, "");
            int openFiles = disk.openFiles;
            for (int allowed = 0; ; allowed++) {
                AtomicInteger steps = new AtomicInteger(allowed);
                disk.full = () -> steps.getAndDecrement() <= 0;
                try (BulkBuilder load = rig.engine.startLoad(rig.index())) {
                    puts.forEach(put -> add(load, new Put(put.id(), put.json())));
                    Objects.requireNonNull(load.finish()).release();
                    assertTrue(allowed > 5, "the load took only " + allowed + " steps");
                    return;
                } catch (DunlinException e) {
                    assertEquals(Kind.STORAGE, e.kind());
                } finally {
                    disk.full = () -> false;
                }
                assertEquals(files, disk.files(Rig.NAME, ""));
                assertEquals(openFiles, disk.openFiles);
            }
        }
    }

    @Test
    void aSyncThatFailsOnTheWayFailsTheFileThoughTheLastOneWouldPass() throws IOException {
        FakeDisk disk = new FakeDisk();
        disk.create(NAME);
        AtomicInteger syncs = new AtomicInteger();
        disk.failSync = () -> syncs.getAndIncrement() == 0;
        try (FileOutput output = FileOutput.create(disk.directory(NAME), "large", SegmentLayout.KIND, Runnable::run)) {
            output.padTo(33 << 20);
            assertEquals(1, syncs.get());
            assertThrows(IOException.class, output::finish);
        }
        assertEquals(List.of(), disk.files(NAME, ""));
    }

    private static String json(SplittableRandom random, int fields) {
        StringJoiner members = new StringJoiner(",", "{", "}");
        for (int member = random.nextInt(4); member > 0; member--) {
            String value = random.nextInt(4) > 0 ? text(random) : "[" + text(random) + ",1," + text(random) + "]";
            members.add("\"f" + random.nextInt(fields) + "\":" + value);
        }
        return members + (random.nextInt(20) == 0 ? " rejected" : "");
    }

    private static String text(SplittableRandom random) {
        StringJoiner words = new StringJoiner(" ", "\"", "\"");
        for (int word = random.nextInt(25); word > 0; word--) {
            words.add(
                    switch (random.nextInt(12)) {
                        case 0 -> "- ".repeat(random.nextInt(7)) + "-";
                        case 1 -> "w" + random.nextInt(3000);
                        case 2 -> "p".repeat(random.nextInt(20)) + random.nextInt(30) + "q".repeat(random.nextInt(3));
                        case 3 -> "я".repeat(random.nextInt(9)) + "\\u0000".repeat(random.nextInt(3));
                        case 4 -> random.nextInt(9) == 0 ? "l".repeat(250 + random.nextInt(9)) : "frequentword";
                        default -> "frequentword".substring(random.nextInt(5)) + random.nextInt(2);
                    });
        }
        return words.toString();
    }

    private static void add(BulkBuilder load, Put put) {
        byte[] id = Model.utf8(put.id());
        byte[] json = Model.utf8(put.json());
        load.add(id, 0, id.length, json, 0, json.length);
    }

    /** Builds the segment both ways, compares the files and returns the sizes of their sections. */
    private static Map<String, Long> compare(List<Put> puts, long memory, boolean stored, Analyzer analyzer)
            throws IOException {
        try (Rig rig = new Rig(new FakeDisk(), Rig.MANUAL);
                PagePool pool = new PagePool(0);
                LiveSegment live = new LiveSegment(pool, analyzer, stored)) {
            rig.steps.await(rig.engine.create(NAME, IndexOptions.defaults().withStore(stored)));
            IndexHandle index = rig.engine.index(NAME);

            BulkBuilder load = new BulkBuilder(index, _ -> analyzer, new BulkBuilder.Budget(memory), Runnable::run);
            Deletions.Editor replaced = Deletions.NONE.edit();
            DocumentParser parser = new DocumentParser();
            for (Put put : puts) {
                if (put.json().endsWith("rejected")) {
                    assertEquals(
                            Kind.BAD_DOCUMENT,
                            assertThrows(DunlinException.class, () -> add(load, put))
                                    .kind());
                    continue;
                }
                add(load, put);
                byte[] id = Model.utf8(put.id());
                byte[] json = Model.utf8(put.json());
                int older = live.find(id, 0, id.length);
                live.add(parser.parse(id, 0, id.length, json, 0, json.length));
                if (older >= 0) {
                    replaced.delete(older);
                }
            }
            Slot.Sealed loaded = Objects.requireNonNull(load.finish());
            loaded.verify();
            loaded.release();
            assertEquals(
                    List.of(loaded.name()),
                    rig.disk.files(NAME, "").stream()
                            .filter(name -> name.contains("segment"))
                            .toList());
            try (SealedSegment sealed = merge(live.view(), Deletions.NONE, index.directory(), "sealed");
                    SealedSegment merged = merge(sealed, replaced.build(), index.directory(), "merged")) {
                assertArrayEquals(bytes(rig.disk, "merged"), bytes(rig.disk, loaded.name()));
                return merged.sectionBytes();
            }
        }
    }

    private static SealedSegment merge(Segment source, Deletions deletions, Directory directory, String name)
            throws IOException {
        SegmentMerger.merge(List.of(new SegmentView(source, deletions)), Bm25.DEFAULT, directory, name, () -> false);
        return SealedSegment.open(directory, name);
    }

    private static byte[] bytes(FakeDisk disk, String name) {
        ByteRun bytes = disk.bytes(NAME, name);
        return Arrays.copyOf(bytes.array(), bytes.length());
    }
}
