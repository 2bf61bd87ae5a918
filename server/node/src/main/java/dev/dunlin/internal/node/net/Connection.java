package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.MalformedFrameException;
import dev.dunlin.internal.protocol.TlsTransport;
import dev.dunlin.internal.protocol.Transport;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The socket's side of one connection: when to read, write, pause and close. One reader thread owns it, and gives it
 * short turns.
 *
 * <p>It ends in order. First it takes no more requests, then it answers those it took, then it says goodbye, and last
 * it lingers: closing a socket with unread bytes would reset it, and the client could lose the replies.
 */
final class Connection {
    private static final long TURN_NS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long RETRY_NS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long QUIET_NS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long MAX_LINGER_NS = TimeUnit.SECONDS.toNanos(2);

    private enum State {
        SERVING,
        FINISHING,
        LINGERING,
        CLOSED
    }

    private record Settled(DeferredReply reply, Consumer<ReplyBuffer> encoder) {}

    private final Reader reader;
    private final SocketChannel channel;
    private final SelectionKey key;
    private final Stall stall;
    private final WaitClock waits;
    private final ReplyBuffer replies;
    private final Conversation conversation;
    private final ArrayDeque<Settled> settled = new ArrayDeque<>();
    private Transport transport;
    private Inbox inbox;
    private Outbox outbox;
    private State state = State.SERVING;

    /** Tells the threads of slow searches that nobody will read their replies. */
    private volatile boolean closed;

    private @Nullable RequestFailure goodbye;
    private boolean magicSent;
    private boolean readable;
    private boolean scheduled;
    private boolean hasAlarm;
    private long alarmNs;
    private long lingerEndNs;

    Connection(Reader reader, SocketChannel channel, SelectionKey key, Transport transport) {
        this.reader = reader;
        this.channel = channel;
        this.key = key;
        this.stall = new Stall(reader.shared().limits().stallTimeout());
        this.waits = new WaitClock(channel);
        this.replies = reader.exchange().replies();
        this.conversation = new Conversation(reader, this);
        use(transport);
    }

    void onSelected() {
        readable |= key.isReadable();
        schedule();
    }

    /** Asks for a turn if the connection's alarm is due, and otherwise passes the alarm on to the reader again. */
    void onAlarm(long nowNs) {
        if (hasAlarm && nowNs - alarmNs >= 0) {
            schedule();
        } else if (hasAlarm) {
            reader.wakeBy(alarmNs);
        }
    }

    void settle(DeferredReply reply, Consumer<ReplyBuffer> encoder) {
        settled.add(new Settled(reply, encoder));
        schedule();
    }

    /** Sends the reply to a slow search. Its buffer is counted in the budget. */
    void relay(ByteBuffer reply) {
        conversation.onSlowSearchAnswered();
        outbox.add(reply);
        if (closed) {
            outbox.clear();
        } else {
            schedule();
        }
    }

    /** Any thread may ask. */
    boolean isClosed() {
        return closed;
    }

    /** Like {@link #finish}, but does not wait for a TLS handshake just to say goodbye. */
    void shutDown(RequestFailure reason) {
        if (transport.isReady()) {
            finish(reason);
        } else {
            close();
        }
    }

    /** Takes no more requests. The reason, if any, is sent after the last reply. */
    void finish(@Nullable RequestFailure reason) {
        if (state == State.SERVING) {
            state = State.FINISHING;
            goodbye = reason;
            conversation.end();
            inbox.clear();
            stall.reset();
            schedule();
        }
    }

    void schedule() {
        if (!scheduled) {
            scheduled = true;
            waits.onQueued(System.nanoTime());
            reader.enqueue(this);
        }
    }

    void takeTurn() {
        scheduled = false;
        try {
            switch (state) {
                case SERVING, FINISHING -> {
                    if (transport.isReady() || secure()) {
                        converse();
                    }
                }
                case LINGERING -> linger();
                case CLOSED -> settled.clear();
            }
        } catch (IOException gone) {
            close();
        } catch (RuntimeException | Error unexpected) {
            close();
            reader.log().accept("a connection failed unexpectedly", unexpected);
        } finally {
            replies.clear();
            reader.exchange().frame().clear();
            if (scheduled) {
                // The next turn was asked for during this one, whose rest was no wait.
                waits.onQueued(System.nanoTime());
            }
        }
    }

    void close() {
        if (state != State.CLOSED) {
            state = State.CLOSED;
            closed = true;
            conversation.end();
            inbox.clear();
            outbox.clear();
            CloseHelper.quietClose(channel);
            reader.forget(this);
        }
    }

    private void use(Transport chosen) {
        transport = chosen;
        inbox = new Inbox(chosen, reader.shared(), stall, waits);
        outbox = new Outbox(chosen, reader.budget(), stall);
    }

    /** Takes the TLS handshake as far as it goes, and returns whether the conversation can begin. */
    private boolean secure() throws IOException {
        try {
            if (state == State.SERVING) {
                inbox.read();
            } else {
                inbox.drain(transport);
            }
        } catch (TlsTransport.PlainPeerException plain) {
            use(Transport.plain(channel));
            finish(new RequestFailure(ErrorCode.PROTOCOL, "the server needs TLS, and the client did not use it"));
        }
        long nowNs = System.nanoTime();
        if (transport.isReady()) {
            readable = true;
            return true;
        } else if (inbox.hasEnded() || stall.hasExpired(nowNs)) {
            close();
        } else {
            key.interestOps(transport.hasOutput() ? SelectionKey.OP_WRITE : SelectionKey.OP_READ);
            setAlarm(stall.deadlineNs(nowNs));
        }
        return false;
    }

