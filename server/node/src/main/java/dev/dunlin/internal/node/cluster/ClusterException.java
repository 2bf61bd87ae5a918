package dev.dunlin.internal.node.cluster;

/** Why a member of a cluster cannot start, or cannot go on. The message says what to do about it. */
public final class ClusterException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public ClusterException(String message) {
        super(message);
    }

    public ClusterException(String message, Throwable cause) {
        super(message, cause);
    }
}
