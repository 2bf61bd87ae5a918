package dev.dunlin.internal.index.engine;

import dev.dunlin.internal.index.HeldSnapshots;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.index.recovery.Diagnosis;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.search.gather.JointCatalogs;
import dev.dunlin.internal.search.gather.LocalIndexes;
import dev.dunlin.internal.search.gather.MergedSearch;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Suggestion;
import java.util.List;
import java.util.function.Function;

/** A snapshot of each index that an alias, a list or a pattern selects, searched as one index. One thread owns it. */
public final class IndexGroup implements AutoCloseable {
    private final IndexSelection selection;
    private final List<IndexHandle> handles;
    private final HeldSnapshots held;

    private IndexGroup(IndexSelection selection, List<IndexHandle> handles) {
        this.selection = selection;
        this.handles = handles;
        held = new HeldSnapshots(handles, IndexHandle::acquire);
    }

    public static IndexGroup open(Engine engine, IndexSelection selection) {
        return selection.run(
                engine::indexNames,
                failure ->
                        failure instanceof DunlinException known && known.kind() == DunlinException.Kind.NO_SUCH_INDEX,
                names -> new IndexGroup(
                        selection, names.stream().map(engine::index).toList()));
    }

    /** Each hit names its index. */
    public Result search(SearchRequest request, RequestRunner runner, long deadlineNs) {
        return handles.isEmpty()
                ? MergedSearch.ofNothing(request, selection.noMatch())
                : read(deadlineNs, indexes -> indexes.search(request, runner));
    }

    /** Runs a suggester on all the indexes as one. */
    public List<Suggestion> suggest(Function<Snapshot, List<Suggestion>> suggester, long limit, long deadlineNs) {
        return handles.isEmpty() ? List.of() : read(deadlineNs, indexes -> indexes.suggest(suggester, limit));
    }

    public Schema schema() {
        return JointCatalogs.jointSchema(
                handles.stream().map(index -> index.options().schema()).toList());
    }

    private <T> T read(long deadlineNs, Function<LocalIndexes, T> work) {
        try {
            return work.apply(new LocalIndexes(held.byName(), deadlineNs));
        } catch (InternalError | RuntimeException failure) {
            // The first index whose files explain it has the last word.
            RuntimeException verdict = Diagnosis.of(handles.getFirst(), failure, deadlineNs);
            for (IndexHandle index : handles.subList(1, handles.size())) {
                verdict = Diagnosis.of(index, verdict, deadlineNs);
            }
            throw verdict;
        }
    }

    @Override
    public void close() {
        held.close();
    }
}
