package dev.dunlin.internal.cli.documents;

import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.cli.documents.SourceIndex.IdList;
import dev.dunlin.internal.importer.Action;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.Inputs;
import dev.dunlin.internal.importer.RecordSink;
import dev.dunlin.internal.importer.Source;
import dev.dunlin.internal.importer.write.Destination;
import dev.dunlin.internal.importer.write.IdLog;
import dev.dunlin.model.Write;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.agrona.collections.LongHashSet;

/**
 * Remembers which documents each folder gave, so that they go when their files do. A document is removed only in the
 * version that its folder gave it, so a list that is out of date does no harm.
 */
final class FolderContents {
    private static final int DELETES_A_BATCH = 10_000;

    private final SourceIndex sources;
    private final Destination documents;
    private final List<Inputs.Root> roots;

    /** The keys of the folders among the roots, by the roots' numbers. */
    private final Map<Integer, String> folders = new HashMap<>();

    /** Hashes of the names of the files and folders that were not read as a whole, or not as records. */
    private final LongHashSet doubtful = new LongHashSet();

    /** How many lists each folder's key had before this import, and how many it has got in it. */
    private final Map<String, Integer> oldLists = new HashMap<>();

    private final Map<String, Integer> newLists = new HashMap<>();

    FolderContents(SourceIndex sources, Destination documents, Inputs inputs, SourceNames names) {
        this.sources = sources;
        this.documents = documents;
        this.roots = inputs.roots();
        for (int number = 0; number < roots.size(); number++) {
            Inputs.Root root = roots.get(number);
            if (!root.isStandardInput() && Files.isDirectory(root.path())) {
                folders.put(number, names.keyOf(root));
                if (names.seemsUnmounted(root)) {
                    doubt(root.path().toString());
                }
            }
        }
    }

    /** Keeps the documents that a file, or the files in a folder, gave before. */
    void doubt(String file) {
        if (!folders.isEmpty()) {
            doubtful.add(hash(file));
        }
    }

    private boolean isDoubtful(Path file) {
        return doubtful.contains(hash(file.toString())) || (file.getParent() != null && isDoubtful(file.getParent()));
    }

    private static long hash(String file) {
        byte[] bytes = file.getBytes(StandardCharsets.UTF_8);
        return IdLog.hash(bytes, bytes.length);
    }

    /** Adds the documents that the folders gave before to the log, once it has all of this import's. */
    void addEarlier(IdLog log) {
        if (folders.isEmpty()) {
            return;
        }
        Map<String, Integer> numbers = new HashMap<>();
        folders.forEach((number, key) -> numbers.putIfAbsent(key, number));
        sources.scan((key, list) -> {
            String[] parts = key.split("/", 2);
            Integer number = numbers.get(parts[0]);
            if (number != null && parts.length == 2) {
                oldLists.merge(parts[0], Integer.parseInt(parts[1]) + 1, Math::max);
                Path file = roots.get(number).path().resolve(list.get("file").text());
                Source source = new Source(file.toString(), "", Source.Origin.FOUND, number);
                IdList.forEach(list.get(SourceIndex.IDS).text(), (id, version) -> log.addEarlier(id, source, version));
            }
        });
    }

    /** Removes the documents that the folders give no more, and returns their number. The log has been resolved. */
    long removeStale(IdLog log) {
        List<Destination.Change> deletes = new ArrayList<>();
        long[] removed = {0};
        Runnable flush = () -> {
            removed[0] += documents.write(deletes).stream()
                    .filter(Destination.Done.class::isInstance)
                    .count();
            deletes.clear();
        };
        if (!oldLists.isEmpty()) {
            log.forEachSurvivor(survivor -> {
                if (survivor.earlier() && !isDoubtful(Path.of(survivor.file()))) {
                    deletes.add(new Destination.Change(
                            Write.delete(survivor.id()).ifVersion(survivor.version()), sources.position()));
                }
                if (deletes.size() == DELETES_A_BATCH) {
                    flush.run();
                }
            });
        }
        if (!deletes.isEmpty()) {
            flush.run();
        }
        return removed[0];
    }

    /** Stores what the folders have in the index now. */
    void save(IdLog log, RecordSink sink) {
        if (!folders.isEmpty()) {
            Lists lists = new Lists(sink);
            log.forEachSurvivor(lists::add);
            lists.flush();
        }
        oldLists.forEach((key, count) -> {
            for (int list = newLists.getOrDefault(key, 0); list < count; list++) {
                Action delete = new Action(Action.Kind.DELETE, key + "/" + list, "", null);
                sink.apply(delete, sources.name(), ImportListener.WHOLE_FILE);
            }
        });
    }

    /** Writes the survivors of each of the folders' files as lists. */
    private final class Lists {
        private final RecordSink sink;
        private final IdList ids = new IdList();
        private int root = -1;
        private String file = "";
        private boolean keepsEarlier;

        Lists(RecordSink sink) {
            this.sink = sink;
        }

        void add(IdLog.Survivor survivor) {
            if (survivor.root() != root || !survivor.file().equals(file)) {
                flush();
                root = survivor.root();
                file = survivor.file();
                keepsEarlier = isDoubtful(Path.of(file));
            }
            if (!folders.containsKey(root) || (survivor.earlier() && !keepsEarlier)) {
                return;
            }
            ids.add(survivor.id(), documents.version(survivor.version()));
            if (ids.isFull()) {
                flush();
            }
        }

        void flush() {
            if (!ids.isEmpty()) {
                String key = Objects.requireNonNull(folders.get(root));
                String name = roots.get(root).path().relativize(Path.of(file)).toString();
                JsonObject list = new JsonObject().add("file", List.of(name)).add(SourceIndex.IDS, List.of(ids.take()));
                int number = newLists.merge(key, 1, Integer::sum) - 1;
                sink.put(key + "/" + number, list, sources.name(), ImportListener.WHOLE_FILE);
            }
        }
    }
}
