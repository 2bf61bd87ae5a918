package dev.dunlin.internal.cli.terminal;

import dev.dunlin.internal.base.util.Units;
import java.util.Locale;
import java.util.function.Supplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * Shows how far a load or a rebuild has come. A screen gets a bar, which the library's thread draws again and again on one line, and
 * which leaves nothing behind. A log gets a line every ten seconds, and so nothing for a short job. One thread makes every call.
 */
public final class Progress implements AutoCloseable {
    private static final long LINE_INTERVAL_NS = 10_000_000_000L;
    private static final String CLEAR_LINE = "\r\033[2K";
    private static final int WIDEST = 100;

    private final Terminal terminal;
    private final long totalBytes;
    private final NanoClock clock;
    private final @Nullable ProgressBar bar;
    private long lastLineNs;
    private boolean hasWrittenLine;
    private boolean closed;

    /** The total is -1 if it is unknown. */
    public Progress(Terminal terminal, long totalBytes, NanoClock clock) {
        this(terminal, totalBytes, clock, forLoad(totalBytes));
    }

    /** Shows work that is counted in documents, by {@link #updateDocuments}. */
    public static Progress ofDocuments(Terminal terminal, String task, NanoClock clock) {
        return new Progress(
                terminal,
                -1,
                clock,
                () -> new ProgressBarBuilder().setTaskName(task).setInitialMax(1));
    }

    private static Supplier<ProgressBarBuilder> forLoad(long totalBytes) {
        boolean large = totalBytes < 0 || totalBytes >= 10_000_000;
        return () -> new ProgressBarBuilder()
                .setTaskName("indexing")
                .setInitialMax(totalBytes)
                .setUnit(large ? " MB" : " kB", large ? 1_000_000 : 1_000);
    }

    private Progress(Terminal terminal, long totalBytes, NanoClock clock, Supplier<ProgressBarBuilder> kind) {
        this.terminal = terminal;
        this.totalBytes = totalBytes;
        this.clock = clock;
        this.lastLineNs = clock.nanoTime();
        this.bar = terminal.screen().liveMessages() ? startBar(kind.get()) : null;
    }

    private ProgressBar startBar(ProgressBarBuilder kind) {
        // Given no width, the library would start a terminal driver to learn it.
        int width = Math.min(WIDEST, terminal.screen().columns() - 1);
        return kind.setStyle(ProgressBarStyle.UNICODE_BLOCK)
                .setUpdateIntervalMillis(200)
                .continuousUpdate()
                .setConsumer(new DelegatingProgressBarConsumer(this::draw, width))
                .build();
    }

    public void update(long bytes, long documents) {
        if (bar != null) {
            bar.stepTo(bytes).setExtraMessage(String.format(Locale.ROOT, "%,10d documents", documents));
        } else if (isLineDue()) {
            String ofTotal = totalBytes < 0 ? "" : " of " + Units.bytes(totalBytes);
            terminal.message("read " + Units.bytes(bytes) + ofTotal + ", " + Units.count(documents, "document"));
        }
    }

    public void updateDocuments(long done, long total) {
        if (bar != null) {
            bar.maxHint(Math.max(1, total)).stepTo(done).setExtraMessage("");
        } else if (isLineDue()) {
            terminal.message(String.format(Locale.ROOT, "indexed %,d of ", done) + Units.count(total, "document"));
        }
    }

    private boolean isLineDue() {
        if (clock.nanoTime() - lastLineNs < LINE_INTERVAL_NS) {
            return false;
        }
        lastLineNs = clock.nanoTime();
        hasWrittenLine = true;
        return true;
    }

    /** Says that the input has been read, and what remains is to make it durable. */
    public void finishing() {
        if (bar != null) {
            bar.setExtraMessage("   writing the index");
        } else if (hasWrittenLine) {
            hasWrittenLine = false;
            terminal.message("read everything; writing the index");
        }
    }

    /** Writes a message that stays, clear of the bar. */
    public synchronized void message(String line) {
        terminal.writeError(bar == null ? "" : CLEAR_LINE);
        terminal.message(line);
    }

    private synchronized void draw(String rendered) {
        if (!closed) {
            terminal.writeError(CLEAR_LINE + rendered);
        }
    }

    @Override
    public void close() {
        if (bar != null) {
            synchronized (this) {
                draw("");
                closed = true;
            }
            bar.close();
        }
    }
}
