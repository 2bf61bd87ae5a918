package dev.dunlin.internal.embedded;

import dev.dunlin.Index;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.DunlinIndex;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.Json;
import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.internal.harness.SharedAnalyzer;
import dev.dunlin.internal.harness.Workload;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.queryparser.classic.MultiFieldQueryParser;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.queryparser.classic.QueryParserBase;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.MultiTermQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.Version;
import org.apache.lucene.util.automaton.Automaton;
import org.apache.lucene.util.automaton.LevenshteinAutomata;
import org.apache.lucene.util.automaton.Operations;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The shapes of query that a search box sends, on articles with a title and a text. A bare word searches both. Dunlin scores
 * it by BM25F, and Lucene by the sum of the fields, which is its fastest way. Scores are compared field by field.
 */
@Command(
        name = "jmh/everyday",
        description =
                "Times everyday queries on whole articles beside Lucene, once their answers agree. The corpus has an id, a"
                        + " title and a text. The shapes are word, any, all, phrase, slop, title-boost, boost-phrase, nested, prefix,"
                        + " fuzzy and passage, and a cell is SHAPE:top10 or SHAPE:top10count.")
final class Everyday extends Comparison {
    private static final String[] FIELDS = {Corpus.TITLE, Corpus.FIELD};
    private static final int PASSAGE_WORDS = 40;

    /** A phrase with its slop, or a word with its escapes, but not a boost. */
    private static final Pattern CLAUSE = Pattern.compile("\"[^\"]*\"(~\\d)?|(?<!\\^)(\\\\.|[^\\s()+^\\\\])+");

    @Option(names = "--documents", paramLabel = "N", description = "Take only the first N documents.")
    private long documents = Long.MAX_VALUE;

    @Option(names = "--seed", paramLabel = "N", description = "Decides which queries are drawn (${DEFAULT-VALUE}).")
    private long seed = 1;

    @Option(names = "--merge-lucene", description = "Merge Lucene's index to one segment.")
    private boolean mergeLucene;

    Everyday() {
        super("everyday-results");
    }

    @Override
    Path lucene() throws IOException {
        Corpus articles = new Corpus(corpus, documents);
        Path loaded = Folders.keep(folder("lucene-" + Version.LATEST), articles.stamp(), to -> load(articles, to));
        return !mergeLucene
                ? loaded
                : Folders.keep(folder("lucene-merged-" + Version.LATEST), articles.stamp(), to -> {
                    try (MMapDirectory segments = new MMapDirectory(loaded)) {
                        LuceneIndex.build(to, writer -> writer.addIndexes(segments));
                    }
                });
    }

    /** Uses Lucene's default buffer and merge policy. Merges run on this thread, so a load can be repeated. */
    private static void load(Corpus articles, Path folder) throws IOException {
        IndexWriterConfig config = new IndexWriterConfig(new SharedAnalyzer());
        try (MMapDirectory directory = new MMapDirectory(folder);
                IndexWriter writer = new IndexWriter(directory, config.setMergeScheduler(new SerialMergeScheduler()))) {
            articles.read(entry -> {
                List<Field> fields = LuceneIndex.fields(entry);
                fields.add(new TextField(Corpus.TITLE, entry.title(), Field.Store.NO));
                writer.addDocument(fields);
            });
        }
    }

    @Override
    Path dunlin() throws IOException {
        Corpus articles = new Corpus(corpus, documents);
        return keep(
                folder(dataOf(ROOT)),
                articles.stamp(),
                to -> DunlinIndex.build(
                        to, IndexOptions.defaults(), load -> articles.read(entry -> load.add(entry.article()))));
    }

    private Path folder(String name) {
        return work.resolve(documents == Long.MAX_VALUE ? "articles" : "articles-" + documents, name);
    }

    @Override
    List<Cell> cells(Workload workload, Index index, LuceneIndex lucene) throws IOException {
        List<List<String>> drawn =
                workload.draw(searches, seed).stream().map(Everyday::escape).toList();
        Random random = new Random(seed);
        Map<String, Function<List<String>, String>> shapes = new LinkedHashMap<>();
        shapes.put("word", words -> words.get(random.nextInt(words.size())));
        shapes.put("any", Everyday::any);
        shapes.put("all", words -> "+" + String.join(" +", words));
        shapes.put("phrase", words -> "\"%s\"".formatted(any(words)));
        shapes.put("slop", words -> "\"%s\"~2".formatted(any(words)));
        shapes.put("title-boost", words -> "title:(%1$s)^3 text:(%1$s)".formatted(any(words)));
        shapes.put("boost-phrase", words -> "%1$s \"%1$s\"^2".formatted(any(words)));
        shapes.put("nested", words -> nested(words, drawn.get(random.nextInt(drawn.size()))));
        shapes.put("prefix", words -> prefix(words, random));
        shapes.put("fuzzy", Everyday::fuzzy);
        List<Cell> cells = new ArrayList<>();
        shapes.forEach((name, shape) -> addCells(name, drawn.stream().map(shape).toList(), cells));
        addCells("passage", passages(index, lucene, random), cells);
        return cells;
    }

