/** Finds the passages of a stored document that best show why it matched. */
@NullMarked
package dev.dunlin.internal.highlight;

import org.jspecify.annotations.NullMarked;
