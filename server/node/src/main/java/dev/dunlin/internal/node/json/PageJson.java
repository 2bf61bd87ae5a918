package dev.dunlin.internal.node.json;

import static dev.dunlin.internal.node.json.JsonOutput.object;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Snippet;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes a page of hits as one line of JSON. A member beyond the total and the hits is left out if it has nothing to say. */
public final class PageJson {
    private PageJson() {}

    /** Hands the text over in pieces, with no line end. */
    public static void write(SearchResult page, SearchRequest request, Consumer<String> out) {
        write(page, request, JsonWriter.decodingTo(out));
    }

    public static void write(SearchResult page, SearchRequest request, JsonWriter out) {
        long bytes = DocumentJson.FRAMING_BYTES;
        for (Hit hit : page.hits()) {
            bytes += DocumentJson.FRAMING_BYTES
                    + hit.id().length()
                    + hit.document().jsonBuffer().limit();
        }
        out.expect(bytes);
        StringBuilder text = new StringBuilder("{\"total\":");
        text.append(page.total().isEmpty() ? "null" : page.total().getAsLong()).append(",\"hits\":[");
        String separator = "";
        for (Hit hit : page.hits()) {
            quote(hit.id(), text.append(separator).append("{\"id\":"));
            member("index", hit.index().orElse(null), text);
            text.append(",\"score\":").append(hit.score()).append(",\"fields\":");
            ByteBuffer fields = hit.document().jsonBuffer();
            out.write(text).write(fields, 0, fields.limit());
            text.setLength(0);
            member("sort", request.sort().isEmpty() ? null : hit.sortValues(), text);
            if (request.snippetCount() > 0) {
                snippets(hit.snippets(), text);
            }
            member("explanation", hit.explanation().map(PageJson::explanation).orElse(null), text);
            text.append('}');
            separator = ",";
        }
        Map<String, Object> facets = new LinkedHashMap<>();
        page.facets().forEach((field, counts) -> {
            var values = counts.stream().map(count -> object("value", count.value(), "count", count.count()));
            facets.put(field, values.toList());
        });
        Object next = next(page, request).<Object>map(cursor -> cursor).orElse(new JsonOutput.Raw("null"));
        member("facets", request.facets().isEmpty() ? null : facets, text.append(']'));
        member("notes", page.notes().isEmpty() ? null : page.notes(), text);
        member("didYouMean", page.didYouMean().orElse(null), text);
        member("missingShards", page.missingShards() == 0 ? null : page.missingShards(), text);
        member("next", request.cursors() ? next : null, text);
        out.write(text.append('}'));
    }

    /** Returns the cursor of the next page, if one was asked for and this page is full. */
    public static Optional<String> next(SearchResult page, SearchRequest request) {
        List<Hit> hits = page.hits();
        boolean goesOn = request.cursors() && !hits.isEmpty() && hits.size() == request.limit();
        return goesOn ? Optional.of(hits.getLast().cursor()) : Optional.empty();
    }

    /** Adds a member to an object that has others already, unless its value is null. */
    private static void member(String name, @Nullable Object value, StringBuilder text) {
        if (value != null) {
            text.append(",\"").append(name).append("\":").append(JsonOutput.toJson(value));
        }
    }

    private static void snippets(List<Snippet> snippets, StringBuilder text) {
        text.append(",\"snippets\":[");
        for (int i = 0; i < snippets.size(); i++) {
            Snippet snippet = snippets.get(i);
            quote(snippet.field(), text.append(i == 0 ? "" : ",").append("{\"field\":"));
            text.append(",\"value\":").append(snippet.value());
            text.append(",\"start\":").append(snippet.start());
            quote(snippet.text(), text.append(",\"text\":"));
            StringJoiner matches = new StringJoiner(",", ",\"matches\":[", "]}");
            snippet.matches().forEach(match -> matches.add("[" + match.start() + "," + match.end() + "]"));
            text.append(",\"continues\":").append(snippet.continues()).append(matches);
        }
        text.append(']');
    }

    private static void quote(String value, StringBuilder text) {
        JsonStringEncoder.getInstance().quoteAsString(value, text.append('"'));
        text.append('"');
    }

    private static Object explanation(Explanation step) {
        List<Object> parts = step.parts().stream().map(PageJson::explanation).toList();
        return object("score", step.score(), "description", step.description(), "parts", parts);
    }
}
