package dev.dunlin.internal.node.http;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.http.Reply.Refusal;
import dev.dunlin.internal.node.http.Router.Route.Need;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.monitor.Monitor.Port;
import dev.dunlin.internal.node.monitor.Monitor.RequestCounts;
import dev.dunlin.internal.node.monitor.SlowQueryLog;
import dev.dunlin.internal.node.net.ReaderThreads;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.ServerContext;
import dev.dunlin.internal.node.service.Workspace;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.handler.ErrorHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.Invocable;
import org.jspecify.annotations.Nullable;

/**
 * Takes each request through the checks to its route, and sends the reply. A read stays on the thread that received it.
 * Whatever may have to wait, for its client, the writer or another server, moves to a virtual thread.
 */
final class Dispatcher extends Handler.Abstract {
    private static final String BEARER = "Bearer ";

    /** A body up to this size comes in a packet or two, and so is awaited without a thread. */
    private static final int SMALL_BODY_BYTES = 8 << 10;

    private final Router router;
    private final OriginCheck origins;
    private final ConnectionWatch watch;
    private final ReaderThreads<Workspace> threads;
    private final ServerContext server;
    private final RequestCounts counts;

    Dispatcher(
            Router router,
            OriginCheck origins,
            ConnectionWatch watch,
            ReaderThreads<Workspace> threads,
            ServerContext server) {
        this.threads = threads;
        this.router = router;
        this.origins = origins;
        this.watch = watch;
        this.server = server;
        this.counts = server.monitor().nextCounts(Port.HTTP);
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        watch.begin(request.getConnectionMetaData().getConnection());
        // While the server works, the client's silence is no fault.
        request.addIdleTimeoutListener(_ -> false);
        new HttpExchange(request, response, callback).start();
        return true;
    }

    /** Answers what Jetty could not parse. Its own messages may quote the request, secrets and all. */
    boolean handleError(Request request, Response response, Callback callback) {
        int status = response.getStatus();
        if (status == HttpStatus.INTERNAL_SERVER_ERROR_500
                && request.getAttribute(ErrorHandler.ERROR_EXCEPTION) instanceof Throwable cause
                && !(cause instanceof IOException)) {
            server.log().accept("an HTTP request failed unexpectedly", cause);
        }
        Reply reply = Reply.of(failureOf(status));
        counts.record(Operation.OTHER, 0, reply.error());
        Sender.writeHead(reply.last(), response);
        response.write(true, reply.body(), callback);
        return true;
    }

    private static RequestFailure failureOf(int status) {
        if (status == HttpStatus.URI_TOO_LONG_414 || status == HttpStatus.REQUEST_HEADER_FIELDS_TOO_LARGE_431) {
            String problem = "the URL and headers are past the limit of " + Limits.MAX_HTTP_HEAD_BYTES + " bytes";
            return new Refusal(status, ErrorCode.LIMIT_EXCEEDED, problem + "; POST a long query as JSON");
        }
        String invalid =
                "the request is not valid HTTP/1.1; spaces and other special characters in a URL must be escaped";
        return status == HttpStatus.INTERNAL_SERVER_ERROR_500
                ? new RequestFailure(ErrorCode.INTERNAL, "the server failed unexpectedly")
                : new RequestFailure(ErrorCode.PROTOCOL, invalid);
    }

    /** One request, from its head to its reply. */
    private final class HttpExchange implements Callback {
        private final Callback done;
        private final Response response;
        private final Connection connection;
        private final String path;
        private final Router.@Nullable Match match;

        private Request request;

        /** Null until the request has been let in. */
        private @Nullable Call call;

        HttpExchange(Request request, Response response, Callback done) {
            this.done = done;
            this.request = request;
            this.response = response;
            this.connection = request.getConnectionMetaData().getConnection();
            this.path = String.valueOf(request.getHttpURI().getPath());
            this.match = router.find(request.getMethod(), path);
        }

        void start() {
            try {
                if (match == null
                        || !match.onReader().getAsBoolean()
                        || threads.reader() == null
                        || HttpReader.isBehind(request)) {
                    Thread.startVirtualThread(() -> sendAndWait(null));
                } else if (Body.isPresent(request)) {
                    awaitBody();
                } else {
                    answerHere();
                }
            } catch (RuntimeException | Error failure) {
                failed(failure);
            }
        }

        /** Stays on the reader if the first piece of the body is all of it. */
        private void awaitBody() {
            HttpFields headers = request.getHeaders();
            if (request.getLength() < 0
                    || request.getLength() > SMALL_BODY_BYTES
                    || headers.contains(HttpHeader.EXPECT)
                    || headers.contains(HttpHeader.CONTENT_ENCODING)) {
                Thread.startVirtualThread(() -> sendAndWait(null));
                return;
            }
            Content.Chunk first = request.read();
            if (first == null) {
                watch.awaitClient(connection, 0);
                request.demand(Invocable.from(InvocationType.NON_BLOCKING, this::start));
                return;
            }
            watch.working(connection);
            request = Body.startingWith(first, request);
            if (first.remaining() == request.getLength()) {
                answerHere();
            } else {
                Thread.startVirtualThread(() -> sendAndWait(null));
            }
        }

