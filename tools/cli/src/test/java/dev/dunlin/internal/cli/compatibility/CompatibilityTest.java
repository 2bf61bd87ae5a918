package dev.dunlin.internal.cli.compatibility;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.internal.cli.sample.Calls;
import dev.dunlin.internal.cli.sample.Peer;
import dev.dunlin.internal.cli.sample.Questions;
import dev.dunlin.internal.cli.sample.Recording;
import dev.dunlin.internal.cli.sample.Sample;
import dev.dunlin.internal.cli.sample.StandIn;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.GetReplyDecoder;
import dev.dunlin.internal.protocol.messages.MessageHeaderDecoder;
import dev.dunlin.internal.protocol.messages.WriteReplyDecoder;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SegmentStats;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Reads what each released version wrote. When this fails, the product is wrong: a release's fixtures never change. */
@Timeout(120)
class CompatibilityTest {
    /** Replies whose text may change: a failure's message, statistics, a path, a schema's spelling and a vocabulary. */
    private static final Set<Integer> PROSE = Set.of(999, 1011, 1012, 1017, 1018);

    /** Version 1 added up a bare word's scores in all fields. The changelog says to name each field for those scores. */
    private static final Map<String, String> FIELD_BY_FIELD = Map.of(
            "best tea", "title:tea text:tea",
            "best thin mint", "title:(thin mint) text:(thin mint)",
            "best title:leaves^2 OR (чай AND NOT elan)", "title:leaves^2 OR ((title:чай text:чай) AND NOT elan)");

    @TempDir
    Path folder;

    static List<Path> versions() throws IOException {
        try (Stream<Path> kept =
                Files.list(Path.of(System.getProperty("dunlin.root"), "tools/cli/src/test/compatibility"))) {
            return kept.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("versions")
    void anOldIndexGivesItsOldAnswersAndCanBeRewritten(Path version) throws IOException {
        Fixtures.copyIndex(version.resolve(Fixtures.DATA), folder);
        assertEquals(List.of(), Dunlin.check(folder, Sample.INDEX).problems());
        try (Dunlin dunlin = Dunlin.openReadOnly(folder)) {
            assertAnswers(version, dunlin.index(Sample.INDEX), _ -> true);
        }
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.index(Sample.INDEX);
            assertAnswers(version, index, _ -> true);
            index.merge();
            // Scores change when deleted documents stop counting.
            assertAnswers(version, index, question -> question.matches("(count|sort|facet|get|scan).*"));
        }
        assertEquals(List.of(), Dunlin.check(folder, Sample.INDEX).problems());
    }

    /** A repair leaves only the fast segment, which has nothing to merge with and nothing deleted. */
    @Test
    void aMergeBringsALoneSegmentOfVersion1UpToDate() throws IOException {
        Fixtures.copyIndex(versions().getFirst().resolve(Fixtures.DATA), folder);
        for (String file : List.of("00000005.segment", "000000000000000004.log")) {
            Files.delete(folder.resolve(Sample.INDEX).resolve(file));
        }
        Dunlin.repair(folder, Sample.INDEX);
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.index(Sample.INDEX);
            String id = "d" + Sample.ENOUGH_FOR_EVERY_LIST;
            String json = index.get(id).orElseThrow().json();
            assertEquals(1, index.stats().segments().size());
            assertEquals(0, index.stats().segments().getFirst().deletedDocuments());
            index.merge();
            Path merged = folder.resolve(Sample.INDEX)
                    .resolve(index.stats().segments().getFirst().name());
            assertEquals(2, Files.readAllBytes(merged)[8]);
            assertEquals(json, index.get(id).orElseThrow().json());
        }
    }

