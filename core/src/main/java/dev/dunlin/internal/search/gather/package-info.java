/** Searches several shards or indexes as one, and merges their answers. */
@NullMarked
package dev.dunlin.internal.search.gather;

import org.jspecify.annotations.NullMarked;
