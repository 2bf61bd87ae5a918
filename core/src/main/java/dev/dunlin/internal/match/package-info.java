/** Evaluates a query within one segment, a block of documents at a time. */
@NullMarked
package dev.dunlin.internal.match;

import org.jspecify.annotations.NullMarked;
