package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.node.json.JsonObject;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.model.FieldOptions;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * Passes documents on to a load, and keeps back the updates and deletes of bulk files. A load cannot read or remove what it
 * has taken, so they are settled after its commit. Each touches one id, so the outcome is that of the file's order.
 */
public final class Edits implements RecordSink {
    private record Update(String changes, @Nullable String ifMissing, String file, long line) {}

    /** What has happened to an id since its last whole document. */
    private record Pending(boolean deleted, List<Update> updates) {}

    private final RecordSink next;
    private final Existing existing;
    private final Map<String, Pending> pending = new LinkedHashMap<>();

    /** Fingerprints of the ids that bulk files have written, which the index may not show yet. */
    private final LongHashSet written = new LongHashSet();

    private @Nullable VectorFinder finder;
    private final Set<String> declared = new HashSet<>();

    public Edits(RecordSink next, Existing existing) {
        this.next = next;
        this.existing = existing;
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, String file, long line) {
        if (!pending.isEmpty()) {
            pending.remove(id.toString());
        }
        if (finder != null && !finder.look(json, offset, length, file, line)) {
            finder = null;
        }
        next.put(id, json, offset, length, file, line);
    }

    @Override
    public @Nullable String declare(String field, FieldOptions options) {
        declared.add(field);
        return next.declare(field, options);
    }

    /** Starts a file. Only one of JSON is searched for vectors, and only until some file has had them. */
    void startFile(@Nullable VectorFinder vectors) {
        finder = VectorFinder.isNeeded(declared) ? vectors : null;
    }

    @Override
    public void pause() {
        next.pause();
    }

    void index(String id, JsonObject document, String file, long line) {
        written.add(fingerprint(id));
        put(id, document, file, line);
    }

    boolean exists(String id) {
        Pending later = pending.getOrDefault(id, new Pending(false, List.of()));
        return later.updates().stream().anyMatch(update -> update.ifMissing() != null)
                || (!later.deleted()
                        && (written.contains(fingerprint(id))
                                || (!existing.wasEmpty() && existing.get(id).isPresent())));
    }

    void delete(String id) {
        pending.put(id, new Pending(true, new ArrayList<>()));
    }

    void update(String id, JsonObject changes, @Nullable JsonObject ifMissing, String file, long line)
            throws BadRecord {
        if (!existing.storesText()) {
            throw new BadRecord("an \"update\" needs the document's other fields, but the index stores no text");
        }
        Update update = new Update(changes.toString(), ifMissing == null ? null : ifMissing.toString(), file, line);
        pending.computeIfAbsent(id, _ -> new Pending(false, new ArrayList<>()))
                .updates()
                .add(update);
    }

    public boolean arePending() {
        return !pending.isEmpty();
    }

    /** Once the load is visible, gives the updated documents to another one, and returns the ids to delete. */
    public List<String> settle(RecordSink updated, ImportListener listener) throws IOException {
        List<String> deleted = new ArrayList<>();
        for (Map.Entry<String, Pending> entry : pending.entrySet()) {
            String id = entry.getKey();
            String stored = entry.getValue().deleted() ? null : existing.get(id).orElse(null);
            JsonObject document = stored == null ? null : JsonObject.parse(stored);
            for (Update update : entry.getValue().updates()) {
                if (document != null) {
                    document.merge(JsonObject.parse(update.changes()));
                } else if (update.ifMissing() != null) {
                    document = JsonObject.parse(update.ifMissing());
                } else {
                    listener.rejected(
                            update.file(),
                            update.line(),
                            "the action is \"update\", but no document has the id \"" + id + "\"");
                }
            }
            if (document != null) {
                Update last = entry.getValue().updates().getLast();
                updated.put(id, document, last.file(), last.line());
            } else if (entry.getValue().deleted()) {
                deleted.add(id);
            }
        }
        pending.clear();
        return deleted;
    }

    private static long fingerprint(String id) {
        UUID digest = UUID.nameUUIDFromBytes(id.getBytes(StandardCharsets.UTF_8));
        return digest.getMostSignificantBits() ^ digest.getLeastSignificantBits();
    }
}
