/** The speed of building one segment from JSON Lines, beside Lucene's: as whole processes, and warm under JMH. */
@NullMarked
package dev.dunlin.internal.indexing;

import org.jspecify.annotations.NullMarked;