    private void converse() throws IOException {
        long startNs = System.nanoTime();
        waits.onTurn(startNs);
        if (!magicSent) {
            magicSent = true;
            replies.appendMagic();
        }
        for (Settled next = settled.poll(); next != null; next = settled.poll()) {
            conversation.settle(next.reply, next.encoder);
            flushIfFull();
        }
        if (outbox.hasBacklog()) {
            flush();
        }
        try {
            serve(startNs);
        } catch (MalformedFrameException | RequestFailure fatal) {
            finish(RequestFailure.of(fatal, reader.log()));
        }
        boolean finished = state == State.FINISHING && !conversation.owesReplies();
        if (finished && goodbye != null) {
            conversation.sayGoodbye(goodbye);
            goodbye = null;
        }
        flush();
        if (finished && !outbox.hasBacklog()) {
            startLingering();
        } else {
            await();
        }
    }

    /** Handles the requests that have arrived, until the turn is over. */
    private void serve(long startNs) throws IOException {
        conversation.retry(startNs);
        for (long nowNs = startNs; takesRequests(); nowNs = System.nanoTime()) {
            if (!inbox.peek(reader.exchange().frame()) && !readFrame()) {
                return;
            }
            if (nowNs - startNs > TURN_NS) {
                schedule();
                return;
            }
            reader.trial().begin(nowNs, inbox.isPipelined());
            conversation.receive(inbox.receivedNs(), waits.waitedNs(), nowNs);
            inbox.skip();
            stall.reset();
            flushIfFull();
        }
    }

    /** Returns whether a read has brought a whole frame. */
    private boolean readFrame() throws IOException {
        if (!readable) {
            return false;
        }
        boolean hadRoom = inbox.read();
        readable = inbox.mayHaveMore();
        if (!hadRoom) {
            RequestFailure refusal = inbox.refusal();
            conversation.refuse(inbox.refuse(reader.exchange().frame()), refusal);
        } else if (inbox.hasEnded()) {
            finish(
                    inbox.isEmpty()
                            ? null
                            : new RequestFailure(ErrorCode.PROTOCOL, "the connection ended in the middle of a frame"));
        }
        return inbox.peek(reader.exchange().frame());
    }

    private boolean takesRequests() {
        return state == State.SERVING && conversation.takesRequests() && !outbox.hasBacklog();
    }

    private void flushIfFull() throws IOException {
        if (replies.needsFlush()) {
            flush();
        }
    }

    private void flush() throws IOException {
        boolean hadBacklog = outbox.hasBacklog();
        outbox.flush(replies);
        if (hadBacklog && !outbox.hasBacklog()) {
            // Requests may be waiting in the inbox, where the selector cannot see them.
            stall.reset();
            schedule();
        }
    }

    /** Decides which event or time brings the next turn. */
    private void await() {
        key.interestOps(
                (takesRequests() ? SelectionKey.OP_READ : 0) | (outbox.hasBacklog() ? SelectionKey.OP_WRITE : 0));
        hasAlarm = false;
        boolean awaitsFrame = takesRequests() && !scheduled && (!inbox.isEmpty() || !conversation.isGreeted());
        if (awaitsFrame || outbox.hasBacklog()) {
            awaitClient(System.nanoTime());
        } else {
            stall.reset();
        }
        if (conversation.isHolding()) {
            setAlarm(System.nanoTime() + RETRY_NS);
        }
        if (conversation.attachment().isHeld()) {
            awaitScan(conversation.attachment());
        }
        if (readable && takesRequests()) {
            // What TLS has opened is beyond the selector's sight, and a backlog's wait must be counted from now.
            schedule();
        }
    }

    private void awaitScan(Attachment scan) {
        long expiryNs = scan.usedNs() + reader.shared().limits().scanTimeout().toNanos();
        if (System.nanoTime() - expiryNs >= 0) {
            scan.expire();
        } else {
            setAlarm(expiryNs);
        }
    }

    private void awaitClient(long nowNs) {
        if (!stall.hasExpired(nowNs)) {
            setAlarm(stall.deadlineNs(nowNs));
        } else if (outbox.hasBacklog()) {
            close();
        } else {
            finish(new RequestFailure(
                    ErrorCode.DEADLINE_EXCEEDED,
                    "the rest of a frame did not arrive within " + stall.timeoutMs() + " ms"));
        }
    }

    private void startLingering() throws IOException {
        state = State.LINGERING;
        transport.shutdownOutput();
        key.interestOps(SelectionKey.OP_READ);
        long nowNs = System.nanoTime();
        lingerEndNs = nowNs + MAX_LINGER_NS;
        hasAlarm = false;
        setAlarm(nowNs + QUIET_NS);
    }

    private void linger() throws IOException {
        long nowNs = System.nanoTime();
        if (inbox.drain(channel)) {
            alarmNs = nowNs + QUIET_NS;
        }
        if (inbox.hasEnded() || nowNs - alarmNs >= 0 || nowNs - lingerEndNs >= 0) {
            close();
        } else {
            setAlarm(alarmNs);
        }
    }

    /** Asks for a turn by the given time, unless an earlier one has been asked for. */
    private void setAlarm(long timeNs) {
        if (!hasAlarm || timeNs - alarmNs < 0) {
            hasAlarm = true;
            alarmNs = timeNs;
        }
        reader.wakeBy(alarmNs);
    }
}
