package dev.dunlin.internal.embedded;

import dev.dunlin.Index;
import dev.dunlin.internal.embedded.Searches.Attributes;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.internal.harness.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.util.Version;
import picocli.CommandLine.Command;

/** Filters, sorts, facets, prefixes and fuzzy words, on typed fields that are made up for any corpus. */
@Command(
        name = "jmh/fields",
        description = "Times filters, sorts, facets, prefixes and fuzzy words beside Lucene, once their answers agree.")
class TypedComparison extends Comparison {
    /** Whether the documents have their titles too. */
    private final boolean titled;

    TypedComparison() {
        this("fields-results", false);
    }

    TypedComparison(String resultsName, boolean titled) {
        super(resultsName);
        this.titled = titled;
    }

    @Override
    Path lucene() throws IOException {
        return Folders.keep(
                folder("lucene-" + Version.LATEST),
                stamp(),
                to -> Attributes.buildLucene(new Corpus(corpus), titled, to));
    }

    @Override
    Path dunlin() throws IOException {
        return keep(folder("dunlin-data"), stamp(), to -> Attributes.buildDunlin(new Corpus(corpus), titled, to));
    }

    private Path folder(String name) throws IOException {
        return work.resolve(corpus.toRealPath().getFileName() + (titled ? "-titled" : "-typed"), name);
    }

    private String stamp() throws IOException {
        return new Corpus(corpus).stamp() + " " + Attributes.of(1);
    }

    @Override
    List<Cell> cells(Workload workload, Index index, LuceneIndex lucene) throws IOException {
        return new Searches(workload.allButTerms(), lucene.reader.numDocs()).cells(searches);
    }
}
