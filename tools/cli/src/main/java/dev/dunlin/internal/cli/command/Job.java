package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;

/** A command whose options have been filled in. */
public interface Job {
    /** Returns a {@link Status}. */
    int run(Terminal terminal) throws IOException;
}
