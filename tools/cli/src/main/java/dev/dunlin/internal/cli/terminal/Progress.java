package dev.dunlin.internal.cli.terminal;

/** Shows how far a load has come. One thread makes every call. */
public interface Progress extends AutoCloseable {
    /** Draws a bar for a person, and writes a plain line now and then for a log. The total is -1 if it is unknown. */
    static Progress start(Terminal terminal, long totalBytes) {
        return terminal.screen().liveMessages()
                ? new BarProgress(terminal, totalBytes)
                : new LineProgress(terminal, totalBytes, System::nanoTime);
    }

    void update(long bytes, long documents);

    /** Says that the input has been read, and what remains is to make it durable. */
    void finishing();

    /** Writes a message that stays, clear of the progress display. */
    void message(String line);

    @Override
    void close();
}
