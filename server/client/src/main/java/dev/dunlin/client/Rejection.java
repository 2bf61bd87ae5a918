package dev.dunlin.client;

/** Why one record of a batch was refused. Immutable. */
public final class Rejection {
    private final int record;
    private final ErrorKind kind;
    private final String message;

    Rejection(int record, ErrorKind kind, String message) {
        this.record = record;
        this.kind = kind;
        this.message = message;
    }

    /** Returns the record's place in its batch, from 0. */
    public int record() {
        return record;
    }

    public ErrorKind kind() {
        return kind;
    }

    public String message() {
        return message;
    }

    @Override
    public String toString() {
        return "record " + record + ": " + message;
    }
}
