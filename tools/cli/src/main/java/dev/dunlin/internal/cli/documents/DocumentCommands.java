package dev.dunlin.internal.cli.documents;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.output.HitList;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.importer.write.Destination.Done;
import dev.dunlin.internal.node.http.routes.JsonRecord;
import dev.dunlin.internal.node.json.DocumentJson;
import dev.dunlin.internal.node.json.JsonWriter;
import dev.dunlin.model.Document;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that read, write and delete single documents. */
public final class DocumentCommands {
    private DocumentCommands() {}

    private static byte[] read(String json, Terminal terminal) throws IOException {
        byte[] bytes = json.equals("-")
                ? terminal.input().readNBytes(Limits.MAX_FRAME_BYTES + 1)
                : json.getBytes(StandardCharsets.UTF_8);
        if (bytes.length > Limits.MAX_FRAME_BYTES) {
            throw new WrongCall("the document is past the limit of " + Limits.MAX_DOCUMENT_BYTES + " bytes");
        }
        return bytes;
    }

    @Command(
            header = "Print a document as JSON, or fail if there is none.",
            showEndOfOptionsDelimiterInUsageHelp = true)
    public static final class GetCommand extends IndexJob {
        @Option(
                names = "--with-version",
                description = "Print {\"version\": N, \"document\": {...}}, for a conditional write.")
        private boolean withVersion;

        @Parameters(paramLabel = "ID", description = "The document's id.")
        private String id = "";

        @Override
        public int run(Terminal terminal) throws IOException {
            try (Backend backend = openForReading()) {
                Optional<Document> found = backend.get(index, id);
                if (found.isEmpty()) {
                    terminal.message("dunlin: no document has the id \"" + id + "\"");
                    return FAILED;
                }
                terminal.print(withVersion ? "{\"version\":" + found.get().version() + ",\"document\":" : "");
                DocumentJson.document(id, found.get().jsonBytes(), JsonWriter.decodingTo(terminal::print));
                terminal.println(withVersion ? "}" : "");
                return SUCCESS;
            }
        }
    }

    @Command(
            header = "Add or replace one document, and print its version.",
            description = "What 'get' prints can be edited and put back.",
            showEndOfOptionsDelimiterInUsageHelp = true)
    public static final class PutCommand extends IndexJob {
        @Option(
                names = "--if-version",
                paramLabel = "N",
                description = "Put it only if the id has this version, which 'get --with-version' prints.")
        private @Nullable Long version;

        @Option(names = "--if-absent", description = "Put it only if no document has the id.")
        private boolean ifAbsent;

        @Parameters(index = "0", paramLabel = "ID", description = "The document's id.")
        private String id = "";

        @Parameters(
                index = "1",
                paramLabel = "JSON",
                description = "Its fields as one object, or - to read them from standard input.")
        private String json = "";

        @Override
        public int run(Terminal terminal) throws IOException {
            if (ifAbsent && version != null) {
                throw new WrongCall("give either --if-absent or --if-version");
            }
            byte[] bytes = read(json, terminal);
            try (Backend backend = openForWriting()) {
                Write put = Write.put(JsonRecord.toDocument(
                        id, bytes, backend.schema(index).fields().keySet()));
                Write write = version != null ? put.ifVersion(version) : ifAbsent ? put.ifAbsent() : put;
                terminal.println(Long.toString(
                        backend.write(index, List.of(write)).getFirst().version()));
            }
            return SUCCESS;
        }
    }

    @Command(
            header = "Change some fields of one document, and print its version.",
            description = "Objects are merged, null removes a field, and any other value replaces it.",
            showEndOfOptionsDelimiterInUsageHelp = true)
    public static final class UpdateCommand extends IndexJob {
        @Option(names = "--upsert", description = "If no document has the id, make one of the fields.")
        private boolean upsert;

        @Option(
                names = "--if-version",
                paramLabel = "N",
                description = "Change it only if the id has this version, which 'get --with-version' prints.")
        private @Nullable Long version;

