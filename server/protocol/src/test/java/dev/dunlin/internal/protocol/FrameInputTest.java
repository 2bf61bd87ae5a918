package dev.dunlin.internal.protocol;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.protocol.messages.StatsDecoder;
import dev.dunlin.internal.protocol.messages.StatsEncoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ReadableByteChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameInputTest {
    private static final int SMALL = 64;

    private final FrameInput input = new FrameInput(SMALL);
    private final Frame frame = new Frame();

    @Test
    void framesComeOutWholeHoweverTheBytesAreSplit() throws IOException {
        for (long seed = 0; seed < 300; seed++) {
            Random random = new Random(seed);
            List<byte[]> payloads = new ArrayList<>();
            ByteArrayOutputStream stream = new ByteArrayOutputStream();
            stream.write(FrameWriter.magic());
            for (int id = 0; id < 20; id++) {
                byte[] payload = new byte[random.nextInt(random.nextBoolean() ? SMALL : 2000)];
                random.nextBytes(payload);
                payloads.add(payload);
                stream.write(frameOf(id, payload));
            }
            ReadableByteChannel channel = new Trickle(stream.toByteArray(), random, 1 + random.nextInt(300));
            FrameInput frames = new FrameInput(SMALL);
            for (int id = 0; id < payloads.size(); id++) {
                boolean refuse = random.nextInt(4) == 0;
                while (!frames.peek(frame) && !(refuse && frames.growth() > 0)) {
                    assertTrue(frames.read(channel) > 0, "seed " + seed);
                }
                if (frames.peek(frame)) {
                    assertArrayEquals(
                            payloads.get(id), frame.copy(frame.open(new StatsDecoder())::wrapIndex), "seed " + seed);
                } else {
                    frames.peekHeader(frame);
                }
                assertEquals(id, frame.requestId(), "seed " + seed);
                frames.skip();
                assertEquals(0, frames.grownBytes(), "seed " + seed);
            }
        }
    }

    @Test
    void aClaimedLengthCostsNoMoreThanTwiceTheBytesThatCame() throws IOException {
        feed(FrameWriter.magic(), frameOf(1, new byte[0]));
        input.skip();
        feed(length(Wire.MAX_FRAME_BYTES - Wire.LENGTH_BYTES), new byte[1000]);
        assertFalse(input.peek(frame));
        assertEquals(1024 - SMALL, input.grownBytes());
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 19, Wire.MAX_FRAME_BYTES - 3, Integer.MAX_VALUE, Integer.MIN_VALUE, -4, -1})
    void anImpossibleLengthIsRefusedAtOnce(int length) throws IOException {
        feed(FrameWriter.magic(), frameOf(1, new byte[0]));
        input.skip();
        String message = assertThrows(MalformedFrameException.class, () -> feed(length(length)))
                .getMessage();
        assertTrue(message.endsWith("limit of " + Wire.MAX_FRAME_BYTES), message);
    }

    @Test
    void theFirstFrameHasASmallLimit() {
        assertThrows(MalformedFrameException.class, () -> feed(FrameWriter.magic(), length(Wire.MAX_HANDSHAKE_BYTES)));
    }

    @Test
    void anotherProtocolIsRefusedAtItsFirstByte() {
        assertThrows(MalformedFrameException.class, () -> feed(new byte[] {'G'}));
    }

    private void feed(byte[]... pieces) throws IOException {
        for (byte[] piece : pieces) {
            Trickle channel = new Trickle(piece, new Random(0), piece.length);
            while (channel.bytes.hasRemaining()) {
                input.read(channel);
                input.peek(frame);
            }
        }
    }

    private static byte[] length(int value) {
        return ByteBuffer.allocate(4)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(value)
                .array();
    }

    private static byte[] frameOf(long requestId, byte[] payload) {
        byte[] bytes = new byte[Wire.PREFIX_BYTES + Wire.DATA_BYTES + payload.length];
        FrameWriter writer = new FrameWriter();
        writer.end(writer.begin(new StatsEncoder(), bytes, 0, requestId).putIndex(payload, 0, payload.length));
        return bytes;
    }

    private static final class Trickle implements ReadableByteChannel {
        final ByteBuffer bytes;
        final Random random;
        final int most;

        Trickle(byte[] bytes, Random random, int most) {
            this.bytes = ByteBuffer.wrap(bytes);
            this.random = random;
            this.most = most;
        }

        @Override
        public int read(ByteBuffer target) {
            int count = Math.min(1 + random.nextInt(most), Math.min(bytes.remaining(), target.remaining()));
            for (int i = 0; i < count; i++) {
                target.put(bytes.get());
            }
            return count;
        }

        @Override
        public boolean isOpen() {
            return true;
        }

        @Override
        public void close() {}
    }
}
