/** Measures how well typed text and query syntax rank. */
@NullMarked
package dev.dunlin.internal.relevance;

import org.jspecify.annotations.NullMarked;
