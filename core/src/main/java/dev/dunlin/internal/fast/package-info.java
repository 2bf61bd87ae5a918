/** The fast tier: one immutable, memory-mapped file for each segment. */
@NullMarked
package dev.dunlin.internal.fast;

import org.jspecify.annotations.NullMarked;
