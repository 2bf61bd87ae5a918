package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ForkJoinPool;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.misc.index.BPIndexReorderer;
import org.apache.lucene.store.MMapDirectory;

/** Builds Lucene's indexes: one segment each, with positions and ids but no stored text. */
final class LuceneIndexes {
    static final String ID = "id";

    private static final int BUFFER_MEGABYTES = 512;

    private LuceneIndexes() {}

    /** Keeps the documents in the corpus's order. */
    static void buildPlain(Corpus corpus, Path folder) throws IOException {
        try (MMapDirectory directory = new MMapDirectory(folder);
                IndexWriter writer = new IndexWriter(directory, config())) {
            corpus.read((id, text) -> writer.addDocument(document(id, text)));
            writer.forceMerge(1);
        }
    }

    /** Copies the plain index, with its documents reordered by recursive graph bisection. */
    static void buildReordered(Path plain, Path folder) throws IOException {
        try (MMapDirectory source = new MMapDirectory(plain);
                DirectoryReader reader = DirectoryReader.open(source);
                MMapDirectory directory = new MMapDirectory(folder);
                IndexWriter writer = new IndexWriter(directory, config())) {
            CodecReader segment = (CodecReader) reader.leaves().getFirst().reader();
            writer.addIndexes(reorderer().reorder(segment, directory, ForkJoinPool.commonPool()));
        }
    }

    static List<Field> document(String id, String text) {
        return List.of(new StringField(ID, id, Field.Store.YES), new TextField(Corpus.FIELD, text, Field.Store.NO));
    }

    static BPIndexReorderer reorderer() {
        BPIndexReorderer reorderer = new BPIndexReorderer();
        reorderer.setFields(Set.of(Corpus.FIELD));
        reorderer.setRAMBudgetMB(BUFFER_MEGABYTES);
        return reorderer;
    }

    private static IndexWriterConfig config() {
        return new IndexWriterConfig(new SharedAnalyzer())
                .setRAMBufferSizeMB(BUFFER_MEGABYTES)
                .setMergePolicy(new LogDocMergePolicy())
                .setUseCompoundFile(false);
    }
}
