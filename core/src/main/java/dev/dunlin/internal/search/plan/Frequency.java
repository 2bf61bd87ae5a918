package dev.dunlin.internal.search.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.TermEntry;

/** How many documents have a term, with the deleted ones, as scores count them. */
public record Frequency(String field, String term) implements Statistic<Long> {
    static final ThreadLocal<Scratch> SCRATCH = ThreadLocal.withInitial(Scratch::new);

    @Override
    public Long answer(Snapshot shard, Deadline deadline) {
        byte[] bytes = term.getBytes(UTF_8);
        TermEntry entry = new TermEntry();
        Scratch scratch = SCRATCH.get();
        long frequency = 0;
        for (SegmentView view : shard.segments()) {
            deadline.step();
            SegmentField part = view.segment().field(field);
            frequency += part != null && part.find(bytes, 0, bytes.length, entry, scratch) ? entry.size() : 0;
        }
        scratch.recycle();
        return frequency;
    }

    @Override
    public Long merge(Long one, Long other) {
        return one + other;
    }
}
