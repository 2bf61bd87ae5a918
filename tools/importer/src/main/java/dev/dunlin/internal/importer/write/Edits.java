package dev.dunlin.internal.importer.write;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.importer.Action;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.Position;
import dev.dunlin.internal.importer.RecordSink;
import dev.dunlin.internal.importer.Source;
import dev.dunlin.internal.importer.write.Destination.Change;
import dev.dunlin.model.Document;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes an import's records to an index, each id's in their order. Documents go the fast way. A bulk file's other
 * actions depend on what the index holds, so they are gathered, with all that follows them, and applied in batches.
 */
public final class Edits implements RecordSink {
    private static final int BATCH_ACTIONS = 10_000;
    private static final int BATCH_CHARS = 4 << 20;

    /** What a plain record does to the document with its id. */
    public enum Mode {
        REPLACE,
        UPDATE,
        UPSERT
    }

    private record Pending(Action action, Write write, Position position) {}

    private final Destination index;
    private final BooleanSupplier storesText;
    private final ImportListener listener;
    private final ByteRun key = new ByteRun();
    private @Nullable Source source;
    private List<Pending> pending = new ArrayList<>();
    private Mode mode = Mode.REPLACE;
    private long pendingChars;
    private long created;
    private long replaced;
    private long updated;
    private long deleted;
    private boolean sawDelete;
    private boolean canUpdate;

    /** Only an update asks whether the index stores text. */
    public Edits(Destination index, BooleanSupplier storesText, ImportListener listener) {
        this.index = index;
        this.storesText = storesText;
        this.listener = listener;
    }

    public void setMode(Mode mode) {
        this.mode = mode;
    }

    @Override
    public void from(Source next) {
        source = next;
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, String file, long line) {
        put(id, json, offset, length, new Position(Objects.requireNonNull(source), file, line, 0));
    }

    public void put(ByteRun id, byte[] json, int offset, int length, Position position) {
        if (pending.isEmpty() && mode == Mode.REPLACE) {
            index.put(id, json, offset, length, position);
            return;
        }
        String document = new String(json, offset, length, StandardCharsets.UTF_8);
        if (mode == Mode.REPLACE) {
            apply(new Action(Action.Kind.INDEX, id.toString(), document, null), position);
        } else {
            Update update = Update.of(Document.of(id.toString(), document));
            Write write = Write.update(mode == Mode.UPSERT ? update.orCreate() : update);
            gather(new Action(Action.Kind.UPDATE, id.toString(), document, null), write, position);
        }
    }

    @Override
    public void apply(Action action, String file, long line) {
        apply(action, new Position(Objects.requireNonNull(source), file, line, 0));
    }

    public void apply(Action action, Position position) {
        if (action.kind() == Action.Kind.CREATE
                && pending.isEmpty()
                && index.create(action.id(), action.json(), position)) {
            return;
        }
        gather(action, action.toWrite(), position);
    }

    private void gather(Action action, Write write, Position position) {
        canUpdate = canUpdate || (action.kind() == Action.Kind.UPDATE && storesText.getAsBoolean());
        if (action.kind() == Action.Kind.UPDATE && !canUpdate) {
            listener.rejected(
                    position, "an \"update\" needs the document's other fields, but the index stores no text");
            return;
        }
        pending.add(new Pending(action, write, position));
        pendingChars +=
                action.json().length() + Objects.toString(action.upsert(), "").length();
        if (pending.size() == BATCH_ACTIONS || pendingChars >= BATCH_CHARS) {
            commit();
        }
    }

    @Override
    public @Nullable String declare(String field, FieldOptions options) {
        if (!pending.isEmpty()) {
            commit();
        }
        return index.declare(field, options);
    }

    @Override
    public void pause() {
        if (index.flush() && !pending.isEmpty()) {
            commit();
        }
    }

    /** Returns once every record so far is durable or rejected. */
    public void commit() {
        index.commit();
        while (!pending.isEmpty()) {
            writeBatch();
        }
        pendingChars = 0;
    }

    private void writeBatch() {
        List<Pending> sent = pending;
        pending = new ArrayList<>();
        List<Change> changes = sent.stream()
                .map(each -> new Change(each.write(), each.position()))
                .toList();
        List<Destination.Outcome> outcomes = index.write(changes);
        for (int at = 0; at < sent.size(); at++) {
            switch (outcomes.get(at)) {
                case Destination.Done done -> count(sent.get(at), done);
                case Destination.Deferred _ -> pending.add(sent.get(at));
                case Destination.Refused refused -> reject(sent.get(at), refused);
            }
        }
    }

    private void count(Pending applied, Destination.Done done) {
        Action.Kind kind = applied.action().kind();
        if (kind == Action.Kind.DELETE) {
            sawDelete = true;
            deleted += done.existed() ? 1 : 0;
        } else if (!done.existed()) {
            kind = Action.Kind.CREATE;
            created++;
        } else if (kind == Action.Kind.UPDATE) {
            updated++;
        } else {
            replaced++;
        }
        byte[] id = applied.action().id().getBytes(StandardCharsets.UTF_8);
        key.set(id, 0, id.length);
        listener.written(kind, key, applied.position(), done.version());
    }

    private void reject(Pending failed, Destination.Refused refused) {
        String id = failed.action().id();
        String conflict = failed.action().kind() == Action.Kind.UPDATE
                ? "the action is \"update\", but no document has the id \"" + id + "\""
                : Action.taken(id);
        listener.rejected(failed.position(), refused.conflict() ? conflict : refused.reason());
    }

    /** Returns what has been done. Before the commit, some documents count as created that will replace others. */
    public Counts counts() {
        return new Counts(
                created + index.accepted() - index.replaced(),
                replaced + index.replaced(),
                updated,
                deleted,
                sawDelete);
    }
}
