package dev.dunlin.internal.cluster.kafka;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.model.Settings;
import org.jspecify.annotations.Nullable;

/**
 * What the first shard has decided about the rebuilds of an index. Roots copy it to the other shards, as often as they
 * like: it is a whole state, and a shard takes only one that is newer than its own.
 *
 * @param step grows with each rebuild that begins, ends or is stopped
 * @param generation the step at which the present settings took effect, or 0
 * @param target the settings of the rebuild under way, if there is one
 * @param failure why the last rebuild was stopped, or empty
 */
public record RebuildPlan(
        long step,
        long generation,
        Settings present,
        @Nullable Settings target,
        String failure) {
    /** The bookmarks in which a replica keeps the two numbers. */
    public static final String STEP = "rebuild-step";

    public static final String GENERATION = "rebuild-generation";

    public static long stepIn(Bookmarks bookmarks) {
        return number(bookmarks.get(STEP));
    }

    public static long generationIn(Bookmarks bookmarks) {
        return number(bookmarks.get(GENERATION));
    }

    private static long number(String text) {
        return text.isEmpty() ? 0 : Long.parseLong(text);
    }

    void write(Packer out) {
        RecordFormat.write(out.int64(step).int64(generation), present).flag(target != null);
        (target == null ? out : RecordFormat.write(out, target)).text(failure);
    }

    static RebuildPlan read(Unpacker in) {
        return new RebuildPlan(
                in.int64(),
                in.int64(),
                RecordFormat.readSettings(in),
                in.flag() ? RecordFormat.readSettings(in) : null,
                in.text());
    }
}
