package dev.dunlin.internal.indexing;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.harness.SharedAnalyzer.AnalyzedText;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.store.MMapDirectory;

/** Lucene's way from JSON Lines to one committed segment. As a program it takes: corpus, folder, store?, threads. */
public final class LuceneLoad {
    /** About the most that Lucene allows a thread. With one thread, 2 GB of text then needs no merge at all. */
    private static final int BUFFER_MEGABYTES = 1900;

    private static final int BLOCK_BYTES = 1 << 16;

    private LuceneLoad() {}

    public static void main(String[] arguments) throws IOException, InterruptedException, ExecutionException {
        try (InputStream input = Files.newInputStream(Path.of(arguments[0]))) {
            load(input, Path.of(arguments[1]), Boolean.parseBoolean(arguments[2]), Integer.parseInt(arguments[3]));
        }
    }

    static void load(InputStream input, Path folder, boolean store, int threads)
            throws IOException, InterruptedException, ExecutionException {
        IndexWriterConfig config = new IndexWriterConfig()
                .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
                .setRAMBufferSizeMB(BUFFER_MEGABYTES)
                .setUseCompoundFile(false);
        config.getMergePolicy().setNoCFSRatio(0);
        BufferedInputStream lines = new BufferedInputStream(input);
        try (MMapDirectory directory = new MMapDirectory(folder);
                IndexWriter writer = new IndexWriter(directory, config);
                ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            Callable<Boolean> worker = () -> {
                LuceneDocuments documents = new LuceneDocuments(writer, store);
                for (ByteRun block = new ByteRun(); next(lines, block); ) {
                    documents.add(block.array(), block.length());
                }
                // The buffers are flushed side by side, not one after another by the merge's caller.
                return writer.flushNextBuffer();
            };
            for (Future<Boolean> result : pool.invokeAll(Collections.nCopies(threads, worker))) {
                result.get();
            }
            writer.forceMerge(1);
        }
    }

    /** Fills a block with whole lines, and returns false at the end. Any thread may call it. */
    private static boolean next(BufferedInputStream input, ByteRun block) throws IOException {
        synchronized (input) {
            block.resize(input.readNBytes(block.resize(BLOCK_BYTES), 0, BLOCK_BYTES));
            for (int next = input.read(); next >= 0 && next != '\n'; next = input.read()) {
                block.append((byte) next);
            }
        }
        return block.length() > 0;
    }

    /** Gives Lucene what {@code dunlin index} takes from JSON: the id, and every string under its dotted name. One thread owns it. */
    private static final class LuceneDocuments {
        private static final StreamReadConstraints LONGEST = StreamReadConstraints.builder()
                .maxStringLength(Limits.MAX_DOCUMENT_BYTES)
                .build();
        private static final JsonFactory JSON = new JsonFactory().setStreamReadConstraints(LONGEST);

        private final IndexWriter writer;
        private final boolean store;
        private final Analyzer analyzer = Analyzers.create(Analyzers.UNIVERSAL);
        private final Field id = new StringField("_id", "", Field.Store.YES);
        private final List<AnalyzedText> texts = new ArrayList<>();
        private final List<IndexableField> fields = new ArrayList<>();

        LuceneDocuments(IndexWriter writer, boolean store) {
            this.writer = writer;
            this.store = store;
        }

        /** Adds the objects on some whole lines. It does not look for an older document with an id, as Dunlin must. */
        void add(byte[] lines, int length) throws IOException {
            try (JsonParser parser = JSON.createParser(lines, 0, length)) {
                while (parser.nextToken() != null) {
                    int start = (int) parser.currentTokenLocation().getByteOffset();
                    fields.clear();
                    read(parser, "");
                    fields.add(id);
                    if (store) {
                        int end = (int) parser.currentLocation().getByteOffset();
                        fields.add(new StoredField("_source", lines, start, end - start));
                    }
                    writer.addDocument(fields);
                }
            }
        }

        private void read(JsonParser parser, String name) throws IOException {
            JsonToken token = parser.currentToken();
            if (token == JsonToken.START_OBJECT) {
                for (String key; (key = parser.nextFieldName()) != null; ) {
                    parser.nextToken();
                    read(parser, name.isEmpty() ? key : name + '.' + key);
                }
            } else if (token == JsonToken.START_ARRAY) {
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    read(parser, name);
                }
            } else if (name.equals("id") || name.equals("_id")) {
                id.setStringValue(parser.getText());
            } else if (token == JsonToken.VALUE_STRING) {
                if (texts.size() == fields.size()) {
                    texts.add(new AnalyzedText());
                }
                AnalyzedText text = texts.get(fields.size());
                text.set(parser.getTextCharacters(), parser.getTextOffset(), parser.getTextLength(), analyzer);
                fields.add(new Field(name, text, TextField.TYPE_NOT_STORED));
            }
        }
    }
}
