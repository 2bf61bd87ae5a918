/** The jcstress tests of the hand-over from the writer to the readers. */
@NullMarked
package dev.dunlin.internal.stress;

import org.jspecify.annotations.NullMarked;
