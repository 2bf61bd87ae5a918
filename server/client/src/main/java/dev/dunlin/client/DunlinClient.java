package dev.dunlin.client;

import static dev.dunlin.client.Arguments.indexName;

import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import java.util.List;

/**
 * A client of one Dunlin server. Any number of threads may share it.
 *
 * <p>A blocking call borrows a connection and does its own I/O, so it waits for no other thread. Pipelined calls share
 * one more connection, and are sent in the order in which they were made. Lost connections are replaced. A read is sent
 * again if its connection breaks; a change never is, unless the server is known not to have begun it.
 *
 * <p>Calls fail with {@link ClientException}.
 */
public final class DunlinClient implements AutoCloseable {
    private final ClientOptions options;
    private final ConnectionPool pool;
    private final Pipeline pipeline;

    private DunlinClient(Connector connector, ClientOptions options) {
        this.options = options;
        this.pool = new ConnectionPool(connector, connector.connectOnce(), options.maxConnections);
        this.pipeline = new Pipeline(connector, options);
    }

    /** Connects with the default options. */
    public static DunlinClient connect(String host, int port) {
        return connect(host, port, ClientOptions.defaults());
    }

    /** Connects, in one attempt: if no server is there, this fails with {@link ErrorKind#UNAVAILABLE}. */
    public static DunlinClient connect(String host, int port, ClientOptions options) {
        return new DunlinClient(new Connector(host, port, options), options);
    }

    /**
     * Returns a handle on the index with this name, without asking the server whether it exists. The name may be an alias, or
     * a list such as {@code books,logs-*}, whose indexes are searched as one.
     */
    public RemoteIndex index(String name) {
        return new RemoteIndex(name, pool, pipeline, options);
    }

    /** Makes one round trip to the server. */
    public void ping() {
        pool.call(Calls.ping(), options.callTimeout);
    }

    /** Returns the names of the server's indexes, sorted. */
    public List<String> indexNames() {
        return pool.call(Calls.listIndexes(), options.callTimeout);
    }

    /** Returns the aliases that the token may search, sorted by name. */
    public List<Alias> aliases() {
        return pool.call(Calls.listAliases(), options.callTimeout);
    }

    /** Changes aliases durably, and at one moment: a search sees all of the changes or none. */
    public void changeAliases(AliasChange... changes) {
        pool.call(Calls.changeAliases(List.of(changes)), options.callTimeout);
    }

    /** Creates an index, or fails with {@link ErrorKind#INDEX_EXISTS}. */
    public void createIndex(String name, IndexOptions settings) {
        pool.call(Calls.createIndex(indexName(name), settings, false), options.callTimeout);
    }

    /** Creates an index if it is missing. Fails with {@link ErrorKind#BAD_REQUEST} if it contradicts a given setting. */
    public void ensureIndex(String name, IndexOptions settings) {
        pool.call(Calls.createIndex(indexName(name), settings, true), options.callTimeout);
    }

    /**
     * Has the server verify the index {@code source} of a backup that {@link RemoteIndex#backup} made, and open a copy of it
     * under a name. A name that is taken fails with {@link ErrorKind#INDEX_EXISTS}, unless {@code replace} is true.
     */
    public void restore(String backup, String source, String name, boolean replace) {
        pool.call(Calls.restore(backup, indexName(source), indexName(name), replace), options.maintenanceTimeout);
    }

    /** Deletes an index and all its documents, and takes it out of its aliases. */
    public void dropIndex(String name) {
        pool.call(Calls.dropIndex(indexName(name)), options.callTimeout);
    }

    /** Refuses new calls, waits for the pipelined ones to finish or time out, and disconnects. */
    @Override
    public void close() {
        pipeline.close();
        pool.close();
    }
}
