package dev.dunlin.internal.protocol;

/** The peer's bytes do not follow the protocol. */
public final class MalformedFrameException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public MalformedFrameException(String message) {
        super(message);
    }
}