        private void answerHere() {
            Reply reply = answer();
            Sender sender = new Sender(request, response, watch);
            if (Body.isUnread(request) || sender.compresses(reply)) {
                Thread.startVirtualThread(() -> sendAndWait(reply));
            } else {
                record(reply.error());
                sender.sendLater(reply, this);
            }
        }

        @Override
        public void succeeded() {
            end();
            done.succeeded();
        }

        @Override
        public void failed(Throwable cause) {
            end();
            done.failed(cause);
        }

        private void end() {
            CloseHelper.close(call);
            watch.end(connection);
        }

        /** Runs on a virtual thread, and makes the reply unless it is given. */
        private void sendAndWait(@Nullable Reply made) {
            try {
                send(made == null ? answer() : made);
            } catch (IOException | RuntimeException | Error failure) {
                failed(failure);
                return;
            }
            end();
            Body.discardRest(request, server.limits().maxRequestBytes());
            done.succeeded();
        }

        private Reply answer() {
            Reply reply;
            try {
                call = admit();
                reply = Objects.requireNonNull(match).route().action().answer(call);
            } catch (RuntimeException | Error cause) {
                // A mapped file that was cut short raises an InternalError, which should fail one request only.
                reply = Reply.of(failure(cause));
            }
            boolean isLast = watch.isEnding(connection)
                    || !request.getConnectionMetaData().isPersistent()
                    || reply.error() == ErrorCode.PROTOCOL
                    || Body.mayBeLeft(request, server.limits().maxRequestBytes());
            return isLast ? reply.last() : reply;
        }

        private void send(Reply reply) throws IOException {
            Sender sender = new Sender(request, response, watch);
            if (call == null || reply.more() == null) {
                record(reply.error());
                sender.send(reply, call);
                return;
            }
            ErrorCode error = ErrorCode.PROTOCOL;
            try {
                sender.stream(reply, call, this::failure);
                error = null;
            } catch (RequestFailure midway) {
                error = midway.code();
                throw new IOException(midway);
            } finally {
                record(error);
            }
            sender.endStream();
        }

        private RequestFailure failure(Throwable cause) {
            return needs(Need.READ)
                    ? RequestFailure.ofRead(cause, server.log())
                    : RequestFailure.of(cause, server.log());
        }

        private boolean needs(Need need) {
            return match != null && match.route().need() == need;
        }

        /** Who is asking comes before what is asked, so that a stranger learns nothing of routes or indexes. */
        private Call admit() {
            // A probe that failed here would have a busy server killed.
            if (!needs(Need.NOTHING) && watch.isExcess(connection)) {
                throw watch.refusal();
            }
            origins.check(request, needs(Need.NOTHING));
            Grant grant = authenticate();
            if (match == null) {
                String methods = router.methods(path);
                if (!methods.isEmpty()) {
                    response.getHeaders().put(HttpHeader.ALLOW, methods);
                }
                throw Router.noRoute(methods);
            }
            String index = Parameters.decodeUrl(match.index(), "the index's name");
            Need need = match.route().need();
            need.check(grant, index);
            // To ignore a query there would be to delete more than was meant: all of an index, even.
            if (request.getMethod().equals("DELETE") && Body.isPresent(request)) {
                throw RequestFailure.badRequest(
                        "a DELETE takes no body; to delete by query, use INDEX/documents?q=QUERY, or POST INDEX/delete-by-query");
            }
            return new Call(request, grant, () -> need.check(authenticate(), index), index, match, watch, server);
        }

        private Grant authenticate() {
            List<String> given = request.getHeaders().getValuesList(HttpHeader.AUTHORIZATION);
            if (given.isEmpty() && needs(Need.NOTHING)) {
                return Grant.NOTHING;
            }
            boolean isBearer = given.size() == 1 && given.getFirst().regionMatches(true, 0, BEARER, 0, BEARER.length());
            String secret =
                    isBearer ? given.getFirst().substring(BEARER.length()).strip() : "";
            Grant grant = server.access().authenticate(secret);
            if (grant == null) {
                String missing = Access.MISSING_TOKEN + "; send it as the header 'Authorization: Bearer TOKEN'";
                throw new RequestFailure(ErrorCode.UNAUTHENTICATED, isBearer ? Access.WRONG_TOKEN : missing);
            }
            return grant;
        }

        /** Counts the request. A query's time goes into its reply, and into the log if it was slow. */
        private void record(@Nullable ErrorCode error) {
            long durationNs = System.nanoTime() - request.getHeadersNanoTime();
            counts.record(match == null ? Operation.OTHER : match.route().operation(), durationNs, error);
            if (call != null && call.query != null) {
                response.getHeaders().put("Server-Timing", "total;dur=" + Math.round(durationNs / 1e3) / 1e3);
                SlowQueryLog log = server.monitor().slowQueries();
                if (log.isSlow(durationNs)) {
                    log.add(call.query, durationNs, Port.HTTP, call.grant().name(), error);
                }
            }
        }
    }
}
