package dev.dunlin.internal.node.service;

import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.json.StatsJson;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Token;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Every operation on indexes, whether they are in a local engine or spread over a cluster. A method only checks its
 * arguments and describes the work, and never blocks. The port that called it decides on which thread the work runs.
 * Deadlines are times on {@link System#nanoTime}. Thread-safe.
 */
public interface Service {

    /** A document's version, and its JSON, which has no bytes if the index stores no text. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Stored(long version, byte[] json) {}

    /** The documents of one snapshot, in the order of writing. One page is read at a time. Any thread may close it. */
    interface Scan extends AutoCloseable {
        String index();

        Read<ScanPage> next(long deadlineNs);

        @Override
        void close();
    }

    /** One of many searches. Its result is turned into a reply at once, so that only one result is held at a time. */
    record Search<T>(SearchRequest request, Function<Result, T> found, Function<RequestFailure, T> refused) {
        /** Returns a failure that is the fault of one search. Any other fails all of them, and is thrown. */
        public static RequestFailure ownFault(RuntimeException cause) {
            RequestFailure failure = RequestFailure.of(cause, (_, _) -> {});
            return switch (failure.code()) {
                case BAD_QUERY, BAD_REQUEST, LIMIT_EXCEEDED -> failure;
                default -> throw cause;
            };
        }

        public T answer(Function<SearchRequest, Result> searcher) {
            try {
                return found.apply(searcher.apply(request));
            } catch (RuntimeException cause) {
                return refused.apply(ownFault(cause));
            }
        }
    }

    /** Returns the names of all indexes, sorted. */
    Read<List<String>> indexNames(long deadlineNs);

    /** Returns the aliases of this moment. Only a method that takes an {@link IndexSelection} takes one for an index. */
    Aliases aliases();

    /** Applies all the changes at one moment, or none. */
    Change<?> changeAliases(List<AliasChange> changes);

    Read<Result> search(IndexSelection indexes, SearchRequest request, long deadlineNs);

    /** Runs the searches in turn on one snapshot, or in a cluster on one snapshot of each shard. */
    <T> Read<List<T>> searchMany(IndexSelection indexes, List<Search<T>> searches, long deadlineNs);

    /** Suggests from one field, or from all text fields if its name is empty. */
    Read<List<Suggestion>> suggest(
            IndexSelection indexes, String field, String typed, long limit, List<String> filters, long deadlineNs);

    /** Shows what a field or a named analyzer makes of a text. With both names empty, it is the index's analyzer. */
    Read<List<Token>> analyze(String index, String field, String analyzer, String text, long deadlineNs);

    Read<Optional<Stored>> get(String index, byte[] id, long deadlineNs);

    Scan scan(String index, long deadlineNs);

    /** Of several indexes, it has each field as the first that declares it does. */
    Read<Schema> schema(IndexSelection indexes, long deadlineNs);

    /** Returns the settings, sizes and counts as a JSON object. */
    Read<String> stats(String index, long deadlineNs);

    /** Returns the growth and list lengths of words and pairs as a JSON array. */
    Read<String> vocabulary(String index, long deadlineNs);

    /** Returns a number that every acknowledged change to the index has raised. */
    long sequence(String index);

    /** Applies puts and deletes by id, and leaves their results in the batch. */
    Change<?> write(String index, WriteBatch batch);

    /** Returns a batch whose only record has the count. A refusal of the query fails the change. */
    Change<WriteBatch> deleteByQuery(String index, byte[] query, long deadlineNs);

    /** With {@code ifMissing}, an index that exists is treated as {@link #ensure} does. */
    Change<?> create(String index, Settings settings, boolean ifMissing);

    /** Holds an index that exists to the settings, and adds their fields to its schema. */
    Change<?> ensure(String index, Settings settings);

    Change<?> declare(String index, Schema added);

    /**
     * Begins to index the stored documents again, under the settings that {@link Settings#forRebuild} gives. The change
     * completes once that is durable, and the rebuild goes on in the background.
     */
    Change<?> rebuild(String index, Settings settings, boolean replacesSchema);

    Change<?> cancelRebuild(String index);

    default Read<RebuildStatus> rebuildStatus(String index, long deadlineNs) {
        return stats(index, deadlineNs).then(StatsJson::rebuildIn);
    }

    Change<?> drop(String index);

    Change<?> merge(String index, Tier tier);

    /** Copies the index within the server's data folder, and returns where to. */
    Change<String> backup(String index, String name, long deadlineNs);

    /**
     * Verifies the index {@code source} of a backup in the server's data folder, and opens a copy of it as {@code index}.
     * It takes the place of an index of that name only if {@code replace} is true.
     */
    Change<?> restore(String backup, String source, String index, boolean replace);

    /** A port checks the right on the index that is written. This adds the same check of the one that is copied. */
    default Change<?> restore(String backup, String source, String index, boolean replace, Grant grant) {
        if (!grant.allows(Right.ADMIN, source)) {
            throw RequestFailure.forbidden(grant.refusal(Right.ADMIN, source));
        }
        return restore(backup, source, index, replace);
    }

    default Read<List<String>> indexNames(Grant grant, long deadlineNs) {
        return indexNames(deadlineNs)
                .then(names -> names.stream()
                        .filter(name -> grant.allows(Right.READ, name))
                        .toList());
    }

    /** Reads what a request calls its index. The token needs the right on each name in it, and on each index behind those. */
    default IndexSelection select(String text, Grant grant, Right right) {
        return new IndexSelection(text, this::aliases, new IndexSelection.Permission() {
            @Override
            public boolean allows(String name) {
                return grant.allows(right, name);
            }

            @Override
            public RuntimeException refusal(String name, boolean behindAlias) {
                return RequestFailure.forbidden(
                        behindAlias ? grant.refusalBehind(right, name) : grant.refusal(right, name));
            }
        });
    }

    /** Returns the aliases that the token may search. */
    default List<Alias> aliases(Grant grant) {
        return aliases().all().stream()
                .filter(alias -> grant.allows(Right.READ, alias.name()))
                .filter(alias -> alias.indexes().stream().allMatch(index -> grant.allows(Right.READ, index)))
                .toList();
    }

    /** The token needs admin on each alias and each index that the changes name. */
    default Change<?> changeAliases(List<AliasChange> changes, Grant grant) {
        for (AliasChange change : changes) {
            for (String name :
                    change.index().isEmpty() ? List.of(change.alias()) : List.of(change.alias(), change.index())) {
                if (!grant.allows(Right.ADMIN, name)) {
                    throw RequestFailure.forbidden(grant.refusal(Right.ADMIN, name));
                }
            }
        }
        return changeAliases(changes);
    }

    /** A token that may only write can make sure of an index, but not bring one into being. */
    default Change<?> createIfMissing(String index, Settings settings, Grant grant) {
        if (aliases().find(index) != null) {
            return ensure(select(index, grant, Right.WRITE).writeIndex(), settings);
        } else if (grant.allows(Right.ADMIN, index)) {
            return create(index, settings, true);
        }
        return ensure(index, settings).orElse(DunlinException.Kind.NO_SUCH_INDEX, () -> {
            throw RequestFailure.forbidden(grant.refusal(Right.ADMIN, index));
        });
    }
}
