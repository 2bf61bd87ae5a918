/** Limits and small reusable buffers, which every other package may use. */
@NullMarked
package dev.dunlin.internal.util;

import org.jspecify.annotations.NullMarked;
