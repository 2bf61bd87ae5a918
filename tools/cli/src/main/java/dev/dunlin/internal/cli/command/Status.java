package dev.dunlin.internal.cli.command;

/** The exit statuses. */
public final class Status {
    public static final int SUCCESS = 0;

    /** The job failed, or records were rejected. */
    public static final int FAILED = 1;

    /** The call was wrong, or the query does not parse. */
    public static final int WRONG_CALL = 2;

    private Status() {}
}
