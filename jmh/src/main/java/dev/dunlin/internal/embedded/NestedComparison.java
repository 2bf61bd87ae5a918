package dev.dunlin.internal.embedded;

import dev.dunlin.Index;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.DunlinIndex;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.internal.harness.Timing;
import dev.dunlin.internal.harness.Workload;
import dev.dunlin.model.Document;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import dev.dunlin.model.StructuredQuery;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.QueryBitSetProducer;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.apache.lucene.util.Version;
import picocli.CommandLine.Command;

/** Nested queries. Each document has 1 to 8 texts of the corpus as its objects, and each object a made-up size. */
@Command(
        name = "jmh/nested",
        description = "Times nested queries beside Lucene's block join, once their answers agree.")
final class NestedComparison extends Comparison {
    private static final String PATH = "parts";
    private static final String TEXT = PATH + ".text";
    private static final String SIZE = PATH + ".size";
    private static final int SIZES = 100;
    private static final Term PARENT = new Term("kind", "parent");
    private static final Schema SCHEMA = Schema.empty()
            .with(PATH, FieldType.NESTED)
            .with(TEXT, FieldType.TEXT)
            .with(SIZE, FieldType.INTEGER);

    private record Part(Corpus.Entry entry, int size) {}

    /** A query among the objects. */
    private record Inner(StructuredQuery ours, Query theirs) {}

    private final BitSetProducer parents = new QueryBitSetProducer(new TermQuery(PARENT));

    NestedComparison() {
        super("nested-results");
    }

    /** Passes on each document's objects. The id of the first is the document's. */
    private void read(Timing.Action<List<Part>> sink) throws IOException {
        SplittableRandom random = new SplittableRandom(0);
        List<Part> parts = new ArrayList<>();
        new Corpus(corpus).read(entry -> {
            parts.add(new Part(entry, random.nextInt(SIZES)));
            if (random.nextInt(8) < parts.size()) {
                sink.run(parts);
                parts.clear();
            }
        });
    }

    @Override
    Path lucene() throws IOException {
        return Folders.keep(
                folder("lucene-" + Version.LATEST),
                new Corpus(corpus).stamp(),
                to -> LuceneIndex.build(to, writer -> read(parts -> writer.addDocuments(block(parts)))));
    }

    private static List<List<Field>> block(List<Part> parts) {
        List<List<Field>> block = new ArrayList<>();
        for (Part part : parts) {
            block.add(List.of(
                    new TextField(TEXT, part.entry.text(), Field.Store.NO),
                    new LongField(SIZE, part.size, Field.Store.NO)));
        }
        block.add(List.of(
                new StringField(LuceneIndex.ID, parts.getFirst().entry.id(), Field.Store.YES),
                new StringField(PARENT.field(), PARENT.text(), Field.Store.NO)));
        return block;
    }

    @Override
    Path dunlin() throws IOException {
        return keep(
                folder("dunlin-data"),
                new Corpus(corpus).stamp(),
                to -> DunlinIndex.build(
                        to, DunlinIndex.UNSTORED.withSchema(SCHEMA), load -> read(parts -> load.add(document(parts)))));
    }

    private static Document document(List<Part> parts) {
        String objects = parts.stream()
                .map(part -> Document.builder("")
                        .text("text", part.entry.text())
                        .number("size", part.size)
                        .build()
                        .json())
                .collect(Collectors.joining(",", "{\"" + PATH + "\":[", "]}"));
        return Document.of(parts.getFirst().entry.id(), objects);
    }

    private Path folder(String name) throws IOException {
        return work.resolve(corpus.toRealPath().getFileName() + "-nested", name);
    }

    @Override
    List<Cell> cells(Workload workload, Index index, LuceneIndex lucene) {
        List<List<String>> queries = workload.draw(searches, 1);
        List<Cell> cells = new ArrayList<>();
        add(cells, "any-avg", queries, words -> match(words, Occur.SHOULD), ScoreMode.Avg);
        add(cells, "any-max", queries, words -> match(words, Occur.SHOULD), ScoreMode.Max);
        add(cells, "all-avg", queries, words -> match(words, Occur.MUST), ScoreMode.Avg);
        add(cells, "sized-sum", queries, words -> sized(match(words, Occur.SHOULD), words), ScoreMode.Total);
        add(
                cells,
                "sized-none",
                queries,
                words -> sized(match(words.subList(0, 1), Occur.MUST), words),
                ScoreMode.None);
        return cells;
    }

    private void add(
            List<Cell> cells,
            String name,
            List<List<String>> queries,
            Function<List<String>, Inner> kind,
            ScoreMode mode) {
        String ours = mode == ScoreMode.Total ? "sum" : mode.name().toLowerCase(Locale.ROOT);
        List<Search> best = queries.stream()
                .map(kind)
                .map(inner -> Search.of(
                        StructuredQuery.nested(PATH, inner.ours)
                                .with("score_mode", ours)
                                .toJson(),
                        new ToParentBlockJoinQuery(inner.theirs, parents, mode)))
                .toList();
        cells.add(new Cell(name + ":top10", best));
        cells.add(new Cell(
                name + ":top10count",
                best.stream().map(search -> search.withTotal(search.query())).toList()));
    }

    private static Inner match(List<String> words, Occur occur) {
        BooleanQuery.Builder theirs = new BooleanQuery.Builder();
        words.forEach(word -> theirs.add(new TermQuery(new Term(TEXT, word)), occur));
        StructuredQuery ours = StructuredQuery.match(TEXT, String.join(" ", words));
        return new Inner(occur == Occur.MUST ? ours.withAllWords() : ours, theirs.build());
    }

    private static Inner sized(Inner query, List<String> words) {
        int most = Math.floorMod(words.hashCode(), SIZES / 2);
        return new Inner(
                StructuredQuery.bool()
                        .must(query.ours)
                        .filter(StructuredQuery.range(SIZE).lte(most)),
                new BooleanQuery.Builder()
                        .add(query.theirs, Occur.MUST)
                        .add(LongField.newRangeQuery(SIZE, Long.MIN_VALUE, most), Occur.FILTER)
                        .build());
    }
}
