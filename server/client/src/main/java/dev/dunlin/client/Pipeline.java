package dev.dunlin.client;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs pipelined calls over one connection. Any thread submits; one thread, started by the first call, does the I/O; a
 * second runs the time-outs, so that they hold whatever the first is waiting for.
 */
final class Pipeline {
    private final Connector connector;
    private final Duration callTimeout;
    private final Window window;
    private final Deque<PendingCall<?>> unsent = new ConcurrentLinkedDeque<>();
    private final ScheduledThreadPoolExecutor timers =
            new ScheduledThreadPoolExecutor(1, task -> new OwnThread(task, "dunlin-client-timer"));
    private final Thread thread = new OwnThread(this::run, "dunlin-client-pipeline");
    private final AtomicBoolean started = new AtomicBoolean();

    /** Set before the thread looks at {@link #unsent}; {@link #wakeUp} reads it after a call is added there. */
    private volatile @Nullable Session session;

    private volatile boolean connecting;

    Pipeline(Connector connector, ClientOptions options) {
        this.connector = connector;
        this.callTimeout = options.callTimeout;
        this.window = new Window(options.maxInFlight);
        timers.setRemoveOnCancelPolicy(true);
    }

    <T> CompletableFuture<T> submit(Supplier<Call<T>> encoder, Duration timeout) {
        long deadlineNs = System.nanoTime() + timeout.toNanos();
        try {
            Call<T> call = encoder.get();
            enter(call, timeout, deadlineNs);
            PendingCall<T> pending = new PendingCall<>(call, timeout, deadlineNs, unsent, () -> leave(call));
            pending.start(timers);
            if (started.compareAndSet(false, true)) {
                thread.start();
            }
            wakeUp();
            return pending.future;
        } catch (ClientException failure) {
            return CompletableFuture.failedFuture(failure);
        } catch (InterruptedException interrupt) {
            return CompletableFuture.failedFuture(ClientException.interrupted(false));
        }
    }

    /** Refuses new calls and waits for the others. Where it cannot wait, they still finish in the background. */
    void close() {
        window.close();
        wakeUp();
        if (!(Thread.currentThread() instanceof OwnThread)) {
            try {
                window.awaitEmpty();
                if (connecting) {
                    // The calls that needed the connection have timed out.
                    thread.interrupt();
                }
                thread.join();
            } catch (InterruptedException interrupt) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void enter(Call<?> call, Duration timeout, long deadlineNs) throws InterruptedException {
        // A future's stage runs on one of the threads that make room, so it cannot wait for room.
        boolean mayWait = !(Thread.currentThread() instanceof OwnThread);
        if (!window.enter(call.frame.length, mayWait ? deadlineNs : System.nanoTime())) {
            throw mayWait
                    ? call.timedOut(timeout, false)
                    : new ClientException(
                            ErrorKind.OVERLOADED,
                            "too much is in flight, and a future's stage cannot wait for room",
                            true,
                            false,
                            null);
        }
    }

    private void leave(Call<?> call) {
        if (window.leave(call.frame.length)) {
            wakeUp();
        }
    }

    private void wakeUp() {
        Session current = session;
        if (current == null) {
            LockSupport.unpark(thread);
        } else {
            current.wakeUp();
        }
    }

    private void run() {
        while (!window.isFinished()) {
            // An interrupt left by a future's stage would turn every wait into a spin.
            Thread.interrupted();
            Session current = session;
            if (current != null) {
                if (!current.exchange()) {
                    session = null;
                }
            } else if (unsent.isEmpty()) {
                LockSupport.park(this);
            } else {
                connect();
            }
        }
        Session last = session;
        if (last != null) {
            last.close();
        }
        timers.shutdown();
    }

    private void connect() {
        try {
            session = new Session(openConnection(), connector.server(), unsent, callTimeout);
        } catch (ClientException failure) {
            for (PendingCall<?> pending : new ArrayList<>(unsent)) {
                pending.fail(failure);
            }
        } catch (InterruptedException closing) {
            // The loop finds out whether the client is really closing.
        }
    }

    private Connection openConnection() throws InterruptedException {
        connecting = true;
        try {
            return connector.connectWithin(Long.MAX_VALUE);
        } finally {
            connecting = false;
        }
    }

    private static final class OwnThread extends Thread {
        OwnThread(Runnable task, String name) {
            super(task, name);
            setDaemon(true);
        }
    }
}
