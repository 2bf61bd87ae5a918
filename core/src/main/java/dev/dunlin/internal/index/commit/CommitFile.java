package dev.dunlin.internal.index.commit;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Reads and writes the commit and its deletions. The commit is a list of records:
 * the index's, then one for each segment, then one for each part of a rebuild.
 *
 * <pre>
 * body     count:varying | record*
 * record   count:varying | (name:string | value:string)*
 * </pre>
 *
 * A later version adds a property only to indexes that use its feature. This one refuses those by the property's
 * name, and goes on reading all others.
 */
public final class CommitFile {
    static final FileKind KIND = new FileKind("CMIT", 1);

    private static final FileKind DELETIONS = new FileKind("DELS", 1);
    private static final String TEMPORARY = FileNames.COMMIT + ".tmp";
    private static final String BOOKMARK = "bookmark.";
    private static final String REBUILD = "rebuild.";

    private CommitFile() {}

    /** Replaces the commit in one step, durably. The files that it names must have been synced. */
    public static void write(Directory directory, Commit commit) throws IOException {
        try (FileOutput output = FileOutput.create(directory, TEMPORARY, KIND)) {
            RebuildState rebuild = commit.rebuild();
            output.writeVarying(1L + commit.segments().size() + rebuild.parts().size());
            Map<String, Object> index = new TreeMap<>();
            index.put("identity", commit.identity());
            index.put("sequence", commit.sequence());
            index.put("next-file", commit.nextFile());
            index.put("next-serial", commit.nextSerial());
            putOptions(index, "", commit.options());
            commit.bookmarks().all().forEach((name, value) -> index.put(BOOKMARK + name, value));
            if (rebuild.target() != null) {
                putOptions(index, REBUILD, rebuild.target());
                index.put(REBUILD + "next-serial", rebuild.nextSerial());
                index.put(REBUILD + "parts", rebuild.parts().size());
            }
            if (!rebuild.failure().isEmpty()) {
                index.put(REBUILD + "failure", rebuild.failure());
            }
            writeRecord(output, index);
            writeEntries(output, commit.segments());
            writeEntries(output, rebuild.parts());
            output.finish();
        }
        // Names can reach the disk in any order, so those of the commit's files must be there before its own.
        directory.sync();
        directory.rename(TEMPORARY, FileNames.COMMIT);
        directory.sync();
    }

    private static void putOptions(Map<String, Object> index, String prefix, IndexOptions options) {
        index.put(prefix + "analyzer", options.analyzer());
        index.put(prefix + "k1", options.k1());
        index.put(prefix + "b", options.b());
        index.put(prefix + "store", options.store());
        Schema schema = options.schema();
        index.put(prefix + "schema", schema.equals(Schema.empty()) ? "" : schema.toJson());
    }

    private static void writeEntries(FileOutput output, List<Commit.Entry> entries) throws IOException {
        for (Commit.Entry entry : entries) {
            Map<String, Object> segment = new TreeMap<>();
            segment.put("file", entry.file());
            segment.put("first-serial", entry.firstSerial());
            segment.put("sealed-at", entry.sealedMs());
            segment.put("documents", entry.documents());
            segment.put("deletions-file", entry.deletionsFile());
            segment.put("deleted", entry.deleted());
            writeRecord(output, segment);
        }
    }

    private static void writeRecord(FileOutput output, Map<String, Object> properties) throws IOException {
        output.writeVarying(properties.size());
        for (Map.Entry<String, Object> property : properties.entrySet()) {
            output.writeString(property.getKey());
            output.writeString(property.getValue().toString());
        }
    }

    public static Commit read(Directory directory) {
        String path = directory.describe(FileNames.COMMIT);
        try (MappedFile file = MappedFile.openConfined(directory, FileNames.COMMIT, KIND)) {
            try {
                return parse(file.readAll(), path);
            } catch (IllegalArgumentException | IndexOutOfBoundsException | ArithmeticException e) {
                throw file.corrupt(MappedFile.BODY_START, Failures.message(e));
            } catch (DunlinException e) {
                // A setting that is refused came from the file, and not from whoever asks.
                boolean namesTheFile =
                        e.kind() == DunlinException.Kind.CORRUPT || e.kind() == DunlinException.Kind.UNSUPPORTED_FORMAT;
                throw namesTheFile ? e : file.corrupt(MappedFile.BODY_START, Failures.message(e));
            }
        } catch (IOException e) {
            throw Failures.ofReading(path, e);
        }
    }

