package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Loader;
import dev.dunlin.internal.cli.importer.ImportListener;
import dev.dunlin.internal.cli.importer.ImportOptions;
import dev.dunlin.internal.cli.importer.Importer;
import dev.dunlin.internal.cli.importer.Inputs;
import dev.dunlin.internal.cli.importer.RecordSink;
import dev.dunlin.internal.cli.terminal.Progress;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.cli.terminal.Units;
import java.util.function.LongSupplier;

/** Runs an import, and tells the user how it is going, and what it left out. */
final class LoadReport implements ImportListener, AutoCloseable {
    /** A screen shows this many rejections, and any stream this many skipped files, unless all are asked for. */
    private static final int SHOWN = 20;

    private final Terminal terminal;
    private final Progress progress;
    private final long startNs = System.nanoTime();
    private LongSupplier documents = () -> 0;
    private long bytes;
    private long rejected;
    private long failed;
    private long skipped;
    private long unshown;

    LoadReport(Terminal terminal, long totalBytes) {
        this.terminal = terminal;
        this.progress = Progress.start(terminal, totalBytes);
    }

    /** Reads the inputs into the sink, which is the loader or leads to it, and commits. */
    void load(Inputs inputs, ImportOptions options, RecordSink sink, Loader loader) {
        documents = loader::accepted;
        new Importer(options, sink, this).run(inputs, terminal.input());
        progress.finishing();
        loader.commit();
    }

    @Override
    public void rejected(String file, long line, String reason) {
        boolean shown = ++rejected <= SHOWN || !terminal.screen().liveMessages();
        note(shown, file + (line == WHOLE_FILE ? "" : ":" + line) + ": " + reason);
    }

    @Override
    public void failed(String file, String reason) {
        failed++;
        progress.message(file + ": " + reason);
    }

    @Override
    public void skipped(String file, String reason) {
        note(++skipped <= SHOWN, file + ": skipped (" + reason + ")");
    }

    private void note(boolean shown, String line) {
        if (shown || terminal.isVerbose()) {
            progress.message(line);
        } else {
            unshown++;
        }
    }

    @Override
    public void advanced(long count) {
        bytes += count;
        progress.update(bytes, documents.getAsLong());
    }

    /** Whether everything that is a document went in. */
    boolean isComplete() {
        return rejected == 0 && failed == 0;
    }

    String summary() {
        return "indexed " + Units.count(documents.getAsLong(), "document") + " in "
                + Units.duration(System.nanoTime() - startNs)
                + (rejected == 0 ? "" : "; rejected " + Units.count(rejected, "record"))
                + (failed == 0 ? "" : "; " + Units.count(failed, "file") + " not read to the end")
                + (skipped == 0 ? "" : "; skipped " + Units.count(skipped, "file"))
                + (unshown == 0 ? "" : " (--verbose names all)");
    }

    @Override
    public void close() {
        progress.close();
    }
}
