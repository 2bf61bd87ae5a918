package dev.dunlin.internal.search.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The live tier has no prefix bitmaps, so it is the model. */
class PrefixBitmapsTest {
    private static final List<String> LETTERS = List.of("a", "b", "ж", "ф");

    private final Random random = new Random(5);
    private final Searcher searcher = new Searcher();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Timeout(60)
    void aPrefixHasTheSameMatchesFromItsBitmapAsFromItsLists(boolean compact, @TempDir Path folder) throws Exception {
        List<Map.Entry<String, String>> documents = IntStream.range(0, 9000)
                .mapToObj(i -> Map.entry("d" + i, "{\"text\":\"" + text() + "\"}"))
                .toList();
        try (SegmentFactory factory = new SegmentFactory(folder, Bm25.DEFAULT)) {
            Segment live = factory.live(documents, List.of());
            List<SegmentView> source = List.of(SegmentFactory.without(live, _ -> false));
            Segment sealed = compact ? factory.compact(source, random) : factory.merge(source);
            SegmentField field = sealed.field("text");
            while (field.withPrefix("a") == null) {
                Thread.sleep(1);
            }
            Snapshot plain = factory.snapshot(List.of(SegmentFactory.without(live, number -> number % 7 == 0)));
            Snapshot fast = factory.snapshot(List.of(SegmentFactory.without(sealed, number -> number % 7 == 0)));
            int[] bitmapsByLength = new int[4];
            for (int round = 0; round < 60; round++) {
                String prefix = word(1 + round % 3);
                bitmapsByLength[prefix.length()] += field.withPrefix(prefix) == null ? 0 : 1;
                for (String shape : List.of("%s*", "+%s* +%s*", "%s* %s*", "-%s* %s*", "+%s* +%s")) {
                    String query = shape.formatted(prefix, word(1 + random.nextInt(3)));
                    assertEquals(answer(plain, query), answer(fast, query), query);
                }
            }
            assertTrue(bitmapsByLength[2] > 0 && bitmapsByLength[3] < 20, "both ways are taken");
        }
    }

    private String text() {
        return Stream.generate(() -> word(2 + random.nextInt(12))).limit(3).collect(Collectors.joining(" "));
    }

    private String word(int length) {
        return random.ints(length, 0, LETTERS.size()).mapToObj(LETTERS::get).collect(Collectors.joining());
    }

    private List<Object> answer(Snapshot snapshot, String query) {
        byte[] utf8 = query.getBytes(UTF_8);
        searcher.search(snapshot, utf8, 0, utf8.length, 300, true, Searcher.NO_DEADLINE);
        List<Object> answer = new ArrayList<>(List.of(searcher.total()));
        ByteRun id = new ByteRun();
        for (int rank = 0; rank < searcher.hitCount(); rank++) {
            searcher.readId(rank, id);
            answer.add(id + " " + searcher.score(rank));
        }
        return answer;
    }
}
