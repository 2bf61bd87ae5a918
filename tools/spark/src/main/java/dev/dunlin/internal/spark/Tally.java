package dev.dunlin.internal.spark;

import dev.dunlin.internal.cli.importer.ImportListener;
import dev.dunlin.internal.cli.terminal.Units;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** What became of some of the input: full counts, and the first messages. Tasks return theirs to the driver. */
final class Tally implements ImportListener, Serializable {
    private static final long serialVersionUID = 1;
    private static final int KEPT = 1000;

    @SuppressWarnings("serial") // Both are array lists.
    private final List<String> errors = new ArrayList<>(), notes = new ArrayList<>();

    private long accepted;
    private long rejected;
    private long failed;
    private long skipped;

    void accept() {
        accepted++;
    }

    @Override
    public void rejected(String file, long line, String reason) {
        rejected++;
        keep(errors, place(file, line) + reason);
    }

    @Override
    public void failed(String file, String reason) {
        failed++;
        keep(errors, place(file, WHOLE_FILE) + reason);
    }

    @Override
    public void skipped(String file, String reason) {
        skipped++;
        keep(notes, file + ": skipped (" + reason + ")");
    }

    @Override
    public void noted(String file, long line, String note) {
        keep(notes, place(file, line) + "note: " + note);
    }

    @Override
    public void advanced(long bytes) {
        // Spark shows the progress.
    }

    void add(Tally other) {
        accepted += other.accepted;
        rejected += other.rejected;
        failed += other.failed;
        skipped += other.skipped;
        other.errors.forEach(error -> keep(errors, error));
        other.notes.forEach(note -> keep(notes, note));
    }

    boolean isComplete() {
        return rejected == 0 && failed == 0;
    }

    /** Returns the messages, and then a summary. */
    List<String> report(int shards) {
        List<String> lines = new ArrayList<>(notes);
        lines.addAll(errors);
        lines.add("indexed " + Units.count(accepted, "document") + " in " + Units.count(shards, "shard")
                + (rejected == 0 ? "" : "; rejected " + Units.count(rejected, "record"))
                + (failed == 0 ? "" : "; " + Units.count(failed, "file") + " not taken whole")
                + (skipped == 0 ? "" : "; skipped " + Units.count(skipped, "file"))
                + (rejected + failed > KEPT ? " (" + Units.number(KEPT) + " errors are shown)" : ""));
        return lines;
    }

    private static String place(String file, long line) {
        return file + (line == WHOLE_FILE ? "" : ":" + line) + ": ";
    }

    private static void keep(List<String> messages, String message) {
        if (messages.size() < KEPT) {
            messages.add(message);
        }
    }
}
