package dev.dunlin.internal.node.json;

import static dev.dunlin.internal.node.json.JsonOutput.object;

import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.IndexStats;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.SegmentStats;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Writes an index's statistics as the JSON that the protocol and the commands share. */
public final class StatsJson {
    private StatsJson() {}

    public static String of(IndexStats stats) {
        IndexOptions options = stats.options();
        long bytes = stats.segments().stream().mapToLong(SegmentStats::bytes).sum();
        Map<String, Object> json = object("name", stats.name(), "analyzer", options.analyzer());
        json.putAll(object("k1", options.k1(), "b", options.b(), "store", options.store()));
        json.putAll(object("documents", stats.documents(), "deletedDocuments", stats.deletedDocuments()));
        json.putAll(object("sequence", stats.sequence(), "logBytes", stats.logBytes(), "bytes", bytes));
        json.putAll(object("fields", stats.fields(), "fieldTypes", stats.fieldTypes()));
        json.put("schema", new JsonOutput.Raw(options.schema().toJson()));
        json.put("segments", stats.segments().stream().map(StatsJson::segment).toList());
        stats.writeFailure().ifPresent(failure -> json.put("writeFailure", failure));
        stats.mergeFailure().ifPresent(failure -> json.put("mergeFailure", failure));
        RebuildStatus rebuild = stats.rebuild();
        if (rebuild.running()) {
            json.put("rebuild", object("documents", rebuild.documents(), "total", rebuild.total()));
        }
        rebuild.failure().ifPresent(failure -> json.put("rebuildFailure", failure));
        return JsonOutput.toJson(json);
    }

    /** Reads the progress of a rebuild back from the statistics of an index, or from those that a root has added up. */
    public static RebuildStatus rebuildIn(String json) {
        try {
            JsonObject stats = JsonObject.parse(json);
            JsonObject rebuild = stats.object("rebuild");
            Optional<String> failure =
                    Optional.ofNullable(stats.get("rebuildFailure")).map(JsonObject.Member::text);
            return rebuild == null
                    ? new RebuildStatus(false, 0, 0, failure)
                    : new RebuildStatus(true, number(rebuild, "documents"), number(rebuild, "total"), failure);
        } catch (IOException malformed) {
            throw new UncheckedIOException(malformed);
        }
    }

    private static long number(JsonObject object, String name) {
        return Long.parseLong(Objects.requireNonNull(object.get(name)).json());
    }

    private static Map<String, Object> segment(SegmentStats segment) {
        Map<String, Object> json = object("name", segment.name(), "tier", segment.tier());
        json.putAll(object("documents", segment.documents(), "deletedDocuments", segment.deletedDocuments()));
        json.putAll(object("bytes", segment.bytes(), "sectionBytes", segment.sectionBytes()));
        return json;
    }
}
