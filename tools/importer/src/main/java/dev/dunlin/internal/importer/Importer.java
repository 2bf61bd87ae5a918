package dev.dunlin.internal.importer;

import dev.dunlin.internal.base.util.Reasons;
import dev.dunlin.internal.importer.input.TextInput;
import java.io.File;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.io.function.IOSupplier;

/** Reads every input in turn. A record or a file that cannot be read is reported, and the rest go on. */
public final class Importer {
    /** A smaller file is not worth a thread. */
    private static final long READ_AHEAD_BYTES = 1 << 18;

    private final ImportOptions options;
    private final Set<String> declared;
    private final Set<String> noted = new HashSet<>();
    private final RecordSink sink;
    private final ImportListener listener;

    public Importer(ImportOptions options, RecordSink sink, ImportListener listener) {
        this.options = options;
        this.declared = new HashSet<>(options.declared().keySet());
        this.sink = sink;
        this.listener = listener;
    }

    /** Reads inputs that need be told apart only from each other. */
    public void run(Inputs inputs, InputStream standardInput) {
        RootNames taken = new RootNames();
        Map<Inputs.Root, String> names = new HashMap<>();
        run(inputs, standardInput, root -> names.computeIfAbsent(root, _ -> taken.choose(root.absolute(), root.id())));
    }

    /** The function gives the name that starts a root's ids. It is asked only for a file that is one document. */
    public void run(Inputs inputs, InputStream standardInput, Function<Inputs.Root, String> names) {
        inputs.forEach(options, listener, source -> {
            Inputs.Root root = inputs.roots().get(source.root());
            Supplier<String> id = () -> root.isStandardInput()
                    ? source.id()
                    : names.apply(root) + source.id().substring(root.id().length());
            ReadAhead calls = new ReadAhead();
            if (source.origin() == Source.Origin.STREAM) {
                // A channel's stream asks for its position, which a pipe does not have.
                calls.run(() -> read(
                        source,
                        id,
                        calls,
                        () -> root.isStandardInput() ? standardInput : new FileInputStream(source.name())));
            } else {
                Executor thread = isWorthAThread(source) ? calls::run : Runnable::run;
                thread.execute(() -> read(source, id, calls, () -> Files.newInputStream(Path.of(source.name()))));
            }
        });
    }

    /** Plain JSON Lines are so quick to read that handing them over costs more than it gains, unless a core is idle. */
    private static boolean isWorthAThread(Source file) {
        boolean isQuick = file.name().endsWith(".jsonl") || file.name().endsWith(".ndjson");
        return new File(file.name()).length() >= READ_AHEAD_BYTES
                && (!isQuick || Runtime.getRuntime().availableProcessors() > 2);
    }

    /** Reads a file that the caller has found, named and opened. */
    public void run(Source source, InputStream raw) {
        read(source, source::id, new ReadAhead(), () -> raw);
    }

    private void read(Source found, Supplier<String> id, ReadAhead calls, IOSupplier<InputStream> opener) {
        boolean isMarkup = Format.mayDeclareEncoding(found, options);
        Charset encoding = Format.isNamedCiff(found, options) ? null : options.encoding();
        try (TextInput input = TextInput.open(watched(opener.get(), found, calls), encoding, isMarkup)) {
            Format format = Format.of(found, input.head(), options);
            if (format == null) {
                calls.post(() -> listener.skipped(found.name(), Format.whySkipped(found)));
                return;
            }
            Source source = format.isOneDocument()
                    ? new Source(found.name(), calls.ask(id), found.origin(), found.root())
                    : found;
            FileImport file = new FileImport(source, input, options, declared, noted, sink, listener, calls);
            if (found.origin() == Source.Origin.NAMED && input.head().isEmpty()) {
                file.note(ImportListener.WHOLE_FILE, "the file is empty");
            }
            calls.post(() -> listener.started(source, format));
            file.from("");
            switch (format) {
                case JSON -> new JsonReader(file).read();
                case CSV -> TableReader.read(file, ",;\t|");
                case TSV -> TableReader.read(file, "\t,;|");
                case CIFF -> CiffReader.read(file);
                case TREC -> new TrecReader(file).read();
                case HTML -> Prose.read(file, Prose::ofHtml);
                case MARKDOWN -> Prose.read(file, Prose::ofMarkdown);
                case TEXT -> Prose.read(file, Prose::ofPlainText);
            }
            if (format != Format.CIFF && input.mayBeCut()) {
                file.note(ImportListener.WHOLE_FILE, "the last line has no ending, so this .Z file may be truncated");
            }
        } catch (IOException failure) {
            calls.post(() -> listener.failed(found.name(), Reasons.of(failure)));
        }
    }

    /** Tells the listener how much has been read, and the sink when a stream has no more for now. */
    private InputStream watched(InputStream raw, Source source, ReadAhead calls) {
        return new FilterInputStream(raw) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                if (source.origin() == Source.Origin.STREAM && in.available() == 0) {
                    // The stream has paused only if it is still empty when the index has caught up.
                    calls.ask(() -> true);
                    calls.post(ReadAhead.BATCH_BYTES, in.available() == 0 ? sink::pause : () -> {});
                }
                int count = in.read(into, offset, length);
                calls.post(() -> listener.advanced(Math.max(count, 0)));
                return count;
            }
        };
    }
}
