package dev.dunlin.internal.cli.command;

/** The arguments parse, but do not make sense. */
public final class WrongCall extends RuntimeException {
    private static final long serialVersionUID = 1;

    WrongCall(String message) {
        super(message);
    }

    /** Returns a flag's value if it is within the bounds, which are included. */
    static int checkRange(String flag, int value, int lowest, int highest) {
        if (value < lowest || value > highest) {
            throw new WrongCall(flag + " must be from " + lowest + " to " + highest + ", not " + value);
        }
        return value;
    }
}
