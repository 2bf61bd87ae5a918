package dev.dunlin.internal.cli.backend;

import dev.dunlin.internal.cli.importer.ImportListener;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** The indexes of one data folder, wherever it is. One thread owns it. */
public interface Backend extends AutoCloseable {
    /** A document that matched, with its fields as a JSON object, which is empty if the index stores no text. */
    record Match(String id, float score, String fields) {}

    /** Some of the hits of a query, and the exact number of all. */
    record Page(long total, List<Match> hits) {}

    List<String> indexNames();

    void create(String index, Settings settings);

    void drop(String index);

    /** Starts a load, creating the index if need be. It fails if the settings contradict those of the index. */
    Loader load(String index, Settings settings, ImportListener listener);

    Page search(String index, String query, int offset, int limit);

    /** Prepares to run many queries as fast as possible. */
    Ranker ranker(String index);

    /** Returns a document's fields as a JSON object. */
    Optional<String> get(String index, String id);

    /** Passes the id and the fields of every document of one snapshot, in the order of writing. */
    void scan(String index, BiConsumer<String, String> action);

    /** Deletes documents in one durable step, and returns the ids that named none. */
    List<String> delete(String index, List<String> ids);

    long deleteByQuery(String index, String query);

    void merge(String index);

    /** Returns the sizes and counts as a JSON object. */
    String stats(String index);

    /** Copies the index to a new data folder, and says where that is. */
    String backup(String index, String target);

    @Override
    void close();
}
