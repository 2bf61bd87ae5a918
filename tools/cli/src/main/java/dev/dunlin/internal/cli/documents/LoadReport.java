package dev.dunlin.internal.cli.documents;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.backend.Loader;
import dev.dunlin.internal.cli.output.IndexInfo;
import dev.dunlin.internal.cli.terminal.Progress;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.importer.Action;
import dev.dunlin.internal.importer.Format;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.ImportOptions;
import dev.dunlin.internal.importer.Importer;
import dev.dunlin.internal.importer.Inputs;
import dev.dunlin.internal.importer.Position;
import dev.dunlin.internal.importer.Source;
import dev.dunlin.internal.importer.write.Counts;
import dev.dunlin.internal.importer.write.Edits;
import dev.dunlin.internal.importer.write.IdLog;
import java.io.IOException;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs an import, and tells the user how it is going, and what it left out. */
public final class LoadReport implements ImportListener, AutoCloseable {
    /** A screen shows this many rejections, and any stream this many skipped files, unless all are asked for. */
    private static final int SHOWN = 20;

    private final Terminal terminal;
    private final Progress progress;
    private final long startNs = System.nanoTime();
    private Supplier<Counts> counts = () -> Counts.NONE;
    private Predicate<Source> replacesUnknown = _ -> false;
    private @Nullable FolderContents folders;
    private @Nullable IdLog log;
    private Edits.Mode mode = Edits.Mode.REPLACE;
    private boolean isSingle;
    private String reading = "";
    private long bytes;
    private long removed;
    private long clashes;
    private long noted;
    private long rejected;
    private long failed;
    private long skipped;
    private long unshown;

    public LoadReport(Terminal terminal, long totalBytes) {
        this.terminal = terminal;
        this.progress = new Progress(terminal, totalBytes, System::nanoTime);
    }

    public void setMode(Edits.Mode mode) {
        this.mode = mode;
    }

    /** Reads the inputs into the loader's index, and commits. */
    public void load(Inputs inputs, ImportOptions options, Loader loader, Backend backend, String index)
            throws IOException {
        Edits edits = new Edits(loader, () -> IndexInfo.of(backend, index).storesText(), this);
        SourceIndex sources = SourceIndex.of(backend, index);
        SourceNames names = new SourceNames(sources, loader, inputs, this);
        FolderContents contents = new FolderContents(sources, loader, inputs, names);
        counts = edits::counts;
        replacesUnknown = names::replacesUnknown;
        if (mode != Edits.Mode.REPLACE) {
            // A file of changes is not where its documents come from, so nothing is noted of it, and nothing removed.
            edits.setMode(mode);
            new Importer(options, edits, this).run(inputs, terminal.input(), names::nameOf);
            edits.commit();
            return;
        }
        folders = contents;
        isSingle = inputs.isSingle();
        try (IdLog ids = new IdLog()) {
            log = ids;
            new Importer(options, edits, this).run(inputs, terminal.input(), names::nameOf);
            progress.finishing();
            edits.commit();
            contents.addEarlier(ids);
            ids.resolve(clash -> note(isShown(++clashes), clash));
            removed = contents.removeStale(ids);
            if (!names.isEmpty()) {
                sources.update(this, sink -> {
                    names.save(sink);
                    contents.save(ids, sink);
                });
            }
        }
    }

    /** A file of records that has lost its header, or is read without its --id-field, turns into one document. */
    @Override
    public void started(Source source, Format format) {
        reading = source.name();
        if (format.isOneDocument()) {
            doubt(reading);
            if (replacesUnknown.test(source)) {
                String note = "it replaces the document \"" + source.id() + "\", whose origin is not known";
                noted(reading, WHOLE_FILE, note);
            }
        }
    }

    /** The ids of one file can clash only if it is a dump, so an endless stream fills no log. */
    @Override
    public void written(Action.Kind kind, ByteRun id, Position position, long version) {
        if (log != null && !(isSingle && position.source().index().isEmpty())) {
            log.add(kind, id, position, version);
        }
    }

    @Override
    public void rejected(String file, long line, String reason) {
        reject(reading, place(file, line) + reason);
    }

    @Override
    public void rejected(Position position, String reason) {
        reject(position.source().name(), place(position.file(), position.line()) + reason);
    }

    private void reject(String file, String message) {
        doubt(file);
        note(isShown(++rejected), message);
    }

    private boolean isShown(long count) {
        return count <= SHOWN || !terminal.screen().liveMessages();
    }

    private void doubt(String file) {
        if (folders != null) {
            folders.doubt(file);
        }
    }

    @Override
    public void failed(String file, String reason) {
        failed++;
        doubt(file);
        progress.message(file + ": " + reason);
    }

    @Override
    public void skipped(String file, String reason) {
        doubt(file);
        note(++skipped <= SHOWN, file + ": skipped (" + reason + ")");
    }

    @Override
    public void noted(String file, long line, String note) {
        note(++noted <= SHOWN, place(file, line) + "note: " + note);
    }

    private static String place(String file, long line) {
        return ImportListener.place(file, line) + ": ";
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
        progress.update(bytes, counts.get().indexed());
    }

    /** Whether everything that is a document went in. */
    public boolean isComplete() {
        return rejected == 0 && failed == 0;
    }

    /** Whether the input gave the index nothing to do. */
    boolean isNothing() {
        return counts.get().isNothing() && removed == 0;
    }

    public String summary() {
        return "indexed " + Units.count(counts.get().indexed(), "document") + " in "
                + Units.duration(System.nanoTime() - startNs)
                + counts.get().details()
                + (removed == 0 ? "" : "; removed " + Units.number(removed))
                + (clashes == 0 ? "" : "; " + Units.count(clashes, "id") + " clashed")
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
