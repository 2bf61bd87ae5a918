package dev.dunlin.internal.node.http;

import dev.dunlin.internal.node.http.Reply.Refusal;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** A request's JSON, read and inflated as it arrives, whole or by the record. The request's thread owns it. */
public final class Body implements AutoCloseable {
    /** A form can send none of these, and a script of another origin only after a question that is never granted. */
    private static final List<String> TYPES =
            List.of(Reply.JSON, Reply.JSON_LINES, "application/jsonl", "application/merge-patch+json");

    private static final int READ_BYTES = 8 << 10;

    /** What zlib and the JDK hold for one stream that is being inflated. */
    private static final int INFLATER_BYTES = 48 << 10;

    /** The attribute of a request whose body has been read to its end. */
    private static final String ENDED = "dunlin.body.ended";

    private final Request request;
    private final ConnectionWatch watch;
    private final int maxRequestBytes;
    private final LongConsumer reserve;
    private final InputStream input;
    private final boolean gzipped;
    private boolean damaged;
    private final byte[] chunk = new byte[READ_BYTES];

    private @Nullable Inflating inflating;

    /** How much has come over the wire, and the most that may. */
    private long sentBytes;

    private long maxSentBytes = Long.MAX_VALUE;

    /** Of the step under way: what has come, and how long the client has taken over it. */
    private int stepBytes;

    private long stepNs;

    Body(Request request, ConnectionWatch watch, int maxRequestBytes, LongConsumer reserve) {
        checkType(request);
        String encoding = String.join(",", request.getHeaders().getValuesList(HttpHeader.CONTENT_ENCODING))
                .toLowerCase(Locale.ROOT);
        gzipped = encoding.equals("gzip") || encoding.equals("x-gzip");
        if (!gzipped && !encoding.isEmpty() && !encoding.equals("identity")) {
            throw unsupported("the body may be compressed only with gzip");
        }
        this.request = request;
        this.watch = watch;
        this.maxRequestBytes = maxRequestBytes;
        this.reserve = reserve;
        this.input = Content.Source.asInputStream(request);
    }

    private static void checkType(Request request) {
        String type = String.valueOf(request.getHeaders().get(HttpHeader.CONTENT_TYPE))
                .toLowerCase(Locale.ROOT);
        if (!TYPES.contains(type.split(";", 2)[0].strip())) {
            throw unsupported(
                    "the Content-Type must be one of " + String.join(", ", TYPES) + "; with curl, use --json");
        }
        if (type.contains("charset") && type.matches(".*charset=(?!\"?(utf-?8|us-ascii)).*")) {
            throw unsupported("the body must be in UTF-8");
        }
    }

    private static RequestFailure unsupported(String message) {
        return new Refusal(HttpStatus.UNSUPPORTED_MEDIA_TYPE_415, ErrorCode.BAD_REQUEST, message);
    }

    /** Returns whether gzip has found damage, which may lie in any of the bytes that were read before. */
    public boolean isDamaged() {
        return damaged;
    }

    /** Returns so many bytes, or the body's length if that is known to be less. */
    public long atMost(long bytes) {
        return gzipped || request.getLength() < 0 ? bytes : Math.min(bytes, request.getLength());
    }

    /** Reads it all, within this limit and the server's own. */
    HeldBytes whole(int most) {
        int limit = Math.min(most, maxRequestBytes);
        if (request.getLength() > limit) {
            throw tooLong("the body", limit);
        }
        maxSentBytes = limit;
        HeldBytes whole = new HeldBytes((int) atMost(limit), () -> tooLong("the body", limit), reserve);
        for (int count = read(); count >= 0; count = read()) {
            whole.append(chunk, 0, count);
        }
        return whole;
    }

    /** Passes on each {@linkplain RecordSplitter record} with its number. There may be any number. The action may change the bytes. */
    public void records(ObjLongConsumer<HeldBytes> action) {
        RecordSplitter splitter = new RecordSplitter(maxRequestBytes, reserve, action);
        for (int count = read(); count >= 0; count = read()) {
            splitter.take(chunk, count);
        }
        splitter.finish();
    }

