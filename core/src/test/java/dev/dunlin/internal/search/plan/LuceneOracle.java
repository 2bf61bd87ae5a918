package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.plan.QueryTree.Best;
import dev.dunlin.internal.search.plan.QueryTree.Between;
import dev.dunlin.internal.search.plan.QueryTree.Boosted;
import dev.dunlin.internal.search.plan.QueryTree.Fuzzy;
import dev.dunlin.internal.search.plan.QueryTree.Group;
import dev.dunlin.internal.search.plan.QueryTree.Member;
import dev.dunlin.internal.search.plan.QueryTree.Prefix;
import dev.dunlin.internal.search.plan.QueryTree.Star;
import dev.dunlin.internal.search.plan.QueryTree.Typed;
import dev.dunlin.internal.search.plan.QueryTree.WithId;
import dev.dunlin.internal.search.plan.QueryTree.Words;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.MultiTermQuery;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TermRangeQuery;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.ByteBuffersDirectory;

/** Lucene's score for every document. Its queries are built from the tree, so none of our code is involved. */
final class LuceneOracle {
    private static final String FIELDS_PRESENT = "_fields";

    private final IndexSearcher searcher;

    LuceneOracle(List<ModelDocument> documents, Bm25 bm25) throws IOException {
        ByteBuffersDirectory directory = new ByteBuffersDirectory();
        IndexWriterConfig config = new IndexWriterConfig(new GappedAnalyzer())
                .setRAMBufferSizeMB(256)
                .setMergePolicy(new LogDocMergePolicy());
        try (IndexWriter writer = new IndexWriter(directory, config)) {
            for (ModelDocument document : documents) {
                writer.addDocument(fields(document));
            }
        }
        searcher = new IndexSearcher(DirectoryReader.open(directory));
        IndexSearcher.setMaxClauseCount(Limits.MAX_QUERY_LISTS);
        searcher.setQueryCache(null);
        searcher.setSimilarity(new BM25Similarity(bm25.k1(), bm25.b()));
    }

    /** Lucene's BM25F adds up the fields' lengths, so a word without a field only matches alike. */
    static boolean scoresAlike(QueryTree tree) {
        return switch (tree) {
            case Words words -> words.field() != null || words.words().size() > 1;
            case Boosted boosted -> scoresAlike(boosted.query());
            case Best best -> best.alternatives().stream().allMatch(LuceneOracle::scoresAlike);
            case Group group ->
                group.members().stream()
                        .allMatch(member -> member.role() == Role.EXCLUDED || scoresAlike(member.query()));
            default -> true;
        };
    }

    double[] scores(QueryTree tree) {
        return scores(query(tree));
    }

    double[] scores(Query query) {
        double[] scores = new double[searcher.getIndexReader().maxDoc()];
        Arrays.fill(scores, BruteForceModel.MISS);
        try {
            for (ScoreDoc hit : searcher.search(
                            query, new TopScoreDocCollectorManager(scores.length, Integer.MAX_VALUE))
                    .scoreDocs) {
                scores[hit.doc] = hit.score;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return scores;
    }

    static Query query(QueryTree tree) {
        return switch (QueryTree.withFields(tree)) {
            case Boosted(QueryTree query, float boost) -> new BoostQuery(query(query), boost);
            case WithId(int document) -> constant("id", Integer.toString(document));
            case Star(String field) -> field == null ? MatchAllDocsQuery.INSTANCE : constant(FIELDS_PRESENT, field);
            case Prefix(String field, String start) -> new PrefixQuery(new Term(field, start));
            case Between(String field, String low, boolean withLow, String high, boolean withHigh) ->
                TermRangeQuery.newStringRange(field, low, high, withLow, withHigh);
            case Fuzzy(String field, String word, int edits) -> fuzzy(new Term(field, word), edits);
            case Typed typed -> throw new IllegalArgumentException(typed.text());
            case Best(List<QueryTree> alternatives, float tieBreaker) ->
                new DisjunctionMaxQuery(
                        alternatives.stream().map(LuceneOracle::query).toList(), tieBreaker);
            case Words(String field, List<Integer> words, int slop)
            when field == null -> group(QueryTree.inEveryField(name -> new Words(name, words, slop)));
            case Words(String field, List<Integer> words, int slop) ->
                new PhraseQuery(
                        slop, field, words.stream().map(ModelDocument::word).toArray(String[]::new));
            case Group group -> group(group);
        };
    }

    /** Lucene's best terms score, and all the others match. */
    private static Query fuzzy(Term word, int edits) {
        Query all = new FuzzyQuery(word, edits, 0, 1, true, MultiTermQuery.CONSTANT_SCORE_REWRITE);
        return new BooleanQuery.Builder()
                // Without a boost, Lucene would fold its terms into the same words elsewhere, which weigh differently.
                .add(new BoostQuery(new FuzzyQuery(word, edits), Math.nextUp(1f)), Occur.SHOULD)
                .add(all, Occur.FILTER)
                .build();
    }

    private static Query group(Group group) {
        BooleanQuery.Builder builder = new BooleanQuery.Builder();
        for (Member member : group.members()) {
            Occur occur = switch (member.role()) {
                case OPTIONAL -> Occur.SHOULD;
                case REQUIRED -> Occur.MUST;
                case EXCLUDED -> Occur.MUST_NOT;
            };
            builder.add(query(member.query()), occur);
        }
        if (!group.has(Role.OPTIONAL) && !group.has(Role.REQUIRED)) {
            builder.add(MatchAllDocsQuery.INSTANCE, Occur.FILTER);
        }
        return builder.build();
    }

    private static Query constant(String field, String term) {
        return new ConstantScoreQuery(new TermQuery(new Term(field, term)));
    }

    private static List<Field> fields(ModelDocument document) {
        List<Field> fields = new ArrayList<>();
        fields.add(new StringField("id", document.id(), Field.Store.NO));
        document.fields().forEach((name, values) -> {
            values.forEach(value ->
                    fields.add(new TextField(name, ModelDocument.text(Arrays.stream(value), " "), Field.Store.NO)));
            if (document.length(name) > 0) {
                fields.add(new StringField(FIELDS_PRESENT, name, Field.Store.NO));
            }
        });
        return fields;
    }

    private static final class GappedAnalyzer extends org.apache.lucene.analysis.Analyzer {
        @Override
        protected TokenStreamComponents createComponents(String field) {
            return new TokenStreamComponents(new StandardTokenizer());
        }

        @Override
        public int getPositionIncrementGap(String field) {
            return BruteForceModel.POSITION_GAP;
        }
    }
}
