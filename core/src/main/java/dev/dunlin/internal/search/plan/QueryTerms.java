package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.schema.analysis.TermSink;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.segment.BigramKey;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.model.DunlinException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The terms of one word or phrase of a query, as its analyzer gives them. */
final class QueryTerms implements TermSink {
    private final ByteRun bytes = new ByteRun();
    private final ByteRun pairKey = new ByteRun();
    private int[] starts = new int[16];
    private int[] positions = new int[16];
    private int count;

    void analyze(Analyzer analyzer, Query.Slice text) {
        bytes.clear();
        count = 0;
        analyzer.analyze(text.bytes, text.offset, text.length, this);
    }

    void set(Phrase phrase) {
        bytes.clear();
        count = 0;
        for (int i = 0; i < phrase.terms().size(); i++) {
            byte[] term = phrase.terms().get(i).getBytes(StandardCharsets.UTF_8);
            term(term, 0, term.length, phrase.positions().get(i));
        }
    }

    /** Holds one term as it is. */
    void set(byte[] term) {
        set(term, 0, term.length);
    }

    void set(byte[] source, int offset, int length) {
        bytes.clear();
        count = 0;
        term(source, offset, length, 0);
    }

    /** Makes one of these terms the only one of another. */
    void copyTo(int index, QueryTerms other) {
        other.set(bytes.array(), starts[index], starts[index + 1] - starts[index]);
    }

    @Override
    public void term(byte[] source, int offset, int length, int position) {
        if (count == Limits.MAX_QUERY_LISTS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "a phrase has more words than the limit of " + Limits.MAX_QUERY_LISTS);
        }
        if (count + 1 == starts.length) {
            starts = Arrays.copyOf(starts, 2 * starts.length);
            positions = Arrays.copyOf(positions, starts.length);
        }
        bytes.append(source, offset, length);
        positions[count++] = position;
        starts[count] = bytes.length();
    }

    int count() {
        return count;
    }

    int position(int index) {
        return positions[index];
    }

    List<Integer> positions() {
        return Arrays.stream(positions, 0, count).boxed().toList();
    }

    List<String> texts() {
        return IntStream.range(0, count)
                .mapToObj(i -> new String(bytes.array(), starts[i], starts[i + 1] - starts[i], StandardCharsets.UTF_8))
                .toList();
    }

    void findLater(int index, SegmentField field, TermEntry entry, Lookups lookups) {
        field.findLater(bytes.array(), starts[index], starts[index + 1] - starts[index], entry, lookups);
    }

    /** Returns the key of a term and the next, which is valid until the next call. */
    ByteRun pairKey(int index) {
        BigramKey.start(pairKey, bytes.array(), starts[index], starts[index + 1] - starts[index]);
        pairKey.append(bytes.array(), starts[index + 1], starts[index + 2] - starts[index + 1]);
        return pairKey;
    }

    /** Returns the index of the first term that equals this one, if it is an earlier one, or -1. */
    int earlierEqual(int index) {
        byte[] all = bytes.array();
        for (int other = 0; other < index; other++) {
            if (Arrays.equals(all, starts[other], starts[other + 1], all, starts[index], starts[index + 1])) {
                return other;
            }
        }
        return -1;
    }
}