    private static Commit parse(Input input, String path) {
        int records = input.readVaryingInt();
        Properties index = new Properties(input, path);
        IndexOptions options = index.takeOptions("");
        long nextSerial = index.takeLong("next-serial");
        long identity = index.takeLong("identity");
        long sequence = index.takeLong("sequence");
        long nextFile = index.takeLong("next-file");
        Bookmarks bookmarks = index.takeBookmarks();
        int parts = Integer.parseInt(index.take(REBUILD + "parts", "-1"));
        IndexOptions target = parts < 0 ? null : index.takeOptions(REBUILD);
        long rebuiltSerial = parts < 0 ? 0 : index.takeLong(REBUILD + "next-serial");
        String failure = index.take(REBUILD + "failure", "");
        index.refuseTheRest();
        List<Commit.Entry> segments = new ArrayList<>();
        for (int i = 1; i < records; i++) {
            Properties segment = new Properties(input, path);

            segments.add(new Commit.Entry(
                    segment.takeLong("file"),
                    segment.takeLong("first-serial"),
                    segment.takeLong("sealed-at"),
                    Integer.parseInt(segment.take("documents")),
                    segment.takeLong("deletions-file"),
                    Integer.parseInt(segment.take("deleted"))));
            segment.refuseTheRest();
        }
        List<Commit.Entry> rebuilt = segments.subList(segments.size() - Math.max(0, parts), segments.size());
        RebuildState rebuild = new RebuildState(target, List.copyOf(rebuilt), rebuiltSerial, false, failure);
        rebuilt.clear();
        return new Commit(identity, options, sequence, nextFile, nextSerial, bookmarks, List.copyOf(segments), rebuild);
    }

    /** The properties of one record that have not been understood yet. */
    private static final class Properties {
        private final Map<String, String> values = new TreeMap<>();
        private final String path;

        Properties(Input input, String path) {
            this.path = path;
            for (int left = input.readVaryingInt(); left > 0; left--) {
                values.put(input.readString(), input.readString());
            }
        }

        String take(String name) {
            String value = values.remove(name);
            if (value == null) {
                throw new IllegalArgumentException("a record lacks the property " + name);
            }
            return value;
        }

        long takeLong(String name) {
            return Long.parseLong(take(name));
        }

        String take(String name, String otherwise) {
            return values.containsKey(name) ? take(name) : otherwise;
        }

        IndexOptions takeOptions(String prefix) {
            IndexOptions options = IndexOptions.defaults()
                    .withAnalyzer(take(prefix + "analyzer"))
                    .withK1(Float.parseFloat(take(prefix + "k1")))
                    .withB(Float.parseFloat(take(prefix + "b")))
                    .withStore(Boolean.parseBoolean(take(prefix + "store")));
            String schema = take(prefix + "schema", "");
            try {
                return schema.isEmpty() ? options : new Fields(options.withSchema(Schema.parse(schema))).options();
            } catch (DunlinException e) {
                throw unsupported("a schema that this version cannot use (" + e.getMessage() + ")");
            }
        }

        Bookmarks takeBookmarks() {
            Bookmarks bookmarks = Bookmarks.NONE;
            for (String name : List.copyOf(values.keySet())) {
                if (name.startsWith(BOOKMARK)) {
                    bookmarks = bookmarks.with(name.substring(BOOKMARK.length()), take(name));
                }
            }
            return bookmarks;
        }

        void refuseTheRest() {
            if (!values.isEmpty()) {
                throw unsupported(String.join(" and ", values.keySet()));
            }
        }

        DunlinException unsupported(String feature) {
            return new DunlinException(
                    Kind.UNSUPPORTED_FORMAT, path + " uses " + feature + ", which needs a later Dunlin");
        }
    }

    /**
     * Writes and syncs the deletions file that an entry names. The gaps take a byte each wherever they are dense enough to
     * matter, and a segment is rewritten before a third of it is deleted.
     *
     * <pre>
     * body   segment's file number:varying | count:varying | (documents skipped since the last:varying)*
     * </pre>
     */
    public static void writeDeletions(Directory directory, Commit.Entry entry, Deletions deletions) throws IOException {
        try (FileOutput output = FileOutput.create(directory, entry.deletionsName(), DELETIONS)) {
            output.writeVarying(entry.file());
            output.writeVarying(deletions.count());
            int from = 0;
            for (int document = deletions.next(0); document >= 0; document = deletions.next(from)) {
                output.writeVarying(document - from);
                from = document + 1;
            }
            output.finish();
        }
    }

    public static Deletions readDeletions(Directory directory, Commit.Entry entry) {
        if (entry.deleted() == 0) {
            return Deletions.NONE;
        }
        try (MappedFile file = MappedFile.openConfined(directory, entry.deletionsName(), DELETIONS)) {
            Input input = file.readAll();
            if (input.readVarying() != entry.file() || input.readVarying() != entry.deleted()) {
                throw file.corrupt(MappedFile.BODY_START, "these are not the deletions that the commit names");
            }
            Deletions.Editor deletions = Deletions.NONE.edit();
            long document = -1;
            for (int i = 0; i < entry.deleted(); i++) {
                long skipped = input.position() < file.bodyEnd() ? input.readVarying() : -1;
                if (skipped < 0 || skipped >= entry.documents() - document - 1) {
                    throw file.corrupt(input.position(), "a deleted document lies outside its segment");
                }
                document += skipped + 1;
                deletions.delete((int) document);
            }
            return deletions.build();
        } catch (IOException e) {
            throw Failures.ofReading(directory.describe(entry.deletionsName()), e);
        }
    }
}
