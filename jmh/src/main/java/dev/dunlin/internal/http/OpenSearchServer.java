package dev.dunlin.internal.http;

import dev.dunlin.internal.harness.Child;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.Json;
import dev.dunlin.internal.harness.Machine;
import dev.dunlin.internal.harness.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** One node of OpenSearch, as its makers publish it to Maven, with one shard and no replica. */
final class OpenSearchServer extends Server {
    static final String VERSION = "3.6.0";

    /** Ids come from memory, as OpenSearch's users are advised, so that no stored block is inflated for them. */
    private static final String IDS_ALONE = ",\"stored_fields\":\"_none_\",\"docvalue_fields\":[\"_id\"]";

    private static final String SNIPPETS = """
            ,"_source":false,"highlight":{"number_of_fragments":1,"fragment_size":%d,"fields":{"title":{},"text":{}}}\
            """.formatted(SNIPPET_LENGTH);

    private final Path distribution;

    OpenSearchServer(Path folder, Path distribution) {
        super("OpenSearch", folder);
        this.distribution = distribution;
    }

    private static void fetch(Path to) throws IOException {
        String artifact = "-Dartifact=org.opensearch.distribution.integ-test-zip:opensearch:" + VERSION + ":zip";
        Machine.run(List.of(
                "" + Program.ROOT.resolve("build"),
                "-q",
                "-N",
                "dependency:copy",
                artifact,
                "-DoutputDirectory=" + to));
        Path archive = to.resolve("opensearch-" + VERSION + ".zip");
        Machine.run(List.of("unzip", "-q", "" + archive, "-d", "" + to));
        Files.delete(archive);
    }

    @Override
    ProcessBuilder command() throws IOException {
        Path home = Folders.keep(distribution, VERSION, OpenSearchServer::fetch).resolve("opensearch-" + VERSION);
        List<String> words = new ArrayList<>();
        if (System.getProperty("user.name").equals("root")) {
            // OpenSearch refuses to run as root.
            Machine.run(List.of("chown", "-R", "nobody", "" + home, "" + folder));
            words.addAll(List.of("setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups"));
        }
        words.addAll(List.of("bash", "" + home.resolve("bin/opensearch"), "-Epath.data=" + folder));
        words.addAll(List.of("-Ediscovery.type=single-node", "-Enetwork.host=127.0.0.1", "-Ehttp.port=0"));
        words.addAll(List.of("-Etransport.port=0", "-Ecluster.routing.allocation.disk.threshold_enabled=false"));
        ProcessBuilder command = new ProcessBuilder(words).directory(home.toFile());
        command.environment().keySet().retainAll(Set.of("PATH"));
        command.environment().put("LANG", "C.UTF-8");
        command.environment().put("OPENSEARCH_JAVA_HOME", System.getProperty("java.home"));
        command.environment().put("OPENSEARCH_JAVA_OPTS", "-Xms2g -Xmx2g");
        return command;
    }

    @Override
    void awaitReady(Child started) throws IOException {
        port = Integer.parseInt(
                started.await("Http.*publish_address \\{127\\.0\\.0\\.1:(\\d+)").group(1));
        poll("GET /_cluster/health?wait_for_status=green&timeout=1s");
    }

    @Override
    byte[] create() {
        return Connection.request("PUT /articles", """
                {"settings":{"number_of_shards":1,"number_of_replicas":0},\
                "mappings":{"properties":{"title":{"type":"text"},"text":{"type":"text"}}}}""");
    }

    @Override
    byte[] write(List<Corpus.Entry> articles) {
        StringBuilder lines = new StringBuilder();
        for (Corpus.Entry entry : articles) {
            lines.append("{\"index\":{\"_id\":" + Json.quote(entry.id()) + "}}\n"
                    + entry.article().json() + "\n");
        }
        return Connection.request("POST /articles/_bulk?filter_path=errors", lines.toString());
    }

    @Override
    long count(Connection connection) throws IOException {
        connection.exchange(Connection.request("POST /articles/_refresh", ""));
        return Long.parseLong(
                connection.call(Connection.request("GET /articles/_count", "")).at("/count"));
    }

    @Override
    void flush() throws IOException {
        poll("POST /articles/_flush");
    }

    @Override
    byte[] request(Kind kind, String input) {
        if (kind == Kind.GET) {
            return Connection.request("GET /articles/_doc/" + escape(input), "");
        }
        if (kind == Kind.TYPED) {
            return Connection.request("POST /articles/_search", """
                    {"track_total_hits":false,"query":{"multi_match":{"query":%s,"type":"bool_prefix",\
                    "fuzziness":"AUTO","fields":["title^3","text"]}}%s}\
                    """.formatted(Json.quote(input), IDS_ALONE));
        }
        String type = kind == Kind.PHRASE ? "match_phrase" : "match";
        String wanted = kind == Kind.IDS ? IDS_ALONE : kind == Kind.SNIPPETS ? SNIPPETS : "";
        return Connection.request("POST /articles/_search", """
                {"track_total_hits":false,"query":{"bool":{"should":[{"%1$s":{"title":%2$s}},{"%1$s":{"text":%2$s}}]}}%3$s}\
                """.formatted(type, Json.quote(input), wanted));
    }

    @Override
    List<Hit> hits(Kind kind, Json reply) {
        if (kind == Kind.GET) {
            return List.of(hit(reply.at("/_id"), 0, reply, "/_source", false));
        }
        List<Hit> hits = new ArrayList<>();
        for (String hit : reply.elements("/hits/hits", "/_score")) {
            String id = reply.at(hit + (kind == Kind.IDS || kind == Kind.TYPED ? "/fields/_id/0" : "/_id"));
            String snippets = reply.at(hit + "/highlight/title/0") + reply.at(hit + "/highlight/text/0");
            hits.add(
                    hit(id, Float.parseFloat(reply.at(hit + "/_score")), reply, hit + "/_source", !snippets.isEmpty()));
        }
        return hits;
    }
}
