package dev.dunlin.internal.writer;

import dev.dunlin.model.Tier;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A caller's request that an index become one segment of a tier. */
record FullMerge(Tier tier, CompletableFuture<@Nullable Void> done) {}
