package dev.dunlin.internal.postings;

import dev.dunlin.internal.io.Output;
import java.io.IOException;

/** Streams ascending documents into a bitmap and its rank directory. {@link BitmapList} reads them. */
final class BitmapWriter {
    private final Output words;
    private final Output ranks;
    private int piece;
    private long low;
    private long high;
    private int rank;

    BitmapWriter(Output words, Output ranks) {
        this.words = words;
        this.ranks = ranks;
    }

    void add(int[] documents, int count) throws IOException {
        for (int i = 0; i < count; i++) {
            int document = documents[i];
            moveTo(document >>> 7);
            long inHigh = (long) document >>> 6 & 1;
            low |= (inHigh ^ 1) << document;
            high |= inHigh << document;
        }
    }

    /** Fills the bitmap to the segment's length, and gets ready for another. */
    void finish(int documentCount) throws IOException {
        moveTo(LongLayout.bitmapPieces(documentCount));
        piece = 0;
        rank = 0;
    }

    private void moveTo(int target) throws IOException {
        for (; piece < target; piece++) {
            words.writeLong(low);
            words.writeLong(high);
            ranks.writeInt(rank);
            rank += Long.bitCount(low) + Long.bitCount(high);
            low = 0;
            high = 0;
        }
    }
}
