/** Aliases, and the lists and patterns with which a request names several indexes. */
@NullMarked
package dev.dunlin.internal.index.alias;

import org.jspecify.annotations.NullMarked;
