package dev.dunlin.internal.typed;

import dev.dunlin.BulkLoad;
import dev.dunlin.Dunlin;
import dev.dunlin.internal.compare.Corpus;
import dev.dunlin.internal.compare.DunlinIndex;
import dev.dunlin.internal.compare.SharedAnalyzer;
import dev.dunlin.model.Document;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.Version;

/** Both engines' indexes of a corpus with its {@link Attributes}: one segment each, in the corpus's order. */
final class TypedIndexes {
    static final String ID = "id";

    private static final int BUFFER_MEGABYTES = 512;

    /** Written last, so that a build that was interrupted does not count. */
    private static final String STAMP = "built-from";

    private interface Builder {
        void build(Path folder) throws IOException;
    }

    private final Corpus corpus;
    private final Path home;
    private int added;

    TypedIndexes(Path work, Path corpusFile) throws IOException {
        corpus = new Corpus(corpusFile.toRealPath());
        home = work.resolve(corpus.file().getFileName() + "-typed");
    }

    /** Returns the data folder. Formats may change at any time, so it is built anew unless told to keep it. */
    Path dunlin(boolean keep) throws IOException {
        return prepare("dunlin-data", keep, this::buildDunlin);
    }

    Path lucene() throws IOException {
        return prepare("lucene-" + Version.LATEST, true, this::buildLucene);
    }

    private Path prepare(String name, boolean keep, Builder builder) throws IOException {
        Path folder = home.resolve(name);
        Path stampFile = folder.resolve(STAMP);
        String stamp = corpus.file() + " " + Files.size(corpus.file()) + " " + Files.getLastModifiedTime(corpus.file())
                + " " + Attributes.of(1);
        if (!keep || !Files.exists(stampFile) || !Files.readString(stampFile).equals(stamp)) {
            System.err.println("Building " + folder);
            IOUtils.rm(Files.createDirectories(folder));
            added = 0;
            builder.build(Files.createDirectories(folder));
            Files.writeString(stampFile, stamp);
        }
        return folder;
    }

    private void buildDunlin(Path folder) throws IOException {
        IndexOptions options = IndexOptions.defaults().withStore(false).withSchema(Attributes.SCHEMA);
        try (Dunlin dunlin = Dunlin.open(folder);
                BulkLoad load = dunlin.createIndex(DunlinIndex.NAME, options).bulkLoad()) {
            corpus.read((id, text) -> {
                String json =
                        Document.builder(id).text(Corpus.FIELD, text).build().json();
                load.add(Document.of(id, "{" + Attributes.of(added++).json() + "," + json.substring(1)));
            });
            load.commit();
        }
    }

    private void buildLucene(Path folder) throws IOException {
        IndexWriterConfig config = new IndexWriterConfig(new SharedAnalyzer())
                .setRAMBufferSizeMB(BUFFER_MEGABYTES)
                .setMergePolicy(new LogDocMergePolicy())
                .setUseCompoundFile(false);
        try (MMapDirectory directory = new MMapDirectory(folder);
                IndexWriter writer = new IndexWriter(directory, config)) {
            corpus.read((id, text) -> writer.addDocument(fields(id, text, Attributes.of(added++))));
            writer.forceMerge(1);
        }
    }

    /** Each number has points and doc values, and each keyword postings and doc values. */
    private static List<Field> fields(String id, String text, Attributes values) {
        List<Field> fields = new ArrayList<>(List.of(
                new StringField(ID, id, Field.Store.YES),
                new TextField(Corpus.FIELD, text, Field.Store.NO),
                new LongField("date", values.date(), Field.Store.NO),
                new DoubleField("price", values.price(), Field.Store.NO),
                new LongField("views", values.views(), Field.Store.NO),
                new KeywordField("category", values.category(), Field.Store.NO),
                new KeywordField("author", values.author(), Field.Store.NO),
                new KeywordField("stocked", Boolean.toString(values.stocked()), Field.Store.NO)));
        values.tags().forEach(tag -> fields.add(new KeywordField("tags", tag, Field.Store.NO)));
        return fields;
    }
}
