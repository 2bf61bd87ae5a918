package dev.dunlin.internal.index.rebuild;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A rebuild that has been committed, and goes on in the background.
 *
 * @param ended completes on the writer thread when the new settings are in effect, or fails with why they are not
 */
public record Rebuilding(CompletableFuture<@Nullable Void> ended) {}
