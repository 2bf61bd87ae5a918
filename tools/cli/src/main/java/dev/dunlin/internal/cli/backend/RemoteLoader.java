package dev.dunlin.internal.cli.backend;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.Rejection;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import dev.dunlin.internal.cli.importer.ImportListener;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.Schema;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Sends documents in batches, and reads on while the server indexes and syncs the earlier ones. */
final class RemoteLoader implements Loader {
    private static final int BATCH_BYTES = 1 << 20;
    private static final int BATCH_RECORDS = 10_000;
    private static final int BATCHES_IN_FLIGHT = 8;

    private record Place(String file, long line) {}

    private record Sent(CompletableFuture<WriteResult> reply, List<Place> places) {}

    private final RemoteIndex index;
    private final ImportListener listener;
    private final ArrayDeque<Sent> inFlight = new ArrayDeque<>();
    private WriteBatch batch = new WriteBatch();
    private List<Place> places = new ArrayList<>();
    private long accepted;

    RemoteLoader(RemoteIndex index, ImportListener listener) {
        this.index = index;
        this.listener = listener;
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, String file, long line) {
        if (batch.size() == BATCH_RECORDS || batch.bytes() + length > BATCH_BYTES) {
            send();
        }
        try {
            batch.put(id.toString(), Arrays.copyOfRange(json, offset, offset + length));
            places.add(new Place(file, line));
        } catch (ClientException tooLarge) {
            listener.rejected(file, line, String.valueOf(tooLarge.getMessage()));
        }
    }

    /** Waits for the documents before, so that the server can tell whether they allow it. */
    @Override
    public @Nullable String declare(String field, FieldOptions options) {
        commit();
        try {
            index.declare(Schema.empty().with(field, options).toJson());
            return null;
        } catch (ClientException refused) {
            if (refused.kind() != ErrorKind.BAD_REQUEST) {
                throw refused;
            }
            return String.valueOf(refused.getMessage());
        }
    }

    /** What a slow source has given so far becomes searchable now, rather than when a batch is full. */
    @Override
    public void pause() {
        send();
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
        accepted += sent.places().size() - result.rejections().size();
        for (Rejection rejection : result.rejections()) {
            Place place = sent.places().get(rejection.position());
            listener.rejected(place.file(), place.line(), rejection.message());
        }
    }

    @Override
    public long accepted() {
        return accepted;
    }

    @Override
    public void close() {
        // The connection is the backend's, and what was sent cannot be called back.
    }
}
