package dev.dunlin.internal.realtime;

import dev.dunlin.internal.compare.Corpus;
import dev.dunlin.model.Document;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A document in the form that each engine takes it: Lucene as text, Dunlin as JSON. */
record Sample(String text, Document document) {
    static final String INDEX = "benchmark";
    static final String FIELD = "text";

    static Sample of(String id, String text) {
        return new Sample(text, Document.builder(id).text(FIELD, text).build());
    }

    static List<Sample> first(Corpus corpus, int count) throws IOException {
        List<Sample> samples = new ArrayList<>();
        corpus.read((id, text) -> {
            if (samples.size() < count) {
                samples.add(of(id, text));
            }
        });
        return samples;
    }
}
