/** Filters, sorts, facets, prefixes and fuzzy words beside Lucene, on typed fields made up for any corpus. */
@NullMarked
package dev.dunlin.internal.typed;

import org.jspecify.annotations.NullMarked;
