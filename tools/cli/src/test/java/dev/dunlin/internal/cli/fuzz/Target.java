package dev.dunlin.internal.cli.fuzz;

import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** One parser, with all that lies behind it. Whatever {@link #run} throws is a fault of the product. */
interface Target extends AutoCloseable {
    List<String> NAMES = List.of("frames", "replies", "queries", "log", "importers", "segments");

    /** Sets a target up in an empty folder. */
    static Target open(String name, Path folder) throws IOException {
        return switch (name) {
            case "frames" -> new FrameTarget(folder);
            case "replies" -> new ReplyTarget(folder);
            case "queries" -> new QueryTarget(folder);
            case "log" -> new LogTarget(folder);
            case "importers" -> new ImportTarget();
            case "segments" -> new SegmentTarget(folder);
            default -> throw new IllegalArgumentException("the targets are " + NAMES + ", not " + name);
        };
    }

    /** Returns valid inputs, made by today's writers so that they never go stale. */
    List<byte[]> seeds() throws IOException;

    /** Returns whether the product took the input for a valid one. */
    boolean run(byte[] input) throws IOException;

    @Override
    default void close() throws IOException {}

    /** Throws a failure again unless it is a refusal of one of these kinds. */
    static void allow(DunlinException failure, DunlinException.Kind... kinds) {
        if (!List.of(kinds).contains(failure.kind())) {
            throw failure;
        }
    }
}
