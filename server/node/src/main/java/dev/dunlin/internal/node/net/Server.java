package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentRunner;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.NoOpIdleStrategy;
import org.jspecify.annotations.Nullable;

/** Serves Dunlin's protocol on a TCP port, whatever answers the requests. One thread starts, stops and closes it. */
public final class Server implements AutoCloseable {
    private static final int ACCEPT_BACKLOG = 1024;

    /** How long closing waits for clients to read their last replies. */
    private static final long GRACE_NS = TimeUnit.SECONDS.toNanos(5);

    private final ServerSocketChannel listener;
    private final InetSocketAddress address;
    private final NetworkLimits limits;
    private final BiConsumer<String, Throwable> log;
    private final BufferBudget budget;
    private final List<Reader> readers = new ArrayList<>();
    private final List<Thread> readerThreads = new ArrayList<>();
    private @Nullable Thread acceptorThread;

    private Server(ServerSocketChannel listener, NetworkLimits limits, BiConsumer<String, Throwable> log)
            throws IOException {
        this.listener = listener;
        this.address = (InetSocketAddress) listener.getLocalAddress();
        this.limits = limits;
        this.log = log;
        this.budget = new BufferBudget(limits.bufferBytes());
    }

    /** Takes the port. Clients that connect now wait for {@link #start}. */
    public static Server bind(String host, int port, NetworkLimits limits, BiConsumer<String, Throwable> log)
            throws IOException {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new UnknownHostException("cannot listen on " + host + ": the name is not known");
        }
        ServerSocketChannel listener = address.getAddress() instanceof Inet4Address
                ? ServerSocketChannel.open(StandardProtocolFamily.INET)
                : ServerSocketChannel.open();
        try {
            listener.setOption(StandardSocketOptions.SO_REUSEADDR, true);
            return new Server(listener.bind(address, ACCEPT_BACKLOG), limits, log);
        } catch (IOException failure) {
            CloseHelper.quietClose(listener);
            throw new IOException("cannot listen on " + host + ":" + port + ": " + failure.getMessage(), failure);
        }
    }

    /** Starts the threads. Each reader thread gets a handler of its own. */
    public void start(int threads, Supplier<RequestHandler> handlers) throws IOException {
        start(threads, handlers, listener::accept);
    }

    void start(int threads, Supplier<RequestHandler> handlers, Acceptor.Listener source) throws IOException {
        for (int i = 0; i < threads; i++) {
            Reader reader = new Reader("dunlin-reader-" + i, handlers.get(), budget, limits.stallTimeout(), log);
            readerThreads.add(run(reader));
            readers.add(reader);
        }
        acceptorThread = run(new Acceptor(source, readers, limits.maxConnections(), log));
    }

    public InetSocketAddress address() {
        return address;
    }

    /** Returns the bytes that connections hold beyond their fixed buffers. */
    public long bufferedBytes() {
        return budget.used();
    }

    /** Stops taking connections and requests. On return no handler is running, but deferred replies still go out. */
    public void stopServing() {
        CloseHelper.quietClose(listener);
        if (acceptorThread != null) {
            Waits.uninterruptibly(acceptorThread::join);
        }
        CountDownLatch stopped = new CountDownLatch(readers.size());
        RequestFailure reason = new RequestFailure(ErrorCode.UNAVAILABLE, "the server is shutting down");
        readers.forEach(reader -> reader.stopServing(reason, stopped));
        Waits.uninterruptibly(stopped::await);
    }

    /** Stops serving, gives clients a few seconds to read their replies, and ends the threads. */
    @Override
    public void close() {
        stopServing();
        long deadlineNs = System.nanoTime() + GRACE_NS;
        readers.forEach(reader -> reader.closeBy(deadlineNs));
        readerThreads.forEach(thread -> Waits.uninterruptibly(thread::join));
        readers.clear();
    }

    ServerSocketChannel listener() {
        return listener;
    }

    private Thread run(Agent agent) {
        // The agents block in their own system calls, so there is no idling to do between steps.
        return AgentRunner.startOnThread(new AgentRunner(
                NoOpIdleStrategy.INSTANCE,
                failure -> {
                    if (!(failure instanceof AgentTerminationException)) {
                        log.accept(agent.roleName() + " met an unexpected failure", failure);
                    }
                },
                null,
                agent));
    }
}
