package dev.dunlin.internal.node.net;

/** The time by which a connection needs a turn, even if nothing arrives. The connection's thread owns it. */
final class Alarm {
    private final Reader reader;
    private boolean set;
    private long atNs;

    Alarm(Reader reader) {
        this.reader = reader;
    }

    /** Asks for a turn by the given time, unless an earlier one has been asked for. */
    void setBy(long timeNs) {
        if (!set || timeNs - atNs < 0) {
            set = true;
            atNs = timeNs;
        }
        reader.wakeBy(atNs);
    }

    void clear() {
        set = false;
    }

    /** Returns whether it is due. The reader keeps only the earliest of all, so one that is not is passed on again. */
    boolean sounds(long nowNs) {
        boolean due = set && nowNs - atNs >= 0;
        if (set && !due) {
            reader.wakeBy(atNs);
        }
        return due;
    }
}
