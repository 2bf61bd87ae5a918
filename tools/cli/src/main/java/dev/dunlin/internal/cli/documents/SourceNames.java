package dev.dunlin.internal.cli.documents;

import dev.dunlin.internal.cli.backend.Loader;
import dev.dunlin.internal.cli.documents.SourceIndex.IdList;
import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.Inputs;
import dev.dunlin.internal.importer.RecordSink;
import dev.dunlin.internal.importer.RootNames;
import dev.dunlin.internal.importer.Source;
import dev.dunlin.internal.node.json.JsonOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.ObjLongConsumer;

/** Remembers the name that each imported path gave to its documents, so that two paths of one name keep theirs apart. */
final class SourceNames {
    /** A path that an import was given. */
    private static final class Known {
        final String key;

        /** Starts its whole files' ids. It is empty while there have been none. */
        String name = "";

        /** As typed, but absolute; without links; and what the file system knows it by, even after a move. */
        List<String> paths = List.of();

        /** Whether this import has the path, or must store it for another reason. */
        boolean touched;

        /** Whether it has got its name in this import. */
        boolean isNew;

        Known(String key) {
            this.key = key;
        }
    }

    private final SourceIndex sources;
    private final Loader documents;
    private final ImportListener listener;
    private final List<Inputs.Root> roots;
    private final RootNames names = new RootNames();
    private final Map<String, Known> byKey = new LinkedHashMap<>();
    private final Map<String, Known> byPath = new HashMap<>();
    private final Map<Inputs.Root, Known> byRoot = new HashMap<>();
    private final Set<Inputs.Root> unmounted = new HashSet<>();
    private boolean loaded;

    SourceNames(SourceIndex sources, Loader documents, Inputs inputs, ImportListener listener) {
        this.sources = sources;
        this.documents = documents;
        this.listener = listener;
        this.roots = inputs.roots();
    }

    /** Returns what a root is stored under, which stays the same when it is moved. */
    String keyOf(Inputs.Root root) {
        return known(root).key;
    }

    boolean seemsUnmounted(Inputs.Root root) {
        return unmounted.contains(root);
    }

    /** Returns the name that starts the ids of a root's whole files. */
    String nameOf(Inputs.Root root) {
        Known known = known(root);
        if (known.name.isEmpty()) {
            known.isNew = true;
            known.name = names.choose(root.absolute(), root.id());
            if (!known.name.equals(root.id())) {
                String note = "another path has given the name \"" + root.id()
                        + "\" to its documents, so this one is \"" + known.name + "\"";
                listener.noted(root.path().toString(), ImportListener.WHOLE_FILE, note);
            }
        }
        return known.name;
    }

    /** Whether a whole file is about to replace a document that its path is not known to have given. */
    boolean replacesUnknown(Source file) {
        Known known = byRoot.get(roots.get(file.root()));
        return known != null && known.isNew && documents.get(file.id()).isPresent();
    }

    private Known known(Inputs.Root root) {
        if (!loaded) {
            loaded = true;
            sources.scan(this::load);
        }
        return byRoot.computeIfAbsent(root, _ -> {
            List<String> paths = pathsOf(root);
            Known known = paths.stream()
                    .map(path -> byPath.get(alias(paths, path)))
                    .filter(match -> match != null
                            && (!match.touched || match.paths.getLast().equals(paths.getLast())))
                    .findFirst()
                    .orElseGet(() -> new Known(UUID.randomUUID().toString()));
            known.touched = true;
            if (!known.paths.isEmpty()
                    && !known.paths.getLast().equals(paths.getLast())
                    && isEmptyFolder(root.path())) {
                // A disk that is not mounted looks like this.
                unmounted.add(root);
                listener.failed(
                        root.path().toString(),
                        "an empty folder has taken the place of the one that was indexed, so its documents stay");
            } else {
                register(known, paths);
            }
            return known;
        });
    }

    private static boolean isEmptyFolder(Path path) {
        String[] names = path.toFile().list();
        return names != null && names.length == 0;
    }

    private void load(String key, JsonTree stored) {
        if (!key.contains("/")) {
            Known known = new Known(key);
            known.name = stored.get("name").text();
            register(
                    known,
                    stored.get("paths").elements().stream().map(JsonTree::text).toList());
            if (!known.name.isEmpty()) {
                names.reserve(known.name, known.paths.getFirst(), () -> keepsItsName(known));
            }
        }
    }

    private void register(Known known, List<String> paths) {
        known.paths = paths;
        byKey.put(known.key, known);
        paths.forEach(path -> byPath.put(alias(paths, path), known));
    }

    /** A link or a move that changes the last name changes the ids, and so makes another source. */
    private static String alias(List<String> paths, String path) {
        return paths.getFirst().substring(paths.getFirst().lastIndexOf('/') + 1) + "/" + path;
    }

    private static List<String> pathsOf(Inputs.Root root) {
        try {
            // A new file often gets the number of a deleted one, but not its time of birth.
            BasicFileAttributes file = Files.readAttributes(root.path(), BasicFileAttributes.class);
            String real = root.path().toRealPath().toString();
            return List.of(root.absolute(), real, Objects.toString(file.fileKey(), real) + file.creationTime());
        } catch (IOException _) {
            // It is a pipe, or it has gone, which its reader reports.
            return List.of(root.absolute());
        }
    }

    /** A path gives up its name once the index has no document of that name. */
    private boolean keepsItsName(Known known) {
        if (known.name.isEmpty() || known.touched || documents.get(known.name).isPresent()) {
            return !known.name.isEmpty();
        }
        boolean[] found = {false};
        ObjLongConsumer<String> look = (id, _) -> found[0] = found[0]
                || (id.startsWith(known.name + "/") && documents.get(id).isPresent());
        sources.scan((key, list) -> {
            if (!found[0] && key.startsWith(known.key + "/")) {
                IdList.forEach(list.get(SourceIndex.IDS).text(), look);
            }
        });
        if (!found[0]) {
            known.name = "";
            known.touched = true;
        }
        return found[0];
    }

    /** Whether this import has nothing to store. */
    boolean isEmpty() {
        return byRoot.isEmpty();
    }

    void save(RecordSink sink) {
        for (Known known : byKey.values()) {
            if (known.touched) {
                String fields = JsonOutput.toJson(JsonOutput.object("name", known.name, "paths", known.paths));
                sink.put(known.key, fields, sources.name(), ImportListener.WHOLE_FILE);
            }
        }
    }
}