        @Parameters(index = "0", paramLabel = "ID", description = "The document's id.")
        private String id = "";

        @Parameters(
                index = "1",
                paramLabel = "JSON",
                description = "The changes as one object, or - to read them from standard input.")
        private String json = "";

        @Override
        public int run(Terminal terminal) throws IOException {
            byte[] bytes = read(json, terminal);
            try (Backend backend = openForWriting()) {
                Update update = Update.of(JsonRecord.toDocument(
                        id, bytes, backend.schema(index).fields().keySet()));
                Write write = Write.update(upsert ? update.orCreate() : update);
                Done done = backend.write(index, List.of(version != null ? write.ifVersion(version) : write))
                        .getFirst();
                terminal.println(Long.toString(done.version()));
            }
            return SUCCESS;
        }
    }

    @Command(
            header = "Delete documents by id, or all that match a query.",
            description = "An id that names no document is noted, and is no error, so a delete can safely be repeated.",
            showEndOfOptionsDelimiterInUsageHelp = true)
    public static final class DeleteCommand extends IndexJob {
        /** Keeps a batch of the longest ids within what a server takes. */
        private static final int BATCH_IDS = 10_000;

        @Option(
                names = "--query",
                paramLabel = "QUERY",
                description =
                        "Delete every document that matches. Write AND, OR, + or - between clauses, and * for everything.")
        private @Nullable String query;

        @Option(
                names = "--dry-run",
                description = "With --query: delete nothing, and show how many documents would go, and ten of them.")
        private boolean dryRun;

        @Option(names = "--json", description = "With --dry-run: print what 'search --json' prints.")
        private boolean json;

        @Option(
                names = "--if-version",
                paramLabel = "N",
                description = "Delete the one ID only if it has this version, which 'get --with-version' prints.")
        private @Nullable Long version;

        @Parameters(paramLabel = "ID", description = "The ids to delete.")
        private List<String> ids = new ArrayList<>();

        @Override
        public int run(Terminal terminal) throws IOException {
            if ((query == null) == ids.isEmpty()) {
                throw new WrongCall("say what to delete, with either ids or --query");
            }
            if ((dryRun && query == null) || (json && !dryRun)) {
                throw new WrongCall(dryRun ? "--dry-run needs --query" : "--json needs --dry-run");
            }
            if (version != null && ids.size() != 1) {
                throw new WrongCall("--if-version needs exactly one ID");
            }
            if (dryRun && query != null) {
                SearchRequest request = SearchRequest.of(query).withStrict(true);
                try (Backend backend = openForReading()) {
                    HitList list = new HitList(backend, index, terminal);
                    long total = (json ? list.showJson(request) : list.show(request))
                            .total()
                            .orElseThrow();
                    terminal.message("would delete " + Units.count(total, "document") + "; nothing was deleted");
                }
                return SUCCESS;
            }
            try (Backend backend = openForWriting()) {
                long deleted = query == null ? deleteIds(backend, terminal) : backend.deleteByQuery(index, query);
                terminal.message("deleted " + Units.count(deleted, "document"));
            }
            return SUCCESS;
        }

        private long deleteIds(Backend backend, Terminal terminal) {
            if (version != null) {
                backend.write(index, List.of(Write.delete(ids.getFirst()).ifVersion(version)));
                return 1;
            }
            List<String> distinct = ids.stream().distinct().toList();
            long deleted = distinct.size();
            for (int first = 0; first < distinct.size(); first += BATCH_IDS) {
                List<String> batch = distinct.subList(first, Math.min(distinct.size(), first + BATCH_IDS));
                List<Done> done =
                        backend.write(index, batch.stream().map(Write::delete).toList());
                for (int at = 0; at < batch.size(); at++) {
                    if (!done.get(at).existed()) {
                        terminal.message("no document has the id \"" + batch.get(at) + "\"");
                        deleted--;
                    }
                }
            }
            return deleted;
        }
    }
}