    private static List<String> escape(List<String> words) {
        return words.stream().map(QueryParserBase::escape).toList();
    }

    private static String any(List<String> words) {
        return String.join(" ", words);
    }

    /** Gives each of a query's first two words an alternative from another query. */
    private static String nested(List<String> words, List<String> others) {
        return "+(%s %s) +(%s %s)".formatted(words.get(0), others.get(0), words.get(1), others.get(1));
    }

    /** Requires every word, of the last of which only two to five letters have been typed. */
    private static String prefix(List<String> words, Random random) {
        String typed = words.getLast().replaceFirst("^((?:\\\\?.){1," + random.nextInt(2, 6) + "}).*", "$1");
        return "+" + String.join(" +", words.subList(0, words.size() - 1)) + " +" + typed + "*";
    }

    /**
     * Allows the edits that OpenSearch's AUTO does. It leaves out a word that could match a term of an earlier one, since
     * Lucene then joins the two clauses and scores both by the frequency of one.
     */
    private static String fuzzy(List<String> words) {
        List<Automaton> earlier = new ArrayList<>();
        StringJoiner query = new StringJoiner(" ");
        for (String word : words) {
            int edits = word.length() < 3 ? 0 : word.length() < 6 ? 1 : 2;
            Automaton terms = new LevenshteinAutomata(word, true).toAutomaton(edits);
            if (earlier.stream().allMatch(other -> Operations.isEmpty(Operations.intersection(other, terms)))) {
                earlier.add(terms);
                query.add(edits == 0 ? word : word + "~" + edits);
            }
        }
        return query.toString();
    }

    /** Returns the first words of random articles. It passes over short ones, unless nearly all are short. */
    private List<String> passages(Index index, LuceneIndex lucene, Random random) throws IOException {
        List<String> passages = new ArrayList<>();
        for (int tries = 0; passages.size() < searches; tries++) {
            String id = lucene.id(random.nextInt(lucene.reader.maxDoc()));
            String json = index.get(id)
                    .orElseThrow(() -> new IOException("Dunlin lacks the document " + id))
                    .json();
            List<String> words = SharedAnalyzer.terms(Json.of(json).at("/" + Corpus.FIELD));
            if (words.size() >= PASSAGE_WORDS || tries > 10 * searches) {
                passages.add(any(escape(words.stream().limit(PASSAGE_WORDS).toList())));
            }
        }
        return passages;
    }

    private static void addCells(String shape, List<String> texts, List<Cell> cells) {
        List<Search> best =
                texts.stream().map(text -> Search.of(text, parse(text, false))).toList();
        UnaryOperator<String> byField = text -> text.startsWith(Corpus.TITLE + ":(")
                ? text
                : CLAUSE.matcher(text).replaceAll("(title:$0 text:$0)");
        cells.add(new Cell(shape + ":top10", best, byField));
        cells.add(new Cell(
                shape + ":top10count",
                best.stream()
                        .map(search -> search.withTotal(parse(search.request().query(), true)))
                        .toList(),
                byField));
    }

    /** A fuzzy word scores by its best 50 terms in both engines, but Dunlin counts the documents of all its terms. */
    private static Query parse(String text, boolean forCounting) {
        QueryParser parser = new MultiFieldQueryParser(FIELDS, new SharedAnalyzer()) {
            @Override
            protected Query newFuzzyQuery(Term term, float edits, int prefixLength) {
                int most = FuzzyQuery.defaultMaxExpansions;
                return new FuzzyQuery(
                        term,
                        (int) edits,
                        0,
                        most,
                        true,
                        forCounting
                                ? MultiTermQuery.CONSTANT_SCORE_BLENDED_REWRITE
                                : FuzzyQuery.defaultRewriteMethod(most));
            }
        };
        try {
            return LuceneIndex.asDunlin(parser).parse(text);
        } catch (ParseException e) {
            throw new IllegalArgumentException("Lucene cannot parse " + text, e);
        }
    }
}
