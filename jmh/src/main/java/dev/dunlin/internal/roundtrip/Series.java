package dev.dunlin.internal.roundtrip;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.client.Hit;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.internal.compare.Query;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.SearchEncoder;
import dev.dunlin.internal.protocol.messages.SearchReplyEncoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** One class of queries, each asking for its ten best ids, and what every round has measured of them. */
final class Series {
    private static final Pattern SPACE = Pattern.compile(" ");

    /** The mean microseconds of a query in one round, and the bytes that the server allocated for them all. */
    record Round(double roundTrip, double query, double echo, long allocatedBytes) {}

    final String name;
    final Placement placement;
    final List<Round> rounds = new ArrayList<>();

    private final RemoteIndex index;
    private final List<SearchRequest> requests;
    private final int[] requestBytes;
    private final int[] replyBytes;

    Series(String name, Placement placement, List<Query> queries, RemoteIndex index) {
        this.name = name;
        this.placement = placement;
        this.index = index;
        requests = queries.stream()
                .map(query -> SearchRequest.of(query.text).withFields(false))
                .toList();
        requestBytes = queries.stream()
                .mapToInt(query -> requestBytes(index.name(), query.text))
                .toArray();
        replyBytes = requests.stream()
                .mapToInt(request -> replyBytes(index.search(request).hits()))
                .toArray();
    }

    int size() {
        return requests.size();
    }

    /** Passes over the queries in each of the three ways, so that a disturbance falls on all alike. */
    Round measure(Child server, Echo echo) throws IOException {
        long allocatedBefore = Long.parseLong(server.ask(MeasuredServer.ALLOCATED));
        long[] roundTripNs = search();
        long allocatedBytes = Long.parseLong(server.ask(MeasuredServer.ALLOCATED)) - allocatedBefore;
        long[] echoNs = new long[size()];
        for (int i = 0; i < echoNs.length; i++) {
            long startNs = System.nanoTime();
            echo.exchange(requestBytes[i], replyBytes[i]);
            echoNs[i] = System.nanoTime() - startNs;
        }
        long[] queryNs = Arrays.stream(SPACE.split(server.ask(MeasuredServer.TIME + name), -1))
                .mapToLong(Long::parseLong)
                .toArray();
        return new Round(microseconds(roundTripNs), microseconds(queryNs), microseconds(echoNs), allocatedBytes);
    }

    long[] search() {
        long[] timesNs = new long[size()];
        for (int i = 0; i < timesNs.length; i++) {
            long startNs = System.nanoTime();
            index.search(requests.get(i));
            timesNs[i] = System.nanoTime() - startNs;
        }
        return timesNs;
    }

    private static double microseconds(long[] timesNs) {
        return Arrays.stream(timesNs).average().orElseThrow() / 1e3;
    }

    private static int requestBytes(String index, String query) {
        return Wire.PREFIX_BYTES + SearchEncoder.BLOCK_LENGTH + dataBytes(index) + dataBytes(query);
    }

    private static int replyBytes(List<Hit> hits) {
        int hitBytes = SearchReplyEncoder.HitsEncoder.sbeBlockLength() + dataBytes("");
        return Wire.PREFIX_BYTES
                + SearchReplyEncoder.BLOCK_LENGTH
                + Wire.GROUP_BYTES
                + hits.stream().mapToInt(hit -> hitBytes + dataBytes(hit.id())).sum();
    }

    private static int dataBytes(String text) {
        return Wire.DATA_BYTES + text.getBytes(UTF_8).length;
    }
}
