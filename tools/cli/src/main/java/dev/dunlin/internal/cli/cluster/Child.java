package dev.dunlin.internal.cli.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.net.Waits;
import java.io.BufferedReader;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A process that is started again whenever it ends, from the time that it was first ready. Thread-safe. */
final class Child {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(1);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(20);

    /** How to run one, and what its output means. */
    interface Program {
        String name();

        ProcessBuilder command() throws IOException;

        /** Takes a line of output, and returns the process's address if the line says that it is ready. */
        @Nullable
        String hear(String line) throws IOException;

        /** Says where to look when it has ended. */
        default String advice() {
            return "";
        }
    }

    private final Program program;
    private final Consumer<String> notices;
    private final CompletableFuture<String> ready = new CompletableFuture<>();
    private final CountDownLatch stopping = new CountDownLatch(1);
    private @Nullable Process process;

    Child(Program program, Consumer<String> notices) {
        this.program = program;
        this.notices = notices;
        Thread.ofPlatform().name("dunlin-" + program.name()).daemon().start(this::supervise);
    }

    /** Completes with the address, or fails if the first run ends before it is ready. */
    CompletableFuture<String> ready() {
        return ready;
    }

    private void supervise() {
        try {
            for (Duration pause = FIRST_PAUSE; ; pause = pause.multipliedBy(2)) {
                long startNs = System.nanoTime();
                String end = program.name() + " " + runOnce() + program.advice();
                if (ready.completeExceptionally(new ClusterException(end))) {
                    return;
                }
                boolean wasHealthy = System.nanoTime() - startNs > LONGEST_PAUSE.toNanos();
                pause = wasHealthy ? FIRST_PAUSE : Collections.min(List.of(pause, LONGEST_PAUSE));
                // Ctrl-C reaches the children and the parent at once, and then nothing is amiss.
                if (stopping.await(FIRST_PAUSE.toMillis(), TimeUnit.MILLISECONDS)) {
                    return;
                }
                notices.accept(end + "; starting it again");
                if (stopping.await(pause.minus(FIRST_PAUSE).toMillis(), TimeUnit.MILLISECONDS)) {
                    return;
                }
            }
        } catch (InterruptedException e) {
            ready.completeExceptionally(e);
        }
    }

    /** Returns how the run ended. */
    private String runOnce() throws InterruptedException {
        try {
            Process started = launch();
            try (BufferedReader output = started.inputReader(UTF_8)) {
                for (String line; (line = output.readLine()) != null; ) {
                    String address = program.hear(line);
                    if (address != null) {
                        notices.accept(program.name() + " is process " + started.pid() + ", at " + address);
                        ready.complete(address);
                    }
                }
                return "ended with status " + started.waitFor();
            } finally {
                started.destroyForcibly().waitFor();
            }
        } catch (IOException e) {
            return "could not be run: " + e.getMessage();
        }
    }

    private synchronized Process launch() throws IOException {
        if (stopping.getCount() == 0) {
            throw new IOException("the cluster is stopping");
        }
        process = program.command().redirectErrorStream(true).start();
        return process;
    }

    /** Asks the process to stop, and starts no other. */
    synchronized void signal() {
        stopping.countDown();
        if (process != null) {
            // Process.destroy would also close its input, which ends it at once.
            process.toHandle().destroy();
        }
    }

    /** Waits for a process that has been asked to stop, and kills one that will not. */
    synchronized void awaitEnd() {
        Process last = process;
        if (last != null) {
            Waits.uninterruptibly(() -> {
                if (!last.waitFor(STOP_PATIENCE)) {
                    last.destroyForcibly().waitFor();
                }
            });
        }
    }
}
