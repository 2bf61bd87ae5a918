package dev.dunlin.internal.cli.terminal;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** Reads lines from the process's terminal, with editing, and a history that lasts as long as the process. */
public final class Keyboard implements AutoCloseable {
    private final org.jline.terminal.Terminal device;
    private final LineReader reader;

    public Keyboard() throws IOException {
        this.device = TerminalBuilder.builder()
                .system(true)
                .dumb(true)
                .encoding(StandardCharsets.UTF_8)
                .build();
        // Quotes, backslashes and exclamation marks belong to the query.
        this.reader = LineReaderBuilder.builder()
                .terminal(device)
                .parser(new DefaultParser().quoteChars(new char[0]).escapeChars(null))
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .build();
    }

    /** Returns null at Ctrl-D. Ctrl-C drops the line that is being typed, and on an empty one it ends too. */
    public @Nullable String readLine(String prompt) {
        while (true) {
            try {
                return reader.readLine(prompt);
            } catch (EndOfFileException _) {
                return null;
            } catch (UserInterruptException interrupt) {
                if (interrupt.getPartialLine().isEmpty()) {
                    return null;
                }
            }
        }
    }

    @Override
    public void close() throws IOException {
        device.close();
    }
}
