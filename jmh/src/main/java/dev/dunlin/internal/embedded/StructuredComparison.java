package dev.dunlin.internal.embedded;

import dev.dunlin.Index;
import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.internal.harness.Workload;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

/** Each kind of structured query, on articles with a title, a text and the typed fields that are made up for any corpus. */
@Command(
        name = "jmh/structured",
        description =
                "Times each kind of structured query beside Lucene, once their answers agree. The corpus has an id, a"
                        + " title and a text. A cell is KIND:top10 or KIND:top10count.")
final class StructuredComparison extends TypedComparison {
    StructuredComparison() {
        super("structured-results", true);
    }

    @Override
    List<Cell> cells(Workload workload, Index index, LuceneIndex lucene) throws IOException {
        return new StructuredSearches(lucene).cells(workload.draw(searches, 1));
    }
}
