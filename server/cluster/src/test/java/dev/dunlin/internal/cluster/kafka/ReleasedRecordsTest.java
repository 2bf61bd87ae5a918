package dev.dunlin.internal.cluster.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.dunlin.internal.cluster.kafka.RecordFormat.LaterVersionException;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A topic outlives an upgrade, so every later version must read these bytes, which are those of format version 1. */
class ReleasedRecordsTest {
    private static final String ORDER = "444e4c57 01 0000000174 0000000000000001 0000000000000002 0000000169";
    private static final String REPORT =
            "444e4c52 01 0000000174 00000002 0000000000000003 00000001 0000000168 00000004 " + "0000000000000005";
    private static final String BATCH =
            "00000003 01 0000000000000009 0000000161 000000027b7d 02 0000000000000000 0000000162 "
                    + "00000000 03 0000000000000000 0000000163 00000000";
    private static final String SETTINGS = "00000003636a6b 00000003302e35 00000000 0000000566616c7365 00000000";
    private static final String SCHEMA = "000000177b226669656c6473223a7b226e223a2264617465227d7d";

    @Test
    void everyCommandKeepsItsBytes() {
        Settings settings = new Settings("cjk", 0.5f, null, false, Schema.empty());
        Schema schema = Schema.empty().with("n", FieldType.DATE);
        assertOrder("01" + BATCH, new Command.Write(batch()));
        assertOrder(
                "02 0000000173 0000000166 0000000174" + BATCH
                        + "0000000000000004 0000000000000005 0000000000000007 00000001 0000000000000006 "
                        + "0000000178",
                new Command.Relay("", "s", "f", "t", batch(), List.of(4L, 5L, 7L), Map.of(6L, "x")));
        assertOrder("03" + SETTINGS + "01", new Command.Create(settings, true));
        assertOrder("04" + SCHEMA, new Command.Check(schema));
        assertOrder("05" + SCHEMA, new Command.Declare(schema));
        assertOrder("06", new Command.Drop());
        assertOrder("07 0000000466617374", new Command.Merge("fast"));
        assertOrder("08 00000001 0000000169 0000000000000008", new Command.Adopt(Map.of("i", 8L)));
        assertOrder("09" + SETTINGS, new Command.Ensure(settings));
    }

    @Test
    void everyReportKeepsItsBytes() {
        assertReport("01 01 0000000000000006", new Report.Heartbeat(true, 6, 0, VersionedAliases.NONE));
        assertReport("02", new Report.Leaving());
        assertReport(
                "03 0000000000000006 0000000000000007 00 00000001 00000001 00000000 00",
                new Report.Receipt(6, 7, new Outcome(null, List.of(1), List.of(), Map.of(), null, null)));
    }

    @Test
    void aLaterVersionOrCommandIsRefused() {
        assertThrows(LaterVersionException.class, () -> Envelope.decode(bytes("444e4c57 ff")));
        assertThrows(LaterVersionException.class, () -> Envelope.decode(bytes(ORDER + "ff")));
    }

    private static void assertOrder(String hex, Command command) {
        byte[] released = bytes(ORDER + hex);
        byte[] expected = new Envelope("t", 1, 2, "i", command).encode();
        // A batch has no equality but that of its bytes.
        assertArrayEquals(expected, Envelope.decode(released).encode());
        assertArrayEquals(released, expected);
    }

    private static void assertReport(String hex, Report.Body body) {
        Report report = new Report("t", 2, new Replica(3, 1, "h", 4), 5, body);
        assertEquals(report, Report.decode(bytes(REPORT + hex)));
        assertArrayEquals(bytes(REPORT + hex), report.encode());
    }

    private static WriteBatch batch() {
        byte[] text = "abc{}".getBytes(UTF_8);
        WriteBatch batch = new WriteBatch();
        batch.put(text, 0, 1, text, 3, 2);
        batch.stamp(9);
        batch.delete(text, 1, 1);
        batch.deleteByQuery(text, 2, 1);
        return batch;
    }

    private static byte[] bytes(String hex) {
        return HexFormat.of().parseHex(hex.replace(" ", ""));
    }
}
