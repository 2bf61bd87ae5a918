package dev.dunlin.internal.node;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;

/** Reads the names in requests, and finds the indexes that they name. One reader thread owns it. */
public final class Names {
    /** Longer than any valid name, and short enough to quote in an error. */
    private static final int MAX_BYTES = 256;

    private final Engine engine;

    Names(Engine engine) {
        this.engine = engine;
    }

    /** Returns the index, without allocating, or throws the reason why there is none. */
    IndexHandle index(WireBuffer name) {
        IndexHandle index = engine.find(name.byteArray(), name.wrapAdjustment(), name.capacity());
        return index != null ? index : engine.index(text(name));
    }

    IndexHandle index(String name) {
        return engine.index(name);
    }

    /** Reads the next data element as an index's name, and returns that index. */
    IndexHandle readIndex(Consumer<DirectBuffer> wrapElement) {
        return index(element(wrapElement));
    }

    /** Reads the next data element as a name. */
    public static String read(Consumer<DirectBuffer> wrapElement) {
        return text(element(wrapElement));
    }

    private static WireBuffer element(Consumer<DirectBuffer> wrapElement) {
        WireBuffer element = new WireBuffer();
        wrapElement.accept(element);
        return element;
    }

    private static String text(WireBuffer name) {
        if (name.capacity() > MAX_BYTES) {
            throw new RequestFailure(
                    ErrorCode.BAD_REQUEST, "a name of " + name.capacity() + " bytes is past the limit of " + MAX_BYTES);
        }
        return name.toText();
    }
}
