package dev.dunlin.internal.node.monitor;

import java.util.Locale;

/** The port that a request came to. */
public enum Transport {
    BINARY,
    HTTP;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
