package dev.dunlin.internal.importer;

import dev.dunlin.internal.base.util.GeneratedIds;
import java.io.File;
import java.io.IOException;

/**
 * Names the records of a file that have no key. A file with the same path and the same start gets the same ids, so importing
 * it again, also after it has grown beyond that start, adds nothing twice. A stream always gets new ones.
 */
final class KeylessRecords {
    final GeneratedIds ids;

    private final FileImport file;
    private boolean noted;

    /** Call it before the file's first record is read. */
    KeylessRecords(FileImport file) throws IOException {
        this.file = file;
        ids = file.source().origin() == Source.Origin.STREAM
                ? GeneratedIds.random()
                : GeneratedIds.of(new File(file.source().name())
                                .getAbsoluteFile()
                                .toPath()
                                .normalize() + "\n" + file.input().head());
    }

    /** Returns the id of the file's record with this number. */
    String next(long number) {
        if (!ids.isSampling()) {
            report();
        }
        return ids.next(number);
    }

    /** Gives the note, if any id was generated. */
    void report() {
        if (ids.count() > 0 && !noted) {
            noted = true;
            file.noteOnce(ImportListener.WHOLE_FILE, ids.note("--id-field"));
        }
    }
}
