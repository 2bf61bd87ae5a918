package dev.dunlin.internal.cli.bench;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.Rejection;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** A client of its own for one connection. Without pipelining it makes blocking calls, which pass through no other thread. */
final class RemoteTarget implements Target {
    /** The server has refused a document of a batch. */
    static final class Rejected extends RuntimeException {
        private static final long serialVersionUID = 1;

        final String kind;

        Rejected(Rejection rejection) {
            super(rejection.message());
            kind = rejection.kind().name();
        }
    }

    private final RemoteIndex searched;
    private final RemoteIndex written;
    private final List<SearchRequest> searches;
    private final Writes writes;
    private final boolean pipelined;

    RemoteTarget(DunlinClient client, Requests requests, Writes writes, boolean pipelined) {
        this.searched = client.index(requests.index());
        this.written = client.index(writes.index());
        this.searches = requests.searches();
        this.writes = writes;
        this.pipelined = pipelined;
    }

    @Override
    public CompletableFuture<?> search(long number) {
        SearchRequest request = searches.get((int) (number % searches.size()));
        return pipelined ? searched.searchAsync(request) : now(() -> searched.search(request));
    }

    @Override
    public CompletableFuture<?> write(long number) {
        WriteBatch batch = writes.batch(number);
        return (pipelined ? written.writeAsync(batch) : now(() -> written.write(batch)))
                .thenAccept(RemoteTarget::check);
    }

    private static void check(WriteResult result) {
        if (!result.rejections().isEmpty()) {
            throw new Rejected(result.rejections().getFirst());
        }
    }

    private static <T> CompletableFuture<T> now(Supplier<T> call) {
        try {
            return CompletableFuture.completedFuture(call.get());
        } catch (ClientException failure) {
            return CompletableFuture.failedFuture(failure);
        }
    }
}
