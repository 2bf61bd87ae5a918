/** Keeps a data folder equal to one partition of the write topic. */
@NullMarked
package dev.dunlin.internal.cluster.replica;

import org.jspecify.annotations.NullMarked;
