package dev.dunlin.internal.compare;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.queryparser.classic.QueryParserBase;

/**
 * Queries by class. A search-benchmark-game file gives the class of each line by its first tag. Any other file is a
 * log of {@code id<TAB>text} or {@code id:text}, and is one class of OR queries, named after the file. The class {@code
 * term} is the distinct words of all the queries.
 */
public final class Workload {
    private static final Map<String, String> CLASS_OF_TAG = Map.of(
            "intersection",
            "and",
            "union",
            "or",
            "phrase",
            "phrase",
            "intersection_union",
            "required-optional",
            "negated",
            "negation");

    private final Map<String, List<String>> classes = new LinkedHashMap<>();
    private final int maxQueries;

    /** Reads the files. A class with more than {@code maxQueries} is sampled at even steps. */
    public Workload(List<Path> files, int maxQueries) throws IOException {
        this.maxQueries = maxQueries;
        List.of("and", "or", "phrase", "required-optional", "negation")
                .forEach(name -> classes.put(name, new ArrayList<>()));
        Set<String> words = new LinkedHashSet<>();
        for (Path file : files) {
            List<String> lines = new String(Files.readAllBytes(file), StandardCharsets.UTF_8)
                    .lines()
                    .toList();
            for (int i = 0; i < lines.size(); i++) {
                String line = lines.get(i);
                try {
                    words.addAll(line.startsWith("{") ? readTagged(line) : readLogged(file, line));
                } catch (IOException e) {
                    throw new IOException(file + ", line " + (i + 1) + ": " + e.getMessage(), e);
                }
            }
        }
        classes.put("term", words.stream().map(QueryParserBase::escape).toList());
        classes.values().removeIf(List::isEmpty);
    }

    public List<Query> queries(String queryClass) {
        List<String> all = classes.get(queryClass);
        if (all == null) {
            throw new IllegalArgumentException(
                    "no class is named " + queryClass + "; the classes are " + classes.keySet());
        }
        int count = Math.min(all.size(), maxQueries);
        return IntStream.range(0, count)
                .mapToObj(i -> new Query(all.get((int) ((long) i * all.size() / count))))
                .toList();
    }

    /** Returns the queries of the files themselves. */
    public List<Query> allButTerms() {
        return classes.keySet().stream()
                .filter(name -> !name.equals("term"))
                .flatMap(name -> queries(name).stream())
                .toList();
    }

    /** Returns the cells named by a class, a mode, {@code class:mode}, {@code nine} or {@code all}. */
    List<Cell> cells(List<String> selectors) {
        List<Cell> cells = new ArrayList<>();
        for (String queryClass : classes.keySet()) {
            for (Mode mode : Mode.values()) {
                cells.add(new Cell(queryClass, mode, queries(queryClass)));
            }
        }
        for (String selector : selectors) {
            if (cells.stream().noneMatch(cell -> selects(selector, cell))) {
                throw new IllegalArgumentException("--cells " + selector + " selects nothing; the classes are "
                        + classes.keySet() + " and the modes "
                        + Stream.of(Mode.values()).map(mode -> mode.label).toList());
            }
        }
        List<String> wanted = !selectors.isEmpty() ? selectors : List.of(hasHeadlineClass() ? "nine" : "all");
        cells.removeIf(cell -> wanted.stream().noneMatch(selector -> selects(selector, cell)));
        if (cells.isEmpty()) {
            throw new IllegalArgumentException("the query files hold no queries");
        }
        return cells;
    }

    private boolean hasHeadlineClass() {
        return Stream.of("and", "or", "phrase").anyMatch(classes::containsKey);
    }

    private static boolean selects(String selector, Cell cell) {
        return switch (selector) {
            case "all" -> true;
            case "nine" -> Cell.NINE.contains(cell.name());
            default ->
                List.of(cell.name(), cell.queryClass(), cell.mode().label).contains(selector);
        };
    }

    private List<String> readTagged(String line) throws IOException {
        String query = null;
        String tag = "";
        try (JsonParser parser = new JsonFactory().createParser(line)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.VALUE_STRING && "query".equals(parser.currentName())) {
                    query = parser.getText();
                } else if (token == JsonToken.START_ARRAY && "tags".equals(parser.currentName())) {
                    tag = Objects.requireNonNullElse(parser.nextTextValue(), "");
                }
            }
        }
        if (query == null) {
            throw new IOException("expected an object with a query and tags");
        }
        if (CLASS_OF_TAG.containsKey(tag)) {
            add(CLASS_OF_TAG.get(tag), query);
        }
        return SharedAnalyzer.terms(query);
    }

    private List<String> readLogged(Path file, String line) {
        List<String> words = SharedAnalyzer.terms(line.substring(line.indexOf(line.contains("\t") ? '\t' : ':') + 1));
        if (!words.isEmpty()) {
            add(
                    file.getFileName().toString().replaceFirst("\\.[^.]*$", "").replaceAll("[^\\w-]", "-"),
                    words.stream().map(QueryParserBase::escape).collect(Collectors.joining(" ")));
        }
        return words;
    }

    private void add(String queryClass, String query) {
        classes.computeIfAbsent(queryClass, _ -> new ArrayList<>()).add(query);
    }
}
