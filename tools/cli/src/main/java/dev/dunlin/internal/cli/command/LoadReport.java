package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.backend.Loader;
import dev.dunlin.internal.cli.backend.Settings;
import dev.dunlin.internal.cli.importer.Edits;
import dev.dunlin.internal.cli.importer.ImportListener;
import dev.dunlin.internal.cli.importer.ImportOptions;
import dev.dunlin.internal.cli.importer.Importer;
import dev.dunlin.internal.cli.importer.Inputs;
import dev.dunlin.internal.cli.importer.RecordSink;
import dev.dunlin.internal.cli.terminal.Progress;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.cli.terminal.Units;
import java.io.IOException;
import java.util.List;
import java.util.function.LongSupplier;

/** Runs an import, and tells the user how it is going, and what it left out. */
final class LoadReport implements ImportListener, AutoCloseable {
    /** A screen shows this many rejections, and any stream this many skipped files, unless all are asked for. */
    private static final int SHOWN = 20;

    private static final int DELETES_A_BATCH = 10_000;

    private final Terminal terminal;
    private final Progress progress;
    private final long startNs = System.nanoTime();
    private LongSupplier documents = () -> 0;
    private long bytes;
    private long updated;
    private long deleted;
    private long noted;
    private long rejected;
    private long failed;
    private long skipped;
    private long unshown;

    LoadReport(Terminal terminal, long totalBytes) {
        this.terminal = terminal;
        this.progress = Progress.start(terminal, totalBytes);
    }

    /** Reads the inputs into the sink, which is the index's loader or leads to it, and commits. */
    void load(Inputs inputs, ImportOptions options, RecordSink sink, Loader loader, Backend backend, String index)
            throws IOException {
        documents = loader::accepted;
        Edits edits = new Edits(sink, new IndexContents(backend, index));
        new Importer(options, edits, this).run(inputs, terminal.input());
        progress.finishing();
        loader.commit();
        if (edits.arePending()) {
            settle(edits, backend, index);
        }
    }

    private void settle(Edits edits, Backend backend, String index) throws IOException {
        List<String> ids;
        try (Loader changes = backend.load(index, Settings.UNSTATED, this)) {
            ids = edits.settle(changes, this);
            changes.commit();
            updated = changes.accepted();
        }
        for (int start = 0; start < ids.size(); start += DELETES_A_BATCH) {
            List<String> batch = ids.subList(start, Math.min(ids.size(), start + DELETES_A_BATCH));
            deleted += batch.size() - backend.delete(index, batch).size();
        }
    }

    @Override
    public void rejected(String file, long line, String reason) {
        boolean shown = ++rejected <= SHOWN || !terminal.screen().liveMessages();
        note(shown, place(file, line) + reason);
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

    @Override
    public void noted(String file, long line, String note) {
        note(++noted <= SHOWN, place(file, line) + "note: " + note);
    }

    private static String place(String file, long line) {
        return file + (line == WHOLE_FILE ? "" : ":" + line) + ": ";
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
                + (updated == 0 ? "" : "; updated " + Units.number(updated))
                + (deleted == 0 ? "" : "; deleted " + Units.number(deleted))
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