    @SuppressWarnings("ThreadPriorityCheck") // Nothing else takes a virtual thread off its core.
    private int read() {
        if (!gzipped) {
            return receive(chunk, 0, chunk.length);
        }
        try {
            if (inflating == null) {
                reserve.accept(INFLATER_BYTES);
                inflating = new Inflating();
            }
            // A little gzip may make much work, with no wait for the client that would let other requests run.
            Thread.yield();
            int count = inflating.read(chunk);
            if (count < 0) {
                inflating.checkEnd();
            }
            return count;
        } catch (IOException bad) {
            damaged = bad instanceof ZipException;
            throw RequestFailure.badRequest(
                    "the body is not valid gzip: " + Objects.requireNonNullElse(bad.getMessage(), "it ends early"));
        }
    }

    /** The JDK passes over whatever follows the last whole member of a gzip stream, which could be documents. */
    private final class Inflating extends GZIPInputStream {
        private static final int TRAILER_BYTES = 8;

        /** How much had been sent when the inflater last took input. */
        private long filledBytes;

        Inflating() throws IOException {
            super(new Wire(), READ_BYTES);
        }

        @Override
        protected void fill() throws IOException {
            super.fill();
            filledBytes = sentBytes;
        }

        void checkEnd() throws IOException {
            if (in.read() >= 0 || filledBytes - inf.getRemaining() + TRAILER_BYTES < sentBytes) {
                throw new IOException("something else follows the compressed data");
            }
        }
    }

    private final class Wire extends InputStream {
        @Override
        public int read() {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
        }

        @Override
        public int read(byte[] into, int offset, int length) {
            return receive(into, offset, length);
        }
    }

    @Override
    public void close() throws IOException {
        if (inflating != null) {
            inflating.close();
        }
    }

    /** Only the time spent here counts against the client, and not what the server does between two reads. */
    private int receive(byte[] into, int offset, int length) {
        Connection connection = request.getConnectionMetaData().getConnection();
        long startNs = System.nanoTime();
        watch.awaitClient(connection, stepNs);
        int count;
        try {
            count = input.read(into, offset, length);
        } catch (IOException | HttpException.RuntimeException cutShort) {
            throw new RequestFailure(ErrorCode.PROTOCOL, "the body was cut short, or is not valid HTTP/1.1");
        }
        watch.working(connection);
        if (count < 0) {
            request.setAttribute(ENDED, true);
        }
        sentBytes += Math.max(0, count);
        if (sentBytes > maxSentBytes) {
            throw tooLong("the body", maxSentBytes);
        }
        stepNs += System.nanoTime() - startNs;
        stepBytes += count;
        if (stepBytes >= ConnectionWatch.STEP_BYTES) {
            stepBytes = 0;
            stepNs = 0;
        }
        return count;
    }

    /**
     * Reads on after an early refusal, up to a limit. Many clients look at no reply until they have sent all, and would
     * see a broken connection in place of the reason.
     */
    static void discardRest(Request request, int limit) {
        if (!isSent(request) || request.getLength() > 2L * limit) {
            return;
        }
        try {
            Content.Source.asInputStream(request).skipNBytes(2L * limit);
        } catch (IOException | HttpException.RuntimeException ended) {
            // The body ends here, in one way or another.
        }
    }

    /** Returns whether some of the body may be left even after {@link #discardRest}, which ends the connection. */
    static boolean mayBeLeft(Request request, int limit) {
        return isUnread(request) && (!isSent(request) || request.getLength() < 0 || request.getLength() > 2L * limit);
    }

    static boolean isUnread(Request request) {
        return isPresent(request) && request.getAttribute(ENDED) == null;
    }

    /** Puts back the first piece of a request's body. */
    static Request startingWith(Content.Chunk first, Request request) {
        return new Request.Wrapper(request) {
            private boolean taken;

            @Override
            public Content.@Nullable Chunk read() {
                Content.Chunk next = taken ? super.read() : first;
                taken = true;
                return next;
            }
        };
    }

    static boolean isPresent(Request request) {
        return request.getLength() > 0 || request.getHeaders().contains(HttpHeader.TRANSFER_ENCODING);
    }

    /** A client that has asked whether to go on sends nothing until the first read says so. */
    private static boolean isSent(Request request) {
        return isPresent(request)
                && (!request.getHeaders().contains(HttpHeader.EXPECT) || Request.getContentBytesRead(request) > 0);
    }

    static RequestFailure tooLong(String what, long limit) {
        String message = what + " is past the limit of " + limit + " bytes";
        return new Refusal(HttpStatus.PAYLOAD_TOO_LARGE_413, ErrorCode.LIMIT_EXCEEDED, message);
    }
}
