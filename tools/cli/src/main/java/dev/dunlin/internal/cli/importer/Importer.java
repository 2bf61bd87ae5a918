package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.cli.input.ReadWatcher;
import dev.dunlin.internal.cli.input.TextInput;
import dev.dunlin.internal.cli.markup.Html;
import dev.dunlin.internal.cli.markup.Markdown;
import dev.dunlin.internal.cli.markup.Prose;
import dev.dunlin.internal.cli.terminal.Reasons;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads every input in turn. A record or a file that cannot be read is reported, and the rest go on. */
public final class Importer {
    private final ImportOptions options;
    private final Edits sink;
    private final ImportListener listener;

    /** The named paths that have given their ids to text files, by id. */
    private final Map<String, Path> idOwners = new HashMap<>();

    public Importer(ImportOptions options, Edits sink, ImportListener listener) {
        this.options = options;
        this.sink = sink;
        this.listener = listener;
    }

    public void run(Inputs inputs, InputStream standardInput) {
        for (Inputs.Root root : inputs.roots()) {
            String name =
                    root.isStandardInput() ? "standard input" : root.path().toString();
            try {
                if (root.isStandardInput()) {
                    read(namesake(root), new Source(name, "stdin", Source.Origin.STREAM), standardInput);
                } else if (Files.isDirectory(root.path())) {
                    readFolder(root);
                } else if (Files.isRegularFile(root.path())) {
                    read(
                            namesake(root),
                            new Source(name, root.id(), Source.Origin.NAMED),
                            Files.newInputStream(root.path()));
                } else {
                    // A channel's stream asks for its position, which a pipe does not have.
                    read(namesake(root), new Source(name, root.id(), Source.Origin.STREAM), new FileInputStream(name));
                }
            } catch (IOException failure) {
                listener.failed(name, Reasons.of(failure));
            }
        }
    }

    /**
     * Reads a file that the caller has found and opened.
     *
     * @param id its id, should it be one document
     * @param named whether the user named it, rather than a folder that holds it
     * @param namesake another path from whose name the same ids are made
     */
    public void run(String name, String id, boolean named, @Nullable String namesake, InputStream raw) {
        try {
            read(() -> namesake, new Source(name, id, named ? Source.Origin.NAMED : Source.Origin.FOUND), raw);
        } catch (IOException failure) {
            listener.failed(name, Reasons.of(failure));
        }
    }

    private void readFolder(Inputs.Root root) {
        FolderWalk.Visitor visitor = new FolderWalk.Visitor() {
            @Override
            public void file(Path file, String id, long bytes) {
                try {
                    read(
                            namesake(root),
                            new Source(file.toString(), id, Source.Origin.FOUND),
                            Files.newInputStream(file));
                } catch (IOException failure) {
                    failed(file, failure);
                }
            }

            @Override
            public void skipped(Path path, String reason) {
                listener.skipped(path.toString(), reason);
            }

            @Override
            public void failed(Path path, IOException failure) {
                listener.failed(path.toString(), Reasons.of(failure));
            }
        };
        new FolderWalk(options.excluded(), visitor).walk(root.path(), root.id());
    }

    private void read(Supplier<@Nullable String> namesake, Source source, InputStream raw) throws IOException {
        boolean isMarkup = Formats.mayDeclareEncoding(source, options);
        Charset encoding = Formats.isNamedCiff(source, options) ? null : options.encoding();
        try (TextInput input = TextInput.open(raw, encoding, isMarkup, watcher(source))) {
            Format format = Formats.of(source, input.head(), options);
            if (format == null) {
                listener.skipped(source.name(), "binary");
                return;
            }
            if (source.origin() == Source.Origin.NAMED && input.head().isEmpty()) {
                listener.noted(source.name(), ImportListener.WHOLE_FILE, "the file is empty");
            }
            if (format.isOneDocument()) {
                refuseNamesake(namesake.get(), source);
            }
            sink.startFile(
                    format == Format.JSON && !options.recordsOnly() && VectorFinder.isNeeded(options.declared())
                            ? new VectorFinder(sink, listener)
                            : null);
            reader(format).read(source, input);
        }
    }

    private RecordReader reader(Format format) {
        return switch (format) {
            case JSON -> new JsonReader(options.idField(), options.declared(), sink, listener);
            case CSV -> new TableReader(",;\t|", options, sink, listener);
            case TSV -> new TableReader("\t,;|", options, sink, listener);
            case CIFF -> new CiffReader(options.ciff(), options.schema(), sink, listener);
            case TREC -> new TrecReader(sink, listener);
            case HTML -> new TextFileReader(Html::read, sink, listener);
            case MARKDOWN -> new TextFileReader(Markdown::read, sink, listener);
            case TEXT -> new TextFileReader(Prose::ofPlainText, sink, listener);
        };
    }

    private ReadWatcher watcher(Source source) {
        return new ReadWatcher() {
            @Override
            public void advanced(long bytes) {
                listener.advanced(bytes);
            }

            @Override
            public void beforeWaiting() {
                if (source.origin() == Source.Origin.STREAM) {
                    sink.pause();
                }
            }
        };
    }

    /** Returns what claims a path's name for its ids when asked, and tells which other path has done so before. */
    private Supplier<@Nullable String> namesake(Inputs.Root root) {
        return () -> {
            Path path = root.path().toAbsolutePath().normalize();
            Path owner = idOwners.putIfAbsent(root.id(), path);
            return owner == null || owner.equals(path) ? null : owner.toString();
        };
    }

    /** Two paths with one last name would have their files replace each other unnoticed. */
    private static void refuseNamesake(@Nullable String namesake, Source source) throws IOException {
        if (namesake != null) {
            throw new IOException(
                    namesake + " has the same name, \"" + source.id().replaceFirst("(?s)/.*", "")
                            + "\", from which ids are made. Index a folder that holds both");
        }
    }
}
