package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.Doorbell;
import dev.dunlin.internal.base.agent.Worker;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.writer.OpenIndex.Agenda;
import dev.dunlin.model.Tier;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Runs rewrites on other threads, and brings their results back between the writer's groups. The writer owns it. */
final class Background {
    private final Worker results;
    private final Agenda agenda;
    private final Executor helpers;
    private final WriterActivity activity;
    private long started;
    private long finished;

    Background(Doorbell writer, Executor helpers, Agenda agenda, WriterActivity activity) {
        this.results = new Worker("results", writer);
        this.agenda = agenda;
        this.helpers = helpers;
        this.activity = activity;
    }

    /** Starts a rewrite. The handler runs on the writer thread, and must finish or discard it. */
    Rewrite start(
            Executor executor, OpenIndex index, List<? extends Slot> sources, Tier tier, Consumer<Rewrite> handler) {
        // A seal runs beside the writes that caused it, which need the other processors.
        boolean isMerge = !sources.isEmpty() && sources.getLast() instanceof Slot.Sealed;
        Rewrite rewrite = new Rewrite(
                index.handle,
                index.table.fields(),
                sources,
                tier,
                !isMerge && index.burst.isMergeAhead(),
                isMerge ? helpers : Runnable::run);
        WriterActivity.Rewrites kind = activity.rewritesOf(sources);
        run(executor, index, () -> kind.run(rewrite), () -> handler.accept(rewrite));
        return rewrite;
    }

    /** Starts work that throws nothing. The handler then runs on the writer thread. */
    void run(Executor executor, OpenIndex index, Runnable work, Runnable handler) {
        Runnable result = () -> {
            finished++;
            handler.run();
            agenda.update(index);
        };
        executor.execute(() -> {
            work.run();
            results.execute(result);
        });
        started++;
    }

    /** Handles one result, if there is one, and returns how many it handled. */
    int doWork() {
        return results.doWork();
    }

    long started() {
        return started;
    }

    boolean isIdle() {
        return started == finished;
    }
}
