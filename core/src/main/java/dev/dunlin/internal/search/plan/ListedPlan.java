package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.expand.TermUnion;
import dev.dunlin.internal.search.match.ConstantScore.SelectionMatcher;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.ProbedSet;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.DocumentBits;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.Selection;
import dev.dunlin.internal.segment.TermEntry;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/** The documents that have any value of a list, which may be long. */
abstract sealed class ListedPlan extends Plan.Constant {
    /** Documents by their index-wide numbers, found by their ids. */
    static final class Ids extends ListedPlan {
        private final int[] documents;

        Ids(List<String> ids, Planning planning) {
            documents = new int[ids.size()];
            for (int i = 0; i < documents.length; i++) {
                planning.deadline.step();
                byte[] id = ids.get(i).getBytes(StandardCharsets.UTF_8);
                documents[i] = planning.snapshot.find(id, 0, id.length);
            }
        }

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            long[] set = null;
            for (int document : documents) {
                if (document >= in.base && document - in.base < in.documentCount) {
                    set = set != null ? set : emptySet(in);
                    add(set, document - in.base);
                }
            }
            return set == null ? null : matcher(set, in);
        }
    }

    /** Terms of a text field, or keywords of a column. */
    static final class Words extends ListedPlan {
        private static final Scratch.Key<TermEntry[]> ENTRIES = new Scratch.Key<>(
                () -> Stream.generate(TermEntry::new).limit(Blocks.SIZE).toArray(TermEntry[]::new));

        private final FieldStatistics field;
        private final List<byte[]> terms;

        Words(FieldStatistics field, List<byte[]> terms) {
            this.field = field;
            this.terms = terms;
        }

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            SegmentField part = field.bySegment[in.index];
            if (part == null) {
                return null;
            }
            in.reserve(in.documentCount / Byte.SIZE);
            TermUnion union = TermUnion.open(part, in.unusedNorms, in.documentCount, in.scratch, in.deadline);
            TermEntry[] entries = in.scratch.shared(ENTRIES);
            for (int from = 0; from < terms.size(); from += entries.length) {
                int count = Math.min(entries.length, terms.size() - from);
                in.deadline.step(count);
                Lookups lookups = Lookups.start(in.scratch);
                for (int i = 0; i < count; i++) {
                    part.findLater(terms.get(from + i), 0, terms.get(from + i).length, entries[i], lookups);
                }
                lookups.finish();
                for (int i = 0; i < count; i++) {
                    if (entries[i].size() > 0) {
                        union.add(entries[i]);
                    }
                }
            }
            return SelectionMatcher.of(union, weight, in.factory);
        }
    }

    /** Numbers, or dates, each of which may cover many instants. */
    static final class Numbers extends ListedPlan {
        /** To select one value costs about as much as reading this many documents' values. */
        private static final int DOCUMENTS_PER_SELECTION = 2048;

        private static final Scratch.Key<Scratch> BRIEF = new Scratch.Key<>(Scratch::new);

        private final String column;

        /** The lowest and the highest of each, as a Long or a Double. */
        private final List<Number> ends = new ArrayList<>();

        Numbers(String column) {
            this.column = column;
        }

        void addEnd(Value end) {
            ends.add(end.form() == Value.Form.FLOAT ? (Number) end.toDouble() : (Number) end.integer());
        }

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            Column numbers = in.segment.numbers(column);
            if (numbers == null) {
                return null;
            }
            boolean selects = ends.size() / 2 <= 1 + numbers.documentCount() / DOCUMENTS_PER_SELECTION;
            long[] set = emptySet(in);
            LongHashSet wanted = new LongHashSet();
            int[] batch = new int[Blocks.BUFFER];
            Range range = new Range();
            long[] keys = new long[2];
            for (int i = 0; i < ends.size(); i += 2) {
                in.deadline.step();
                ValueField.read(ends.get(i), range.from(true));
                ValueField.read(ends.get(i + 1), range.to(true));
                if (!numbers.keysIn(range, keys, in.scratch)) {
                    continue;
                }
                if (selects || keys[0] != keys[1]) {
                    Scratch brief = in.scratch.shared(BRIEF);
                    brief.recycle();
                    addAll(numbers.select(keys[0], keys[1], brief), set, batch, in.deadline);
                } else {
                    wanted.add(keys[0]);
                }
            }
            return wanted.isEmpty()
                    ? matcher(set, in)
                    : ProbedSet.of(test(numbers, wanted, set, in.scratch), weight, in.factory);
        }

        private static void addAll(Selection selection, long[] set, int[] batch, Deadline deadline) {
            for (int count; (count = selection.next(batch)) > 0; deadline.step()) {
                for (int i = 0; i < count; i++) {
                    add(set, batch[i]);
                }
            }
        }

        /** Finds the documents that are in the set already, or have one of the keys. */
        private static ProbedSet.Test test(Column numbers, LongHashSet wanted, long[] set, Scratch scratch) {
            boolean single = numbers.valueCount() == numbers.documentCount();
            long[] keys = new long[Blocks.BUFFER];
            int[] one = new int[Blocks.BUFFER];
            LongConsumer ofOne = key -> {
                if (wanted.contains(key)) {
                    add(set, one[0]);
                }
            };
            return (documents, count, kept) -> {
                int found = numbers.keys(documents, count, false, kept, keys, scratch);
                int matches = 0;
                for (int i = 0; i < found; i++) {
                    int document = documents[kept[i]];
                    if (!single) {
                        one[0] = document;
                        numbers.forEachKey(one, 1, ofOne, scratch);
                    }
                    kept[matches] = kept[i];
                    matches += wanted.contains(keys[i]) ? 1 : (int) (set[document >>> 6] >>> document) & 1;
                }
                return matches;
            };
        }
    }

    private static void add(long[] set, int document) {
        set[document >>> 6] |= 1L << document;
    }

    final @Nullable Matcher matcher(long[] set, SegmentBinder in) {
        return SelectionMatcher.of(new DocumentBits(set).select(), weight, in.factory);
    }

    private static long[] emptySet(SegmentBinder in) {
        in.reserve(in.documentCount / Byte.SIZE);
        return DocumentBits.wordsFor(in.documentCount);
    }
}