    @Test
    void exactValuesAreRefusedWhileAnyDocumentOfVersion1LacksThem() throws IOException {
        Fixtures.copyIndex(versions().getFirst().resolve(Fixtures.DATA), folder);
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.index(Sample.INDEX);
            index.put(Document.of("new", "{\"colour\":\"red\",\"since\":\"2024-05-17\"}"));
            for (int merges = 0; merges < 2; merges++, index.merge()) {
                for (SearchRequest request : List.of(
                        SearchRequest.of("colour.keyword:red"),
                        SearchRequest.of("since:>2024-01-01"),
                        SearchRequest.of("*").withFacet("colour", 5))) {
                    DunlinException refusal = assertThrows(DunlinException.class, () -> index.search(request));
                    assertTrue(refusal.getMessage().contains("dunlin rebuild"), refusal.getMessage());
                }
            }
        }
    }

    @Test
    void aRebuildGivesAnIndexOfVersion1ExactValuesAndKeepsItsAnswers() throws IOException {
        Path version = versions().getFirst();
        Fixtures.copyIndex(version.resolve(Fixtures.DATA), folder);
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.index(Sample.INDEX);
            index.rebuild(index.options()).join();
            assertAnswers(version, index, question -> question.matches("(count|sort|facet|get|scan).*"));
            index.put(Document.of("new", "{\"colour\":\"Dark red\"}"));
            assertEquals(1, index.count("colour.keyword:\"Dark red\""));
        }
        assertEquals(List.of(), Dunlin.check(folder, Sample.INDEX).problems());
    }

    private static void assertAnswers(Path version, Index index, Predicate<String> asked) throws IOException {
        List<String> lines = Files.readAllLines(version.resolve(Fixtures.ANSWERS));
        assertTrue(lines.size() > 40);
        for (String line : lines) {
            String question = line.substring(0, line.indexOf('\t'));
            if (asked.test(question)) {
                String spelledOut = version.endsWith("1") ? FIELD_BY_FIELD.get(question) : null;
                String answer = spelledOut == null
                        ? Questions.all().get(question).apply(index)
                        : Questions.describe(
                                index.search(SearchRequest.of(spelledOut).withTotal(false)));
                assertEquals(line, question + "\t" + answer);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("versions")
    void everyAnalyzerMakesTheTermsThatOldIndexesHold(Path version) throws IOException {
        List<String> lines = Files.readAllLines(version.resolve(Fixtures.TERMS));
        assertTrue(lines.size() > 30);
        for (String line : lines) {
            String[] cells = line.split("\t", -1);
            assertEquals(line, Terms.line(cells[0], cells[1]));
        }
    }

    @Test
    void theNewestIndexHasEveryTypeAndTierAndDeletions() throws IOException {
        try (Dunlin dunlin = Dunlin.openReadOnly(versions().getLast().resolve(Fixtures.DATA))) {
            Index index = dunlin.index(Sample.INDEX);
            assertEquals(
                    Set.of(FieldType.values()),
                    index.options().schema().fields().values().stream()
                            .map(FieldOptions::type)
                            .collect(Collectors.toSet()));
            List<SegmentStats> segments = index.stats().segments();
            List<String> tiers = segments.stream().map(SegmentStats::tier).toList();
            assertEquals(List.of("compact", "fast", "live"), tiers);
            assertTrue(segments.getFirst().deletedDocuments() > 0);
        }
    }

    @ParameterizedTest
    @MethodSource("versions")
    void theServerAnswersAnOldClientAsItsOwnServerDid(Path version) throws IOException {
        try (Node node = Calls.server(folder, (_, _) -> {});
                Peer server = Peer.connect(node.port())) {
            for (Recording.Turn turn : Recording.read(version.resolve(Fixtures.EXCHANGE)).turns) {
                byte[] reply = withoutVersions(server.ask(turn.request()));
                byte[] old = withoutVersions(turn.reply());
                String place = "the reply to a request of type " + Peer.type(turn.request());
                assertEquals(Peer.type(old), Peer.type(reply), place);
                assertEquals(Peer.requestId(old), Peer.requestId(reply), place);
                // A block may have grown at its end, and so may the message.
                assertStartsWith(block(old), block(reply), place);
                if (!PROSE.contains(Peer.type(reply))) {
                    assertStartsWith(afterBlock(old), afterBlock(reply), place);
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("versions")
    void theClientUnderstandsAnOldServer(Path version) throws IOException {
        Recording recording = Recording.read(version.resolve(Fixtures.EXCHANGE));
        byte[] welcome = recording.turns.getFirst().reply();
        Iterator<Recording.Turn> turns = recording.turns.listIterator(1);
        try (StandIn server = new StandIn(request ->
                        Recording.isHello(request) ? welcome : turns.next().reply());
                DunlinClient client = server.client()) {
            assertEquals(
                    recording.outcomes,
                    Calls.ALL.stream().map(call -> Calls.outcome(call, client)).toList());
        }
    }

    /** Blanks the documents' versions in a reply, since they start from another number in each new index. */
    private static byte[] withoutVersions(byte[] frame) {
        MessageHeaderDecoder header = new MessageHeaderDecoder().wrap(new UnsafeBuffer(frame), Wire.LENGTH_BYTES);
        if (header.version() > 1 && header.templateId() == GetReplyDecoder.TEMPLATE_ID) {
            int at = Wire.PREFIX_BYTES + GetReplyDecoder.versionEncodingOffset();
            Arrays.fill(frame, at, at + Long.BYTES, (byte) 0);
        } else if (header.version() > 1 && header.templateId() == WriteReplyDecoder.TEMPLATE_ID) {
            WriteReplyDecoder reply = new WriteReplyDecoder()
                    .wrap(header.buffer(), Wire.PREFIX_BYTES, header.blockLength(), header.version());
            reply.outcomes().forEach(_ -> {});
            reply.rejections().forEach(WriteReplyDecoder.RejectionsDecoder::skipMessage);
            int at = reply.limit() + WriteReplyDecoder.versionsHeaderLength();
            Arrays.fill(frame, at, at + reply.versionsLength(), (byte) 0);
        }
        return frame;
    }

    private static void assertStartsWith(String old, String current, String place) {
        assertEquals(old, current.substring(0, Math.min(old.length(), current.length())), place);
    }

    private static String block(byte[] frame) {
        return HexFormat.of().formatHex(frame, Wire.PREFIX_BYTES, blockEnd(frame));
    }

    private static String afterBlock(byte[] frame) {
        return HexFormat.of().formatHex(frame, blockEnd(frame), frame.length);
    }

    private static int blockEnd(byte[] frame) {
        return Wire.PREFIX_BYTES + Peer.fields(frame).getChar(Wire.LENGTH_BYTES);
    }
}
