package dev.dunlin.internal.node.net;

import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** What a handler keeps between one connection's requests. It is closed with the connection, whose thread owns it. */
public final class Attachment {
    private @Nullable AutoCloseable held;

    public @Nullable AutoCloseable get() {
        return held;
    }

    /** Closes what was held, and holds this instead. */
    public void replace(@Nullable AutoCloseable next) {
        CloseHelper.quietClose(held);
        held = next;
    }
}
