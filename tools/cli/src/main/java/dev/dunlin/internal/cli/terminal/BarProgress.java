package dev.dunlin.internal.cli.terminal;

import java.util.Locale;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarConsumer;
import me.tongfei.progressbar.ProgressBarStyle;

/** A bar that the library's thread draws again and again on one line, and that leaves nothing behind. */
final class BarProgress implements Progress {
    private static final String CLEAR_LINE = "\r\033[2K";
    private static final int WIDEST = 100;

    private final Terminal terminal;
    private final ProgressBar bar;
    private boolean closed;

    BarProgress(Terminal terminal, long totalBytes) {
        this.terminal = terminal;
        boolean large = totalBytes < 0 || totalBytes >= 10_000_000;
        this.bar = new ProgressBarBuilder()
                .setTaskName("indexing")
                .setInitialMax(totalBytes)
                .setUnit(large ? " MB" : " kB", large ? 1_000_000 : 1_000)
                .setStyle(ProgressBarStyle.UNICODE_BLOCK)
                .setUpdateIntervalMillis(200)
                .continuousUpdate()
                .setConsumer(new Line())
                .build();
    }

    @Override
    public void update(long bytes, long documents) {
        bar.stepTo(bytes).setExtraMessage(String.format(Locale.ROOT, "%,10d documents", documents));
    }

    @Override
    public void finishing() {
        bar.setExtraMessage("   writing the index");
    }

    @Override
    public synchronized void message(String line) {
        terminal.writeError(CLEAR_LINE);
        terminal.message(line);
    }

    private synchronized void draw(String rendered) {
        if (!closed) {
            terminal.writeError(CLEAR_LINE + rendered);
        }
    }

    @Override
    public void close() {
        synchronized (this) {
            draw("");
            closed = true;
        }
        bar.close();
    }

    /** Stands in for the library's own console, which would start a terminal driver to learn the width. */
    private final class Line implements ProgressBarConsumer {
        @Override
        public int getMaxRenderedLength() {
            return Math.min(WIDEST, terminal.screen().columns() - 1);
        }

        @Override
        public void accept(String rendered) {
            draw(rendered);
        }

        @Override
        public void close() {
            // The error stream stays open.
        }
    }
}
