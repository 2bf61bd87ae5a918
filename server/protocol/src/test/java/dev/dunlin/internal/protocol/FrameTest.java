package dev.dunlin.internal.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.SearchReplyEncoder;
import dev.dunlin.internal.protocol.messages.WriteDecoder;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameTest {
    /** The header of a Write, from the template id on. */
    private static final String WRITE = "0500 0100 0200 0700000000000000 00000000";

    @Test
    void longerBlocksAndExtraDataFromALaterVersionAreSkipped() {
        Frame frame = frameOf("0300" + WRITE + "eeeeee 0300 02000000"
                + "01 eeee 01000000 61 02000000 7b7d"
                + "02 eeee 01000000 62 00000000"
                + "01000000 69 02000000 eeee");
        assertEquals(7, frame.requestId());
        assertEquals("PUT a {}, DELETE b , in i", describeWrite(frame));
    }

    @Test
    void aBlockShorterThanItsKnownFieldsIsRefused() {
        Frame search = frameOf("0800 0300 0100 0100 0700000000000000 00000000 0a00000000000000 00000000 00000000");
        assertThrows(MalformedFrameException.class, () -> search.open(new SearchDecoder()));
        Frame write = frameOf("0000" + WRITE + "0000 01000000 01000000 61 00000000 01000000 69");
        assertThrows(MalformedFrameException.class, () -> describeWrite(write));
    }

    @ParameterizedTest
    @ValueSource(strings = {"02000000", "ffffff7f", "00000080", "fcffffff", "ffffffff"})
    void aLengthOrCountPastTheFrameIsRefused(String claim) {
        Frame length = frameOf("0000" + WRITE + "0100 00000000" + claim + "69");
        assertThrows(MalformedFrameException.class, () -> describeWrite(length));
        Frame count = frameOf("0000" + WRITE + "0100" + claim + "01000000 69");
        assertThrows(MalformedFrameException.class, () -> describeWrite(count));
    }

    @Test
    void aDamagedMessageNeverReadsOutsideItsFrame() {
        byte[] good = bytesOf(
                "0000" + WRITE + "0100 02000000 01 01000000 61 02000000 7b7d 02 01000000 62 00000000 01000000 69");
        int refused = 0;
        for (long seed = 0; seed < 20_000; seed++) {
            Random random = new Random(seed);
            byte[] surrounded = new byte[good.length + 200];
            Arrays.fill(surrounded, (byte) '#');
            System.arraycopy(good, 0, surrounded, 100, good.length);
            surrounded[100 + random.nextInt(good.length)] = (byte) (random.nextInt(64) - 32);
            try {
                String text = describeWrite(new Frame().wrap(surrounded, 100, good.length));
                assertFalse(text.contains("#"), "seed " + seed);
            } catch (MalformedFrameException expected) {
                refused++;
            }
        }
        assertTrue(refused > 0);
    }

    @Test
    void theArrayBufferEncodesAsAgronasOwnDoes() {
        WireBuffer ours = new WireBuffer();
        ours.wrap(new byte[70], 6, 64);
        byte[] theirs = new byte[64];
        for (MutableDirectBuffer buffer : List.of(ours, new UnsafeBuffer(theirs))) {
            byte[] id = "é".getBytes(UTF_8);
            new SearchReplyEncoder()
                    .wrap(buffer, 3)
                    .total(-0x0102030405060708L)
                    .hitsCount(1)
                    .next()
                    .score(1.5f)
                    .putId(id, 0, id.length);
            buffer.putLong(40, 0x0102030405060708L, ByteOrder.BIG_ENDIAN);
            assertEquals(0x0102, buffer.getShort(40, ByteOrder.BIG_ENDIAN));
            assertEquals(0x01020304, buffer.getInt(40, ByteOrder.BIG_ENDIAN));
        }
        assertArrayEquals(theirs, ours.toByteArray());
    }

    @Test
    void theArrayBuffersInheritedAccessorsFailAndTouchNoMemory() {
        WireBuffer buffer = new WireBuffer();
        buffer.wrap(new byte[64]);
        assertThrows(IndexOutOfBoundsException.class, () -> buffer.getDouble(0));
        assertThrows(UnsupportedOperationException.class, () -> buffer.putDouble(0, 1));
    }

    private static String describeWrite(Frame frame) {
        WriteDecoder write = frame.open(new WriteDecoder());
        WriteDecoder.RecordsDecoder records = write.records();
        frame.checkGroup(records.count(), records.actingBlockLength(), WriteDecoder.RecordsDecoder.sbeBlockLength());
        StringBuilder text = new StringBuilder();
        for (WriteDecoder.RecordsDecoder record : records) {
            String id = frame.text(record::wrapId);
            text.append(record.operation() + " " + id + " " + frame.text(record::wrapJson) + ", ");
        }
        return text + "in " + frame.text(write::wrapIndex);
    }

    private static Frame frameOf(String hex) {
        byte[] bytes = bytesOf(hex);
        return new Frame().wrap(bytes, 0, bytes.length);
    }

    /** A view is told where its frame ends, so the length is left as zero. */
    private static byte[] bytesOf(String hex) {
        return HexFormat.of().parseHex("00000000" + hex.replace(" ", ""));
    }
}
