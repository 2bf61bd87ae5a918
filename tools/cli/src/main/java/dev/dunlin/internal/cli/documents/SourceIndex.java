package dev.dunlin.internal.cli.documents;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import dev.dunlin.client.ClientException;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.backend.Loader;
import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.Position;
import dev.dunlin.internal.importer.RecordSink;
import dev.dunlin.internal.importer.Source;
import dev.dunlin.internal.importer.write.Edits;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.model.Schema;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.apache.commons.io.function.Uncheck;

/**
 * A second index, which remembers where an index's documents came from. It serves every machine that imports, and leaves
 * the documents as they were written. {@link SourceNames} keeps the first kind of record, and {@link FolderContents} the second.
 *
 * <pre>
 * KEY      {"name":"notes","paths":["/home/ann/notes", ...]}     a folder, or a file that is one document
 * KEY/7    {"file":"tea/green.csv","":"..."}                     an {@link IdList} of documents from a folder's file
 * </pre>
 */
public record SourceIndex(Backend backend, String name) {
    /** The member that holds a list. A value with no name is stored, but not indexed. */
    static final String IDS = "";

    private static final String SUFFIX = IndexSelection.SOURCES_SUFFIX;
    private static final Settings SETTINGS = new Settings(null, null, null, null, Schema.parse("""
            {"fields": {"name": "keyword", "paths": "keyword", "file": "keyword"}}"""));

    /** Returns the one that belongs to an index. A long name gives way to its hash. */
    public static SourceIndex of(Backend backend, String index) {
        int room = Limits.MAX_INDEX_NAME_LENGTH - SUFFIX.length();
        String start =
                index.length() <= room ? index : index.substring(0, room - 8) + "%08x".formatted(index.hashCode());
        return new SourceIndex(backend, start + SUFFIX);
    }

    public boolean exists() {
        return backend.indexNames().contains(name);
    }

    void scan(BiConsumer<String, JsonTree> action) {
        if (exists()) {
            backend.scan(name, (key, json) -> action.accept(key, JsonTree.of(json)));
        }
    }

    /** Creates the index if need be, and commits the changes. */
    void update(ImportListener listener, Consumer<RecordSink> changes) {
        ImportListener failures = (file, _, reason) -> listener.failed(file, reason);
        try (Loader loader = backend.load(name, SETTINGS, failures)) {
            Edits sink = new Edits(loader, () -> true, failures);
            sink.from(position().source());
            changes.accept(sink);
            sink.commit();
        } catch (ClientException refused) {
            if (refused.kind() != ErrorKind.FORBIDDEN) {
                throw refused;
            }
            String note =
                    "the token may not write this index, so the next import will not know where these documents came from: ";
            listener.noted(name, ImportListener.WHOLE_FILE, note + refused.getMessage());
        }
    }

    Position position() {
        return new Position(new Source(name, "", Source.Origin.NAMED, 0), name, ImportListener.WHOLE_FILE, 0);
    }

    /**
     * Ids with their versions, as text that fits in a keyword. It is the Base64 of these varints and bytes for each id:
     *
     * <pre>
     * bytes shared with the id before | length of the rest | the rest | version less the one before, zigzag
     * </pre>
     */
    static final class IdList {
        /** Leaves room for one more id, and for Base64. */
        private static final int FULL_BYTES = Limits.MAX_KEYWORD_BYTES / 2;

        private final byte[] bytes = new byte[FULL_BYTES + 2 * Limits.MAX_ID_BYTES];
        private CodedOutputStream output = CodedOutputStream.newInstance(bytes);
        private byte[] lastId = {};
        private long lastVersion;

        void add(String id, long version) {
            byte[] next = id.getBytes(StandardCharsets.UTF_8);
            int shared = Math.max(0, Arrays.mismatch(lastId, next));
            Uncheck.run(() -> {
                output.writeUInt32NoTag(shared);
                output.writeUInt32NoTag(next.length - shared);
                output.writeRawBytes(next, shared, next.length - shared);
                output.writeSInt64NoTag(version - lastVersion);
            });
            lastId = next;
            lastVersion = version;
        }

        boolean isEmpty() {
            return output.getTotalBytesWritten() == 0;
        }

        boolean isFull() {
            return output.getTotalBytesWritten() >= FULL_BYTES;
        }

        /** Returns the text, and starts an empty list. */
        String take() {
            String text = Base64.getEncoder().encodeToString(Arrays.copyOf(bytes, output.getTotalBytesWritten()));
            output = CodedOutputStream.newInstance(bytes);
            lastId = new byte[0];
            lastVersion = 0;
            return text;
        }

        static void forEach(String text, ObjLongConsumer<String> action) {
            CodedInputStream input =
                    CodedInputStream.newInstance(Base64.getDecoder().decode(text));
            ByteRun id = new ByteRun();
            Uncheck.run(() -> {
                long version = 0;
                while (!input.isAtEnd()) {
                    id.resize(input.readUInt32());
                    byte[] rest = input.readByteArray();
                    id.append(rest, 0, rest.length);
                    version += input.readSInt64();
                    action.accept(id.toString(), version);
                }
            });
        }
    }
}
