/** One index in memory: the writer's table of segments, the batches that change it, and the snapshots that readers hold. */
@NullMarked
package dev.dunlin.internal.index;

import org.jspecify.annotations.NullMarked;
