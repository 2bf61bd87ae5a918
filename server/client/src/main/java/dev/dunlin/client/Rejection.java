package dev.dunlin.client;

/** Why one record of a batch was refused. Immutable. */
public final class Rejection {
    private final int position;
    private final ErrorKind kind;
    private final String message;

    Rejection(int position, ErrorKind kind, String message) {
        this.position = position;
        this.kind = kind;
        this.message = message;
    }

    /** Returns the record's place in its batch, from 0. */
    public int position() {
        return position;
    }

    public ErrorKind kind() {
        return kind;
    }

    public String message() {
        return message;
    }

    @Override
    public String toString() {
        return "record " + position + ": " + message;
    }
}
