package dev.dunlin.internal.node.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.internal.node.json.JsonWriter;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.monitor.SlowQueryLog.SlowQuery;
import dev.dunlin.internal.node.net.NetworkLimits;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.ServerContext;
import dev.dunlin.model.SearchRequest;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** A request that has been let in, as a route sees it. One thread at a time uses it. */
public final class Call implements AutoCloseable {
    /** Like a binary connection's fixed buffers, this much is bounded by the number of connections, not by the budget. */
    private static final int FREE_BYTES = 16 << 10;

    private final Request request;
    private Grant grant;
    private final Supplier<Grant> tokenCheck;
    private final String index;
    private final String id;
    private final Parameters parameters;
    private final ConnectionWatch watch;
    private final ServerContext server;
    private final List<AutoCloseable> resources = new ArrayList<>();
    private long heldBytes;

    /** What to log if the request turns out slow. */
    @Nullable
    SlowQuery query;

    Call(
            Request request,
            Grant grant,
            Supplier<Grant> tokenCheck,
            String index,
            Router.Match match,
            ConnectionWatch watch,
            ServerContext server) {
        this.request = request;
        this.grant = grant;
        this.tokenCheck = tokenCheck;
        this.index = index;
        this.id = Parameters.decodeUrl(match.id(), "the id");
        this.parameters =
                new Parameters(request.getHttpURI().getQuery(), match.route().parameters());
        this.watch = watch;
        this.server = server;
    }

    public Grant grant() {
        return grant;
    }

    /** Throws if the token has lost its right since the request began. A request of any length asks this as it goes. */
    public void checkTokenAgain() {
        grant = tokenCheck.get();
    }

    /** Returns the name in the path, which the token has been checked for unless it is a list. It may be an alias. */
    public String index() {
        return index;
    }

    public String id() {
        return id;
    }

    /** Returns the value of each line of a header, as it was sent: not split at commas, and with its quotes. */
    public List<String> header(String name) {
        return request.getHeaders().getValuesList(name);
    }

    public Parameters parameters() {
        return parameters;
    }

    /** Returns the parameters with the members of the body, if there is one. Call it once. */
    public Parameters parametersWithBody() {
        if (Body.isPresent(request)) {
            parameters.addJson(bodyText());
        }
        return parameters;
    }

    /** Reads a body of options, without its byte-order mark. */
    public String bodyText() {
        HeldBytes body = wholeBody(Limits.MAX_HTTP_OPTIONS_BYTES);
        if (Utf8.skipValid(body.array(), 0, body.length()) < body.length()) {
            throw RequestFailure.badRequest("the body is not UTF-8");
        }
        String text = new String(body.array(), 0, body.length(), UTF_8);
        return text.startsWith("\uFEFF") ? " " + text.substring(1) : text;
    }

    /** Reads the body, within this limit. That may take long enough for the token to be revoked. */
    public HeldBytes wholeBody(int most) {
        HeldBytes whole = body().whole(most);
        checkTokenAgain();
        return whole;
    }

    /** Refuses a body that is not declared as JSON. */
    public Body body() {
        return closing(new Body(request, watch, limits().maxRequestBytes(), this::reserve));
    }

    /** Has a resource closed once the reply has been sent, or has failed. */
    public <T extends AutoCloseable> T closing(T resource) {
        resources.add(resource);
        return resource;
    }

    /** Returns whether the client has closed its side. It takes a system call. */
    public boolean hasHungUp() {
        return HttpReader.hasHungUp(request);
    }

    public NetworkLimits limits() {
        return server.limits();
    }

    /** Says what to log if the request turns out slow. */
    public void describe(Operation operation, SearchRequest asked) {
        query = new SlowQuery(operation, index, asked);
    }

    public Reply json(String json) {
        return json(out -> out.write(json));
    }

    /** Makes a reply whose only member is an array of other replies. */
    public Reply joined(String name, List<Reply> parts) {
        return json(out -> {
            out.write("{" + JsonOutput.toJson(name) + ":[");
            for (int i = 0; i < parts.size(); i++) {
                ByteBuffer part = parts.get(i).body();
                // Each ends with a line feed.
                out.write(i == 0 ? "" : ",").write(part, 0, part.limit() - 1);
            }
            out.write("]}");
        });
    }

    public Reply json(Consumer<JsonWriter> writer) {
        HeldBytes reply = new HeldBytes(Limits.MAX_FRAME_BYTES, Call::replyTooLong, this::reserve);
        JsonWriter out = new JsonWriter(reply);
        writer.accept(out);
        out.endLine();
        return Reply.ok(Reply.JSON, reply.buffer());
    }

    private static RequestFailure replyTooLong() {
        return RequestFailure.pastLimit(
                "the reply is past the limit of " + Limits.MAX_FRAME_BYTES + " bytes; ask for fewer hits");
    }

    /** Streams JSON Lines. The writer is called for one page after another, until it hands over nothing. */
    public Reply lines(Consumer<JsonWriter> writer) {
        if (request.getConnectionMetaData().getHttpVersion() == HttpVersion.HTTP_1_0) {
            throw RequestFailure.badRequest(
                    "this route needs HTTP/1.1, since HTTP/1.0 cannot tell a whole reply from a broken one");
        }
        HeldBytes page =
                new HeldBytes(Integer.MAX_VALUE, () -> RequestFailure.pastLimit("a page is past 2 GiB"), this::reserve);
        return Reply.lines(() -> {
            page.clear();
            writer.accept(new JsonWriter(page));
            return page.buffer();
        });
    }

    /** Counts memory against the budget that both ports share, until the reply has been sent. */
    public void reserve(long bytes) {
        reserve(bytes, false);
    }

    /** An urgent need may use the part of the budget that large requests leave free. */
    public void reserve(long bytes, boolean urgent) {
        if (!tryReserve(bytes, urgent)) {
            throw server.budget().exhausted("request");
        }
    }

    boolean tryReserve(long bytes, boolean urgent) {
        long more = charged(heldBytes + bytes) - charged(heldBytes);
        boolean fits = more <= 0
                || (urgent
                        ? server.budget().tryReserveBacklog(more)
                        : server.budget().tryReserve(more));
        heldBytes += fits ? bytes : 0;
        return fits;
    }

    private static long charged(long bytes) {
        return Math.max(0, bytes - FREE_BYTES);
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(resources);
        server.budget().release(charged(heldBytes));
        heldBytes = 0;
    }
}
