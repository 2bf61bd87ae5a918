package dev.dunlin.internal.protocol;

import dev.dunlin.internal.protocol.messages.MessageHeaderEncoder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.agrona.sbe.MessageEncoderFlyweight;

/** Puts the length and the header in front of a message. One thread owns it. */
public final class FrameWriter {
    private final WireBuffer buffer = new WireBuffer();
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();

    /** Starts a frame at the offset, with no time-out, and points the encoder at its message. */
    public <E extends MessageEncoderFlyweight> E begin(E encoder, byte[] array, int offset, long requestId) {
        buffer.wrap(array, offset, array.length - offset);
        header.wrap(buffer, Wire.LENGTH_BYTES)
                .blockLength(encoder.sbeBlockLength())
                .templateId(encoder.sbeTemplateId())
                .schemaId(encoder.sbeSchemaId())
                .version(encoder.sbeSchemaVersion())
                .requestId(requestId)
                .timeoutMs(0);
        encoder.wrap(buffer, Wire.PREFIX_BYTES);
        return encoder;
    }

    /** Carries on in another array, to which the caller has copied the frame so far. */
    public void moveTo(byte[] array, int offset) {
        buffer.wrap(array, offset, array.length - offset);
    }

    /** Writes the frame's length, and returns the bytes of the whole frame. */
    public int end(MessageEncoderFlyweight encoder) {
        int frameBytes = Wire.PREFIX_BYTES + encoder.encodedLength();
        buffer.putInt(0, frameBytes - Wire.LENGTH_BYTES, ByteOrder.LITTLE_ENDIAN);
        buffer.clear();
        return frameBytes;
    }

    /** Sets the id and time-out of a finished frame, which are known only when it is sent. */
    public void stamp(byte[] frame, long requestId, long timeoutMs) {
        buffer.wrap(frame);
        header.wrap(buffer, Wire.LENGTH_BYTES).requestId(requestId).timeoutMs(timeoutMs);
        buffer.clear();
    }

    /** Returns the bytes that open a connection. */
    public static byte[] magic() {
        return ByteBuffer.allocate(Wire.MAGIC_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(Wire.MAGIC)
                .array();
    }
}
