package dev.dunlin.internal.index.commit;

import dev.dunlin.model.IndexOptions;
import java.util.ArrayList;
import java.util.List;

/**
 * The state of an index that needs no log.
 *
 * @param identity tells the index from an earlier one of the same name
 * @param sequence the last batch that the segments hold; their deletions may already reflect later ones
 * @param nextFile a number above that of every file that any commit of the index has named
 * @param nextSerial the serial of the first document of the log
 * @param bookmarks like the deletions, they may already reflect later batches
 * @param segments oldest first
 */
public record Commit(
        long identity,
        IndexOptions options,
        long sequence,
        long nextFile,
        long nextSerial,
        Bookmarks bookmarks,
        List<Entry> segments,
        RebuildState rebuild) {
    /**
     * One segment.
     *
     * @param sealedMs when its newest document was first sealed, by the wall clock
     * @param deletionsFile the number of the file that lists its deleted documents, if there are any
     */
    public record Entry(long file, long firstSerial, long sealedMs, int documents, long deletionsFile, int deleted) {
        public String segmentName() {
            return FileNames.segment(file);
        }

        public String deletionsName() {
            return FileNames.deletions(deletionsFile);
        }
    }

    /** Returns the first commit of an index. */
    public static Commit empty(long identity, IndexOptions options) {
        return new Commit(identity, options, 0, 1, 0, Bookmarks.NONE, List.of(), RebuildState.NONE);
    }

    /** Returns the names of the segment and deletions files, those of a rebuild included. */
    public List<String> fileNames() {
        List<String> names = new ArrayList<>();
        for (Entry entry : segments) {
            names.add(entry.segmentName());
            if (entry.deleted() > 0) {
                names.add(entry.deletionsName());
            }
        }
        rebuild.parts().forEach(part -> names.add(part.segmentName()));
        return names;
    }

    /**
     * Returns whether both name the same files of the same index. A record's own {@code equals} is linked at its
     * first call, which costs a short command more time than reading the commit does.
     */
    public boolean isSameAs(Commit other) {
        return identity == other.identity
                && sequence == other.sequence
                && fileNames().equals(other.fileNames());
    }
}
