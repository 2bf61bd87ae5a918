package dev.dunlin.internal.node;

import dev.dunlin.internal.base.simd.KernelWarmup;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.index.recovery.Diagnosis;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.node.net.Waits;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Warmup;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets the code of a search loaded and compiled before users need it. All indexes run the same code, so the largest
 * stands for them. One thread makes, starts and closes it.
 */
final class Warmer implements AutoCloseable {
    /** A smaller index is not worth a slower start, and is warmed while the node is serving. */
    private static final int LEAST_DOCUMENTS = 25_000;

    private static final long LEAST_SEGMENT_BYTES = 4 << 20;

    /** The rehearsal ends so long after the JVM began to start, but gets some time even after a slow recovery. */
    private static final long READY_AFTER_MS = 4650;

    private static final long SHORTEST_REHEARSAL_MS = 2000;
    private static final int SEARCH_TIMEOUT_MS = 100;

    private final NodeOptions options;
    private final List<Thread> threads = new ArrayList<>();
    private volatile boolean closed;

    /** Begins with the kernels, since the compiler has little else to do while the node starts. */
    Warmer(NodeOptions options) {
        this.options = options;
        inBackground(this::warmKernels);
    }

    private void warmKernels() {
        try (Stream<Path> segments = Files.find(
                options.dataFolder(),
                2,
                (file, about) ->
                        about.size() >= LEAST_SEGMENT_BYTES && file.toString().endsWith(".segment"))) {
            Path segment = segments.findAny().orElse(null);
            if (segment != null && Kernels.BEST.vectorBits() > 0) {
                try (Arena arena = Arena.ofShared();
                        FileChannel file = FileChannel.open(segment)) {
                    KernelWarmup.run(
                            Kernels.BEST,
                            file.map(FileChannel.MapMode.READ_ONLY, 0, KernelWarmup.BYTES, arena),
                            () -> closed);
                }
            }
        } catch (IOException | UncheckedIOException | InternalError newOrUnreadable) {
            // Opening the folder reports whatever is wrong with it.
        }
    }

    /** Returns once a large index is warm. */
    void start(Engine engine, Supplier<RequestHandler> handlers, Service service) {
        IndexHandle largest = largest(engine);

        if (largest != null && isLarge(largest)) {
            long leftMs = READY_AFTER_MS - ManagementFactory.getRuntimeMXBean().getUptime();
            long endNs = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(Math.max(SHORTEST_REHEARSAL_MS, leftMs));
            inBackground(() -> warm(largest, snapshot -> Warmup.scanColumns(snapshot, () -> closed)));
            warm(largest, snapshot -> {
                try (Rehearsal rehearsal = new Rehearsal(options, largest.name())) {
                    rehearsal.run(handlers, service, engine, Warmup.queries(snapshot), endNs, SEARCH_TIMEOUT_MS);
                } catch (IOException failure) {
                    options.log().accept("warming up failed", failure);
                }
            });
        } else if (largest != null) {
            inBackground(() -> warm(largest, snapshot -> Warmup.run(snapshot, () -> closed)));
        }
    }

    private static boolean isLarge(IndexHandle index) {
        try {
            return index.stats().documents() >= LEAST_DOCUMENTS;
        } catch (DunlinException dropped) {
            return false;
        }
    }

    private static @Nullable IndexHandle largest(Engine engine) {
        try {
            return engine.indexNames().stream()
                    .filter(name -> !engine.failures().containsKey(name))
                    .map(engine::index)
                    .max(Comparator.comparingLong(index -> index.stats().documents()))
                    .orElse(null);
        } catch (DunlinException dropped) {
            // A replica applies changes already.
            return null;
        }
    }

    private void warm(IndexHandle index, Consumer<Snapshot> work) {
        try (IndexSnapshot held = index.acquire()) {
            work.accept(held.snapshot());
        } catch (DunlinException droppedOrDamaged) {
            // Real searches will do the warming, and report what is wrong.
        } catch (RuntimeException | InternalError failure) {
            if (!(Diagnosis.of(index, failure) instanceof DunlinException)) {
                options.log().accept("warming up failed", failure);
            }
        }
    }

    private void inBackground(Runnable work) {
        threads.add(Thread.ofPlatform().name("dunlin-warmup").daemon().start(work));
    }

    @Override
    public void close() {
        closed = true;
        threads.forEach(thread -> Waits.uninterruptibly(thread::join));
    }
}
