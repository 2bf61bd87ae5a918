package dev.dunlin.internal.analysis;

/** Splits text into terms. An instance keeps buffers, so one thread owns it. */
public interface Analyzer {
    /** Passes each term of the UTF-8 text to the sink. It accepts any bytes, and leaves them unchanged. */
    void analyze(byte[] text, int offset, int length, TermSink sink);
}
