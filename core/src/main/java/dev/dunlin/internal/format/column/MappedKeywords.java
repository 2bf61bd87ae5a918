package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.postings.MappedList;
import dev.dunlin.internal.format.terms.Dictionary;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Norms;
import java.util.Arrays;

/** A sealed column of keywords, whose ordinals are their places in its dictionary. */
final class MappedKeywords extends KeywordRowColumn {
    private static final Scratch.Key<Range> RANGE = new Scratch.Key<>(Range::new);

    MappedKeywords(Parts parts, Longs ends, KeywordTerms terms) {
        super(parts, ends, terms);
    }

    @Override
    public int ordinalOf(byte[] value, int offset, int length, Scratch scratch) {
        Range range = scratch.shared(RANGE);
        range.to(true).set(range.from(true).setKeyword(value, offset, length));
        long[] found = scratch.shared(BUFFERS).keyRange;
        return keysIn(range, found, scratch) ? (int) found[0] : -1;
    }

    /** A sealed column's keywords: as terms with lists, and by ordinal. It keeps no lengths, and reports 1 for each. */
    record KeywordTerms(MappedFile file, String name, int documentCount, Dictionary dictionary, int segmentDocuments)
            implements SegmentField, Decoder {

        @Override
        public void read(long key, Value out, Scratch scratch) {
            dictionary.termAt(key, out.startKeyword(), scratch);
        }

        @Override
        public boolean isOrdered() {
            return true;
        }

        @Override
        public long tokenCount() {
            return documentCount;
        }

        @Override
        public boolean find(byte[] term, int offset, int length, TermEntry entry, Scratch scratch) {
            return dictionary.find(term, offset, length, entry, scratch);
        }

        @Override
        public void findLater(byte[] term, int offset, int length, TermEntry entry, Lookups lookups) {
            dictionary.findLater(term, offset, length, entry, lookups);
        }

        @Override
        public int touch(TermEntry entry) {
            return MappedList.touch(file.memory(), entry);
        }

        @Override
        public Postings postings(TermEntry entry, Norms norms, Scratch scratch) {
            return MappedList.open(file, entry, segmentDocuments, 1, scratch);
        }

        @Override
        public boolean readShortList(TermEntry entry, int[] documents, int at) {
            file.verify(entry.start(), entry.end());
            MappedList.readShort(file.memory(), entry, documents, at);
            return true;
        }

        @Override
        public TermCursor terms() {
            return dictionary.cursor();
        }

        @Override
        public void lengthCodes(int[] documents, int count, int[] codes) {
            Arrays.fill(codes, 0, count, 1);
        }
    }
}
