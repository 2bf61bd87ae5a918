package dev.dunlin.internal.column;

import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.util.Scratch;

/** A sealed column of keywords, whose ordinals are their places in its dictionary. */
final class MappedKeywords extends KeywordRowColumn {
    private static final Scratch.Key<Range> RANGE = new Scratch.Key<>(Range::new);

    MappedKeywords(Parts parts, KeywordTerms terms) {
        super(parts, terms);
    }

    @Override
    public int ordinalOf(byte[] value, int offset, int length, Scratch scratch) {
        Range range = scratch.shared(RANGE);
        range.to(true).set(range.from(true).setKeyword(value, offset, length));
        long[] ends = scratch.shared(BUFFERS).ends;
        return keysIn(range, ends, scratch) ? (int) ends[0] : -1;
    }
}
