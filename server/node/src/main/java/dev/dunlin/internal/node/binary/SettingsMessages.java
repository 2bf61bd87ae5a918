package dev.dunlin.internal.node.binary;

import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.messages.CreateFlagsDecoder;
import dev.dunlin.internal.protocol.messages.GetRebuildReplyEncoder;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.Schema;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;

/** The parts of the messages that create and rebuild indexes. */
final class SettingsMessages {
    private static final int FLAG_BITS = 6;

    private SettingsMessages() {}

    /** Reads the settings, whose two data elements come next in the frame. */
    static Settings read(
            Frame frame,
            CreateFlagsDecoder flags,
            float k1,
            float b,
            Consumer<DirectBuffer> wrapAnalyzer,
            Consumer<DirectBuffer> wrapSchema) {
        BinaryHandler.checkFlags(flags.getRaw(), FLAG_BITS);
        String analyzer = BinaryHandler.name(wrapAnalyzer);
        return new Settings(
                analyzer.isEmpty() ? null : analyzer,
                flags.k1Given() ? k1 : null,
                flags.bGiven() ? b : null,
                flags.storeTextGiven() ? flags.storeText() : null,
                flags.schemaGiven() ? Schema.parse(frame.text(wrapSchema)) : Schema.empty());
    }

    static void write(GetRebuildReplyEncoder reply, RebuildStatus status) {
        reply.documents(status.documents()).total(status.total()).running((short) (status.running() ? 1 : 0));
        reply.failure(status.failure().orElse(""));
    }
}
