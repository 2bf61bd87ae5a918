package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.MergePolicy;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.TieredMergePolicy;
import org.apache.lucene.misc.index.BPReorderingMergePolicy;
import org.apache.lucene.store.MMapDirectory;

/** Writes with Lucene's default buffer and merge policy. Merges run on the writing thread, so a run can be repeated. */
final class LuceneWrites implements WritePath {
    private final MMapDirectory directory;
    private final IndexWriter writer;
    private long puts;

    /** With {@code reordered}, each merge also reorders its documents by graph bisection. */
    LuceneWrites(Path folder, boolean reordered) throws IOException {
        MergePolicy policy = new TieredMergePolicy();
        directory = new MMapDirectory(folder);
        writer = new IndexWriter(
                directory,
                new IndexWriterConfig(new SharedAnalyzer())
                        .setMergePolicy(
                                reordered ? new BPReorderingMergePolicy(policy, LuceneIndexes.reorderer()) : policy)
                        .setMergeScheduler(new SerialMergeScheduler()));
    }

    @Override
    public void put(String id, String text) throws IOException {
        writer.updateDocument(new Term(LuceneIndexes.ID, id), LuceneIndexes.document(id, text));
        puts++;
    }

    @Override
    public void delete(String id) throws IOException {
        writer.deleteDocuments(new Term(LuceneIndexes.ID, id));
    }

    @Override
    public void settle() throws IOException {
        writer.flush();
        writer.maybeMerge();
    }

    /** One refresh takes in all the fresh writes, so they make as few segments as they can. */
    @Override
    public Contender search() throws IOException {
        settle();
        return new LuceneContender(DirectoryReader.open(writer), puts);
    }

    /** The directory stays open for a reader, which closes it. It holds nothing else. */
    @Override
    public void close() throws IOException {
        writer.close();
    }
}
