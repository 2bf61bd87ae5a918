package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.expand.DocumentList;
import dev.dunlin.internal.search.expand.KeySet;
import dev.dunlin.internal.search.expand.TermUnion;
import dev.dunlin.internal.search.match.ConstantScore.SelectionMatcher;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.Selection;
import dev.dunlin.internal.segment.TermEntry;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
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
            Arrays.sort(documents);
        }

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            int[] own = new int[documents.length];
            int count = 0;
            for (int i = 0; i < documents.length; i++) {
                own[count] = documents[i] - in.base;
                count += own[count] >= 0 && own[count] < in.documentCount && (i == 0 || documents[i] > documents[i - 1])
                        ? 1
                        : 0;
            }
            return SelectionMatcher.of(new DocumentList(Arrays.copyOf(own, count)), weight, in.factory);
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
        private final String column;

        /** The lowest and the highest of each, as a Long or a Double. */
        private final List<Number> ends = new ArrayList<>();

        Numbers(String column) {
            this.column = column;
        }

        void addEnd(Value end) {
            ends.add(numberOf(end));
        }

        private static Number numberOf(Value value) {
            return value.form() == Value.Form.FLOAT ? (Number) value.toDouble() : (Number) value.integer();
        }

        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            Column numbers = in.segment.numbers(column);
            if (numbers == null) {
                return null;
            }
            in.reserve(in.documentCount / Byte.SIZE);
            KeySet set = new KeySet(numbers, in.documentCount, in.scratch, in.deadline);
            if (numbers.isOrdered()) {
                lookUpKeys(numbers, set, in);
            } else {
                readKeys(numbers, set, in);
            }
            return SelectionMatcher.of(set, weight, in.factory);
        }

        /** Reads every value of a column without order. Dates are never in one, so each pair of ends is one number. */
        private void readKeys(Column numbers, KeySet set, SegmentBinder in) {
            Set<Object> wanted = new TreeSet<>(ValueField.lowestFirst());
            wanted.addAll(ends);
            Value value = new Value();
            LongConsumer keep = key -> {
                numbers.read(key, value, in.scratch);
                if (wanted.contains(numberOf(value))) {
                    set.add(key, key);
                }
            };
            Selection all = numbers.select(numbers.lowestKey(), numbers.highestKey(), in.scratch);
            int[] documents = new int[Blocks.BUFFER];
            for (int count; (count = all.next(documents)) > 0; in.deadline.step()) {
                numbers.forEachKey(documents, count, keep, in.scratch);
            }
        }

        private void lookUpKeys(Column numbers, KeySet set, SegmentBinder in) {
            Range range = new Range();
            long[] keys = new long[2];
            for (int i = 0; i < ends.size(); i += 2) {
                in.deadline.step();
                ValueField.read(ends.get(i), range.from(true));
                ValueField.read(ends.get(i + 1), range.to(true));
                if (numbers.keysIn(range, keys, in.scratch)) {
                    set.add(keys[0], keys[1]);
                }
            }
        }
    }
}
