package dev.dunlin.internal.format;

import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.postings.Lengths;
import dev.dunlin.internal.format.terms.Dictionary;
import dev.dunlin.internal.format.terms.DictionaryLayout;
import dev.dunlin.internal.format.terms.PrefixBitmaps;
import dev.dunlin.internal.segment.DocumentBits;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** What a field of a sealed segment has in every tier: statistics, lengths and a dictionary. Any thread may use it. */
public abstract class MappedField<L extends MappedField.Layout> implements SegmentField {
    public final MappedFile file;
    public final MemorySegment memory;
    public final L layout;
    public final int segmentDocuments;

    private final Lengths lengths;
    private final Dictionary dictionary;
    private final PrefixBitmaps prefixes;

    @SuppressWarnings("this-escape") // The bitmaps read the field only after it has been searched.
    protected MappedField(MappedFile file, L layout, int segmentDocuments) {
        this.file = file;
        this.memory = file.memory();
        this.layout = layout;
        this.segmentDocuments = segmentDocuments;

        lengths = new Lengths(file, layout.lengthsOffset(), layout.documentCount(), segmentDocuments);
        dictionary = new Dictionary(file, layout.dictionary());
        prefixes = new PrefixBitmaps(this, segmentDocuments);
    }

    /** What the table of contents says of those. */
    public interface Layout extends Section {
        String name();

        int documentCount();

        long tokenCount();

        /** Returns whether it is a text field that was written without its positions. */
        default boolean omitsPositions() {
            return false;
        }

        long lengthsOffset();

        DictionaryLayout dictionary();

        /** Returns the average length at which the stored score bounds were computed. */
        default float boundsAverage() {
            return Bm25.averageLength(tokenCount(), documentCount());
        }

        MappedField<?> open(Context segment);
    }

    @Override
    public final String name() {
        return layout.name();
    }

    @Override
    public final boolean hasPositions() {
        return !layout.omitsPositions() && !kind().isSparse();
    }

    @Override
    public final int documentCount() {
        return layout.documentCount();
    }

    @Override
    public final long tokenCount() {
        return layout.tokenCount();
    }

    @Override
    public final boolean find(byte[] term, int offset, int length, TermEntry entry, Scratch scratch) {
        return dictionary.find(term, offset, length, entry, scratch);
    }

    @Override
    public final void findLater(byte[] term, int offset, int length, TermEntry entry, Lookups lookups) {
        dictionary.findLater(term, offset, length, entry, lookups);
    }

    @Override
    public final @Nullable DocumentBits withPrefix(String prefix) {
        return prefixes.get(prefix);
    }

    @Override
    public final TermCursor terms() {
        return dictionary.cursor();
    }

    @Override
    public final void lengthCodes(int[] documents, int count, int[] codes) {
        lengths.read(documents, count, codes);
    }
}
