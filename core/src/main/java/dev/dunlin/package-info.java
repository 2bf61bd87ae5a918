/** The embedded API, which starts at {@link dev.dunlin.Dunlin}. Part of the supported API. */
@NullMarked
package dev.dunlin;

import org.jspecify.annotations.NullMarked;
