package dev.dunlin.internal.cli.backend;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.Outcome;
import dev.dunlin.client.Rejection;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.importer.Action;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.Position;
import dev.dunlin.internal.importer.write.Destination.Done;
import dev.dunlin.model.DunlinException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Sends documents in batches, and reads on while the server indexes and syncs the earlier ones. */
final class RemoteLoader extends Loader {
    private static final int BATCH_BYTES = 1 << 20;
    private static final int BATCH_RECORDS = 10_000;
    private static final int BATCHES_IN_FLIGHT = 8;

    private record Place(String id, Position position) {}

    private record Sent(CompletableFuture<WriteResult> reply, List<Place> places) {}

    private final RemoteIndex index;
    private final ArrayDeque<Sent> inFlight = new ArrayDeque<>();
    private WriteBatch batch = new WriteBatch();
    private List<Place> places = new ArrayList<>();
    private final ByteRun key = new ByteRun();

    RemoteLoader(Backend backend, RemoteIndex index, ImportListener listener) {
        super(backend, index.name(), listener);
        this.index = index;
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, Position position) {
        String name = id.toString();
        add(name, length, position, next -> next.put(name, Arrays.copyOfRange(json, offset, offset + length)));
    }

    @Override
    public boolean create(String id, String json, Position position) {
        add(id, json.length(), position, next -> next.create(id, json));
        return true;
    }

    private void add(String id, int length, Position position, Consumer<WriteBatch> record) {
        if (batch.size() == BATCH_RECORDS || batch.bytes() + length > BATCH_BYTES) {
            send();
        }
        try {
            record.accept(batch);
            places.add(new Place(id, position));
        } catch (ClientException tooLarge) {
            listener.rejected(position, String.valueOf(tooLarge.getMessage()));
        }
    }

    /** What a slow source has given so far becomes searchable now, rather than when a batch is full. */
    @Override
    public boolean flush() {
        send();
        return true;
    }

    @Override
    public void commit() {
        send();
        while (!inFlight.isEmpty()) {
            receive();
        }
    }

    private void send() {
        while (inFlight.size() == BATCHES_IN_FLIGHT
                || (!inFlight.isEmpty() && inFlight.getFirst().reply().isDone())) {
            receive();
        }
        if (batch.size() > 0) {
            inFlight.add(new Sent(index.writeAsync(batch), places));
            batch = new WriteBatch();
            places = new ArrayList<>();
        }
    }

    private void receive() {
        Sent sent = inFlight.removeFirst();
        WriteResult result;
        try {
            result = sent.reply().join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof ClientException cause ? cause : failure;
        }
        for (Rejection rejection : result.rejections()) {
            Place place = sent.places().get(rejection.position());
            listener.rejected(
                    place.position(),
                    rejection.kind() == ErrorKind.CONFLICT ? Action.taken(place.id()) : rejection.message());
        }
        for (int at = 0; at < sent.places().size(); at++) {
            if (result.outcome(at) != dev.dunlin.client.Outcome.REJECTED) {
                accepted++;
                replaced += result.replaced(at) ? 1 : 0;
                byte[] id = sent.places().get(at).id().getBytes(StandardCharsets.UTF_8);
                key.set(id, 0, id.length);
                listener.written(Action.Kind.INDEX, key, sent.places().get(at).position(), result.version(at));
            }
        }
    }

    @Override
    public List<Outcome> write(List<Change> changes) {
        List<Outcome> outcomes = new ArrayList<>();
        WriteBatch writes = new WriteBatch();
        for (Change change : changes) {
            if (change.write()
                    .document()
                    .filter(put -> put.jsonBytes().length > BATCH_BYTES)
                    .isPresent()) {
                write(writes, outcomes);
            }
            try {
                writes.add(change.write());
            } catch (ClientException | DunlinException tooLarge) {
                write(writes, outcomes);
                outcomes.add(new Refused(false, String.valueOf(tooLarge.getMessage())));
            }
        }
        write(writes, outcomes);
        return outcomes;
    }

    private void write(WriteBatch writes, List<Outcome> outcomes) {
        if (writes.size() == 0) {
            return;
        }
        int first = outcomes.size();
        if (outcomes.contains(new Deferred())) {
            outcomes.addAll(Collections.nCopies(writes.size(), new Deferred()));
            writes.clear();
            return;
        }
        WriteResult result = index.write(writes);
        for (int at = 0; at < writes.size(); at++) {
            outcomes.add(done(result, at));
        }
        for (Rejection rejection : result.rejections()) {
            outcomes.set(
                    first + rejection.position(),
                    rejection.kind() == ErrorKind.OVERLOADED
                            ? new Deferred()
                            : new Refused(rejection.kind() == ErrorKind.CONFLICT, rejection.message()));
        }
        writes.clear();
    }

    static Done done(WriteResult result, int at) {
        boolean existed = switch (result.outcome(at)) {
            case DELETED, UNCHANGED -> true;
            default -> result.replaced(at);
        };
        return new Done(existed, result.version(at));
    }
}
